"""Finding the plan that a PLAN argument means, and the names that one may have."""

from dataclasses import dataclass, field

from mcpen.query.names import covered_regions, is_partial, plan_names
from mcpen.render.plans import coverage_note
from mcpen.services.finding import PlanLike, find_plan
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan
from mcpen.support.progress import Observer

__all__ = [
    "SILENT",
    "NoteCollector",
    "PlanLike",
    "coverage_notes",
    "find_run",
    "known_plans",
    "known_regions",
    "partial_regions",
    "resolve_plan",
]

SILENT = Observer()
"""The default observer of services that are too quick to be stopped."""


@dataclass
class NoteCollector(Observer):
    """An observer that keeps the warnings, for a front end that has no stream to print them to."""

    lines: list[str] = field(default_factory=list)

    def warn(self, text: str) -> None:
        self.lines.append(text)


def find_run(database: Database, run_id: int | None) -> Run:
    """Find a run; by default, the newest finished one."""
    return database.run(run_id)


def resolve_plan(
    database: Database,
    plan: PlanLike,
    run_id: int | None = None,
    region: str | None = None,
    observer: Observer = SILENT,
) -> StoredPlan:
    """Find a plan by its id, its name or a query; with `region`, its part there.

    The observer hears how a query was answered: from which archive, and with what caveats.
    """
    return find_plan(database, plan, run_id, region, observer.warn)


def partial_regions(database: Database, plan: StoredPlan) -> list[str]:
    """List the regions of a plan that covers several but not all; for any other plan, none."""
    return covered_regions(database, plan) if is_partial(plan) else []


def coverage_notes(database: Database, plan: StoredPlan) -> list[str]:
    """Say so if a plan that could be taken for the nation's covers only some regions."""
    regions = partial_regions(database, plan)
    return [coverage_note(plan, regions)] if regions else []


def known_plans(database: Database, run_id: int | None) -> list[str]:
    """List the names of the picks, and of the run's reference plans."""
    return list(plan_names(database, database.run(run_id)))


def known_regions(database: Database, run_id: int | None) -> list[str]:
    """List the names of the run's regions."""
    return list(database.instance(database.run(run_id)).regions)
