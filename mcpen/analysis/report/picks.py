"""The plans that the analyst starred in a run."""

from string import ascii_uppercase
from typing import NamedTuple

from mcpen.analysis.report.findings import Report
from mcpen.model.reference import CURRENT
from mcpen.store.database import Database
from mcpen.store.records import StoredPlan


class ReportedPick(NamedTuple):
    mark: str
    """Stands for it in the plots."""
    name: str
    note: str
    plan: StoredPlan
    parts: dict[str, StoredPlan]
    current: StoredPlan | None
    """The current plan for the same ground."""


def find_picks(database: Database, report: Report) -> list[ReportedPick]:
    """By name. A report on one region leaves out the picks for other regions."""
    rows = database.rows(
        "SELECT plan_id, k.name, note FROM v_picks k JOIN v_plans USING (plan_id)"
        " WHERE run_id = :run AND coalesce(region = :region, 1) ORDER BY k.name",
        {"run": report.run.run_id, "region": report.scope and report.scope.region},
    )
    picks = []
    for at, (plan_id, name, note) in enumerate(rows):
        plan = database.plan(plan_id)
        parts = {plan.region: plan} if plan.region else database.parts(plan)
        current = database.references(report.run, plan.region).get(CURRENT)
        mark = ascii_uppercase[at] if at < len(ascii_uppercase) else str(at + 1)
        picks.append(ReportedPick(mark, name, note, plan, parts, current))
    return picks
