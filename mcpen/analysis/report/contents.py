"""What a report says, as data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mcpen.analysis.report.best_plans import BestPlans
from mcpen.analysis.report.breakdown import Breakdown, break_down
from mcpen.analysis.run_summary import RunSummary, summarise_run
from mcpen.model.criteria import MAL, MAL_MAX, Criterion, D, G, T
from mcpen.model.ranking import best_plan
from mcpen.model.reference import CURRENT
from mcpen.model.validation import Breach
from mcpen.query.scope import find_archive
from mcpen.query.stored.seat_ranks import seat_ranks
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredArchive, StoredPlan


@dataclass(frozen=True)
class Report:
    """The figures of a report on one run."""

    run: Run
    scope: StoredArchive | None
    """The one archive that it is narrowed to."""
    summary: RunSummary
    repeat_command: str
    archives: Sequence[StoredArchive]
    current: Breakdown | None
    """The paper's Table 2."""
    breaches: Sequence[Breach | str]
    """How the current plan breaks the run's rules."""
    lowest: Breakdown | None
    """Table 3. Without a national plan, each drawn region's plan with the lowest MAL."""
    best_plans: Sequence[BestPlans]
    """Tables 4 and 5."""


def build_report(database: Database, run: Run, region: str | None, repeat_command: str) -> Report:
    """Report on the nation, or on the archive that `NAME` or `NAME:9/61` means."""
    scope = None if region is None else find_archive(database, run, region)
    archives = [scope] if scope else database.archives(run)
    current_parts = database.regional_rows(run, CURRENT)
    regional = _regional_best(database, run, archives, current_parts, scope)
    national = None if scope else _national_best(database, run)
    shown = {
        name: plan for name, plan in current_parts.items() if not scope or name == scope.region
    }
    whole = None if scope else database.references(run).get(CURRENT)
    best_plans = [group for group in regional if scope or group.plans[0].districts > 1]
    if national and (len(regional) > 1 or not best_plans):
        best_plans.append(national)
    return Report(
        run=run,
        scope=scope,
        summary=summarise_run(database, run),
        repeat_command=repeat_command,
        archives=archives,
        current=break_down(database, run, whole, shown),
        breaches=database.breaches(next(iter(shown.values()))) if shown else [],
        lowest=_lowest(database, run, national, regional),
        best_plans=best_plans,
    )


def _regional_best(
    database: Database,
    run: Run,
    archives: Sequence[StoredArchive],
    current_parts: Mapping[str, StoredPlan],
    scope: StoredArchive | None,
) -> list[BestPlans]:
    return [
        BestPlans(archive, plans, current_parts.get(archive.region), _criteria(run), _traded(run))
        for archive in archives
        if (scope or archive.is_leading) and (plans := database.candidates(archive))
    ]


def _national_best(database: Database, run: Run) -> BestPlans | None:
    plans = database.national_plans(run)
    # A run stores both ends of MAL's national curve against these three, and no others.
    traded = [criterion for criterion in _traded(run) if criterion in (D, G, T)]
    current = database.references(run).get(CURRENT)
    ranks = seat_ranks(database, run)
    return BestPlans(None, plans, current, _criteria(run), traded, ranks) if plans else None


def _criteria(run: Run) -> list[Criterion]:
    return list(dict.fromkeys([MAL, *run.criteria]))


def _traded(run: Run) -> list[Criterion]:
    return [criterion for criterion in run.criteria if criterion not in (MAL, MAL_MAX)]


def _lowest(
    database: Database, run: Run, national: BestPlans | None, regional: Sequence[BestPlans]
) -> Breakdown | None:
    if national:
        plan = national.best(national.plans)
        return break_down(database, run, plan, database.parts(plan))
    parts = {str(group.region): best_plan(group.plans) for group in regional}
    return break_down(database, run, None, parts)
