"""Setting one plan against another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from mcpen.analysis.compare import Change, Comparison, compare
from mcpen.errors import InputError
from mcpen.model.reference import CURRENT
from mcpen.query.language.parser import parse
from mcpen.query.language.syntax import Includes
from mcpen.query.rescoring import RescoredPlan, rescore_pair
from mcpen.query.scope import split_region
from mcpen.render.comparison import comparison_notes
from mcpen.services.common.lookup import SILENT, PlanLike, find_whole_plan
from mcpen.services.common.result import Result, Rows
from mcpen.services.common.today import other_chamber_notes
from mcpen.store.database import Database
from mcpen.store.records import PlanKind, Run, RunLike, StoredPlan
from mcpen.support.progress import Observer


@dataclass(frozen=True)
class ComparisonResult(Result):
    """Two plans on one run's figures. Its rows are the criteria; its JSON is everything."""

    comparison: Comparison
    run: Run
    plan: RescoredPlan
    other: RescoredPlan
    notes: Sequence[str]

    def as_rows(self) -> Rows:
        return Rows(Change._fields, [change._asdict() for change in self.comparison.criteria])

    def as_json(self) -> dict[str, Any]:
        return self.comparison.as_dict()


def compare_plans(
    database: Database,
    plan: PlanLike,
    other: PlanLike = CURRENT,
    *,
    run_id: RunLike | None = None,
    region: str | None = None,
    observer: Observer = SILENT,
) -> ComparisonResult:
    """Compare two plans where both have districts, on the given run or else the first plan's."""
    first = find_whole_plan(database, plan, run_id, region, observer)
    run = database.run(first.run_id if run_id is None else run_id)
    other_region = None if _builds_nation(other) else region or _archive_of(first, run)
    second = find_whole_plan(database, other, run.run_id, other_region, observer)
    region_name = None if region is None else split_region(database, run, region)[0]
    new, old = rescore_pair(database, first, second, run, region_name)
    comparison = compare(run, new, old)
    notes = comparison_notes(comparison, run, new, old)
    if CURRENT in (first.name, second.name):
        notes += other_chamber_notes(database, run)
    return ComparisonResult(replace(comparison, notes=notes), run, new, old, notes)


def _archive_of(plan: StoredPlan, run: Run) -> str | None:
    """Name the archive that a query for the other plan is put to: the one this plan is from."""
    if plan.kind in (PlanKind.ARCHIVE, PlanKind.FOUND) and plan.run_id == run.run_id:
        return f"{plan.region}:{plan.quota}"
    return plan.region


def _builds_nation(plan: PlanLike) -> bool:
    """Tell whether a PLAN is a query with `includes`, which only the nation can answer."""
    try:
        return any(isinstance(test.rule, Includes) for test in parse(str(plan)).tests)
    except InputError:  # It is a name or an id.
        return False
