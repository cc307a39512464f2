"""What there is to browse in a run: the nation, and each archive."""

from mcpen.query.scope import Scope, find_scope
from mcpen.render.runs import brief_headline
from mcpen.services.browse.landmarks import current_plan
from mcpen.store.database import Database
from mcpen.store.records import Run, RunLike, RunStatus


def open_scope(database: Database, run_id: RunLike | None, region: str | None) -> Scope:
    """Find where browsing starts: in the region that was asked for, or at the run's home."""
    scope = find_scope(database, run_id, region)
    return scope if region else home_scope(database, scope.run)


def home_scope(database: Database, run: Run) -> Scope:
    """Choose the nation; or the largest leading archive, with one region or no national plan."""
    archives = database.archives(run)
    awaits_nation = run.status == RunStatus.RUNNING and not run.solve_settings.only
    has_nation = (run.mal_best is not None or awaits_nation) and len(
        database.instance(run).regions
    ) > 1
    if has_nation or not archives:
        return Scope(database, run)
    # Early in a run, the region of --only has one plan, like those of one district.
    drawn = [a for a in archives if a.region == run.solve_settings.only] or archives
    largest = max(drawn, key=lambda a: (a.plans > 1 and a.is_leading, a.plans))
    return Scope(database, run, largest)


def list_scopes(scope: Scope) -> list[Scope]:
    """List the nation and the archives: those searched in full first, and those with a choice."""
    archives = scope.database.archives(scope.run)
    in_full = scope.database.allocated_quotas(scope.run)
    with_choice = {a.region for a in archives if a.plans > 1 and (a.region, a.quota) in in_full}
    archives.sort(key=lambda a: ((a.region, a.quota) not in in_full, a.region not in with_choice))
    return [Scope(scope.database, scope.run, archive) for archive in (None, *archives)]


def run_headline(scope: Scope) -> str:
    """Sum up the scope's run in one line."""
    return brief_headline(scope.run, current_plan(scope.database, scope.run, None))
