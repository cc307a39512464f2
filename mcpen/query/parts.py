"""The regions that a plan covers, and its part in each."""

import shlex
from dataclasses import replace

from mcpen.errors import InputError
from mcpen.model.plan import Plan
from mcpen.model.scoring import Scorer
from mcpen.store.database import Database
from mcpen.store.records import UNSTORED, PlanKind, Run, StoredPlan
from mcpen.support.text import listed


def whole_reference(database: Database, row: StoredPlan) -> StoredPlan:
    """Join the regional rows of a reference plan that has several, but none for the nation.

    The result is a partial plan, which has no id. Any other plan is returned as it is.
    """
    if row.kind != PlanKind.REFERENCE or not row.region:
        return row
    run, name = database.run(row.run_id), str(row.name)
    rows = database.regional_rows(run, name)
    if len(rows) == 1 or name in database.references(run):
        return row
    instance, plan = database.instance(run), database.load_reference(run, name)
    regions = tuple(region for region in instance.regions if region in rows)
    return replace(
        row,
        plan_id=UNSTORED,
        fingerprint=plan.fingerprint,
        region=None,
        districts=len(plan.districts),
        seats=plan.seats,
        scores=Scorer(instance, database.nation_seats(row)).score(plan),
        part_ids=tuple(rows[region].plan_id for region in regions),
        regions=regions,
    )


def labelled_reference(database: Database, run: Run, name: str) -> Plan:
    """Read a reference plan under its labels, in all the regions that it covers."""
    parts = map(database.load_labelled, database.regional_rows(run, name).values())
    return Plan(tuple(district for part in parts for district in part.districts))


def require_one_row(plan: StoredPlan, action: str) -> None:
    """Refuse a partial plan, where `action` is a verb that needs one region or the nation."""
    if plan.is_partial:
        raise InputError(
            f"{plan.title} is for {listed(plan.regions)}, not for one region or the whole nation.",
            f"To {action} one of its regions, add --region {shlex.quote(plan.regions[0])} "
            "(in Python, region=; in the terminal UI, choose the region first with r).",
        )


def regional_part(database: Database, plan: StoredPlan, region: str | None) -> StoredPlan:
    """Find the plan's part in one of its run's regions."""
    if region in (None, plan.region):
        return plan
    if region not in (parts := database.parts(plan)):
        covered = listed(plan.regions) if plan.is_partial else plan.region or "other regions"
        raise InputError(
            f"{plan.title} is for {covered}, not {region}.", "Choose another plan or region."
        )
    return parts[region]
