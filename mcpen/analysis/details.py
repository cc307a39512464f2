"""A plan's districts, as data and as tables."""

from collections.abc import Sequence
from typing import NamedTuple

from mcpen.model.criteria import CRITERIA, PAPER_CRITERIA, Criterion, scored
from mcpen.model.plan import Plan
from mcpen.model.scoring import Scorer, Scores
from mcpen.model.validation import PlanValidator
from mcpen.render.table import TextTable
from mcpen.store.database import Database
from mcpen.store.records import UNSTORED, Pick, StoredPlan
from mcpen.support.text import counted

_ROOMY = 66


class DistrictDetails(NamedTuple):
    """Named like the columns of `v_districts`."""

    district: int | str
    region: str
    seats: int
    population: int
    gap: float
    units: int
    largest_unit: str


def district_details(plan: Plan, scorer: Scorer) -> list[DistrictDetails]:
    details, labels = [], plan.shown_labels
    for label, units, seats in plan.districts:
        shape = scorer.shape(units)
        gap = scorer.nation.gap_percent(shape.people, seats)
        details.append(
            DistrictDetails(
                labels[label],
                shape.region,
                seats,
                shape.people,
                gap,
                len(units),
                shape.largest.name,
            )
        )
    return details


def districts_table(districts: Sequence[DistrictDetails], width: int | None = None) -> TextTable:
    """In a narrow `width`, it leaves out what matters least."""
    roomy = width is None or width >= _ROOMY
    several = roomy and len({district.region for district in districts}) > 1
    rows = [
        (
            *(str(d.district), d.region if several else "", str(d.seats), f"{d.population:,}"),
            *(f"{d.gap:+z.{4 if roomy else 2}f}", str(d.units) if roomy else "", d.largest_unit),
        )
        for d in districts
    ]
    columns = (
        "District" if roomy else "#",
        "Region",
        "Seats",
        "People",
        "Gap",
        "Units",
        "Largest unit",
    )
    return TextTable(columns, "><>>>><", rows).without_empty_columns()


def plans_table(plans: Sequence[StoredPlan], criteria: Sequence[Criterion]) -> TextTable:
    shown = [criterion for criterion in CRITERIA if criterion in criteria]
    rows = [
        (
            "-" if plan.plan_id == UNSTORED else str(plan.plan_id),
            plan.name or "",
            *(c.show(plan.scores[c.column]) for c in shown),
        )
        for plan in plans
    ]
    return TextTable(
        ("Plan", "Name", *(c.heading for c in shown)), "><" + ">" * len(shown), rows
    ).without_empty_columns()


def plan_heading(plan: StoredPlan) -> str:
    title = f"Plan {plan.plan_id}" if plan.plan_id != UNSTORED else "The answer"
    name = f" '{plan.name}'" if plan.name else ""
    size = f"{counted(plan.districts, 'district')}, {counted(plan.seats, 'seat')}"
    size += f", edited from plan {plan.parent_id}" if plan.parent_id else ""
    return f"{title}{name} of run {plan.run_id}: {plan.region or 'the nation'}, {size}"


def breaches_of(database: Database, plan: StoredPlan) -> list[str]:
    """Only a reference plan can have any, or a plan that was edited from one."""
    if plan.kind != "edited":
        return database.breaches(plan)
    run = database.run(plan.run_id)
    return PlanValidator(database.instance(run), run.rules).breaches(database.layout(plan))


def scores_table(scores: Scores) -> TextTable:
    rows = [(c.heading, c.show(scores[c.column]), c.gist) for c in scored(scores)]
    return TextTable(("Criterion", "Value", ""), "<><", rows)


def picks_table(picks: Sequence[Pick]) -> TextTable:
    """Ids and notes follow the table, which then fits 80 columns."""
    rows = [
        (
            one.name,
            one.plan.region or "nation",
            *(c.show(one.plan.scores[c.column]) for c in PAPER_CRITERIA),
        )
        for one in picks
    ]
    notes = [
        f"{one.name}: plan {one.plan.plan_id} of run {one.plan.run_id}. {one.note}".rstrip()
        for one in picks
    ]
    return TextTable(
        ("Pick", "Region", *(c.heading for c in PAPER_CRITERIA)),
        "<<>>>>>",
        rows,
        notes=["", *notes],
    )
