"""The plans that the analyst starred in a run."""

from typing import NamedTuple

from mcpen.model.reference import CURRENT
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan


class ReportedPick(NamedTuple):
    """A pick, with its regional parts and the plan to set it against."""

    name: str
    note: str
    plan: StoredPlan
    parts: dict[str, StoredPlan]
    current: StoredPlan | None
    """The current plan for the same place."""


def reported_picks(database: Database, run: Run, region: str | None) -> list[ReportedPick]:
    """List the run's picks by name. With a region, leave out those for other regions."""
    picks = []
    for pick in sorted(database.picks(run), key=lambda pick: pick.name):
        plan = pick.plan
        if region is None or plan.region in (None, region):
            parts = {plan.region: plan} if plan.region else database.parts(plan)
            current = database.references(run, plan.region).get(CURRENT)
            picks.append(ReportedPick(pick.name, pick.note, plan, parts, current))
    return picks
