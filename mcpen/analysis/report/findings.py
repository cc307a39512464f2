"""What a report says, as data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mcpen.analysis.report.best_plans import BestPlans, best
from mcpen.analysis.report.breakdown import Breakdown, break_down
from mcpen.model.criteria import MAL, MAL_MAX, Criterion, D, G, T
from mcpen.model.reference import CURRENT
from mcpen.query.scope import find_archive
from mcpen.render.runs import headline
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredArchive, StoredPlan


@dataclass(frozen=True)
class Report:
    run: Run
    scope: StoredArchive | None
    """The one archive that it is narrowed to."""
    headline: Sequence[str]
    archives: Sequence[StoredArchive]
    current: Breakdown | None
    """The paper's Table 2."""
    breaches: Sequence[str]
    """How the current plan breaks the run's rules."""
    lowest: Breakdown | None
    """Table 3. Without a national plan, each drawn region's plan with the lowest MAL."""
    contests: Sequence[BestPlans]
    """Tables 4 and 5."""


def build_report(database: Database, run: Run, region: str | None = None) -> Report:
    """The report on the nation, or on the archive that `NAME` or `NAME:9/61` means."""
    scope = None if region is None else find_archive(database, run, region)
    archives = [scope] if scope else database.archives(run)
    today = database.regional_rows(run, CURRENT)
    regional = _regional_contests(database, run, archives, today, scope)
    national = None if scope else _national_contest(database, run)
    shown = {name: plan for name, plan in today.items() if not scope or name == scope.region}
    whole = None if scope else database.references(run).get(CURRENT)
    contests = [c for c in regional if scope or c.plans[0].districts > 1]
    if national and (len(regional) > 1 or not contests):
        contests.append(national)
    return Report(
        run=run,
        scope=scope,
        headline=headline(database, run),
        archives=archives,
        current=break_down(database, run, whole, shown),
        breaches=database.breaches(next(iter(shown.values()))) if shown else [],
        lowest=_lowest(database, run, national, regional),
        contests=contests,
    )


def _regional_contests(
    database: Database,
    run: Run,
    archives: Sequence[StoredArchive],
    today: Mapping[str, StoredPlan],
    scope: StoredArchive | None,
) -> list[BestPlans]:
    condition = "run_id = ? AND kind = 'archive' AND region = ? AND districts = ? AND seats = ?"
    return [
        BestPlans(archive, plans, today.get(archive.region), _criteria(run), _rivals(run))
        for archive in archives
        if (scope or archive.is_leading)
        and (plans := database.plans(condition, [run.run_id, archive.region, *archive.share]))
    ]


def _national_contest(database: Database, run: Run) -> BestPlans | None:
    plans = database.plans("run_id = ? AND kind = 'national'", [run.run_id])
    # A run stores both ends of MAL's national curve against these three, and no others.
    rivals = [rival for rival in _rivals(run) if rival in (D, G, T)]
    current = database.references(run).get(CURRENT)
    return BestPlans(None, plans, current, _criteria(run), rivals) if plans else None


def _criteria(run: Run) -> list[Criterion]:
    return list(dict.fromkeys([MAL, *run.criteria]))


def _rivals(run: Run) -> list[Criterion]:
    return [criterion for criterion in run.criteria if criterion not in (MAL, MAL_MAX)]


def _lowest(
    database: Database, run: Run, national: BestPlans | None, regional: Sequence[BestPlans]
) -> Breakdown | None:
    if national:
        plan = best(national.plans)
        return break_down(database, run, plan, database.parts(plan))
    return break_down(database, run, None, {str(c.region): best(c.plans) for c in regional})
