"""Plans, their districts and the picks, as tables and headings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mcpen.analysis.details import DistrictDetails
from mcpen.model.criteria import CRITERIA, PAPER_CRITERIA, Criterion, scored
from mcpen.model.scoring import Scores
from mcpen.query.answer import Answer
from mcpen.render.table import Block, TextTable
from mcpen.render.values import format_count, format_gap, format_value
from mcpen.store.records import UNSTORED, Pick, StoredPlan
from mcpen.support.text import counted, listed

_MAX_BREACHES = 10
_DISTANCE_HEADINGS = {"population": "People moved", "units": "Units moved", "area": "Moved (m²)"}
_FULL_WIDTH = 66
"""The columns that a table of districts needs to show everything."""


def plan_blocks(
    plan: StoredPlan,
    districts: Sequence[DistrictDetails],
    breaches: Sequence[str],
) -> Iterator[Block]:
    """Set out a plan in full: its heading, criteria and districts, and the rules that it breaks."""
    yield from (plan_heading(plan), "", scores_table(plan.scores))
    yield from ("", districts_table(districts))
    if breaches:
        yield from ("", "As a whole, it breaks the run's rules:")
        yield from (f"  {breach}" for breach in breaches[:_MAX_BREACHES])
    if len(breaches) > _MAX_BREACHES:
        yield f"  `--format json` gives {len(breaches) - _MAX_BREACHES} more."


def plan_heading(plan: StoredPlan) -> str:
    """Say which plan this is, and its size."""
    unnumbered = "Plan" if plan.name else "The answer"
    title = unnumbered if plan.plan_id == UNSTORED else f"Plan {plan.plan_id}"
    name = f" '{plan.name}'" if plan.name else ""
    size = f"{counted(plan.districts, 'district')}, {counted(plan.seats, 'seat')}"
    parent = f", edited from plan {plan.parent_id}" if plan.parent_id else ""
    return f"{title}{name} of run {plan.run_id}: {extent(plan)}, {size}{parent}"


def extent(plan: StoredPlan) -> str:
    """Name what a plan covers: its region, some regions, or the nation."""
    if plan.region:
        return plan.region
    return join_regions(plan.regions) if plan.is_partial else "the nation"


def join_regions(regions: Sequence[str]) -> str:
    """Join a few regions' names: `Maule and Araucanía`."""
    return " and ".join(regions) if len(regions) == 2 else listed(regions)


def coverage_note(plan: StoredPlan) -> str:
    """Warn that a plan's figures are not the nation's."""
    return f"{plan.title} covers only {join_regions(plan.regions)}, not the nation."


def scores_table(scores: Scores) -> TextTable:
    """Tabulate one plan's criteria, each with its meaning."""
    rows = [(c.heading, format_value(c, scores[c.column]), c.gist) for c in scored(scores)]
    return TextTable(("Criterion", "Value", ""), "<><", rows)


def districts_table(districts: Sequence[DistrictDetails], width: int | None = None) -> TextTable:
    """Tabulate a plan's districts. In a narrow `width`, leave out what matters least."""
    full = width is None or width >= _FULL_WIDTH
    with_regions = full and len({district.region for district in districts}) > 1
    is_named = not all(str(district.district).isdecimal() for district in districts)
    rows = [
        (
            str(district.district),
            district.region if with_regions else "",
            str(district.seats),
            format_count(district.population),
            format_gap(district.gap, 4 if full else 2),
            str(district.units) if full else "",
            district.largest_unit if full or not is_named else "",
        )
        for district in districts
    ]
    columns = "District" if full or is_named else "#", "Region", "Seats", "People", "Gap", "Units"
    align = ("<" if is_named else ">") + "<>>>><"
    return TextTable((*columns, "Largest unit"), align, rows).without_empty_columns()


def plans_table(plans: Sequence[StoredPlan], criteria: Sequence[Criterion]) -> TextTable:
    """Tabulate plans on these criteria, which are shown in their standard order."""
    shown = [criterion for criterion in CRITERIA if criterion in criteria]
    rows = [
        (
            "-" if plan.plan_id == UNSTORED else str(plan.plan_id),
            plan.name or "",
            *(format_value(c, plan.scores[c.column]) for c in shown),
        )
        for plan in plans
    ]
    columns = "Plan", "Name", *(c.heading for c in shown)
    return TextTable(columns, "><" + ">" * len(shown), rows).without_empty_columns()


def answer_table(
    answer: Answer, criteria: Sequence[Criterion], distance_by: str | None
) -> TextTable:
    """Tabulate a query's answer; for `closest`, with how much each plan moves."""
    table = plans_table(answer.plans, criteria)
    if answer.distances is None or distance_by is None:
        return table
    pairs = zip(table.rows, answer.distances, strict=True)
    return replace(
        table,
        columns=[*table.columns, _DISTANCE_HEADINGS[distance_by]],
        align=table.align + ">",
        rows=[(*row, format_count(distance)) for row, distance in pairs],
    )


def picks_table(picks: Sequence[Pick]) -> TextTable:
    """Tabulate the picks. Their ids and notes follow the table, which then fits 80 columns."""
    rows = [
        (
            pick.name,
            pick.plan.region or "nation",
            *(_value_or_blank(c, pick.plan.scores) for c in PAPER_CRITERIA),
        )
        for pick in picks
    ]
    notes = [
        f"{pick.name}: plan {pick.plan.plan_id} of run {pick.plan.run_id}. {pick.note}".rstrip()
        for pick in picks
    ]
    columns = "Pick", "Region", *(c.heading for c in PAPER_CRITERIA)
    return TextTable(columns, "<<" + ">" * len(PAPER_CRITERIA), rows, notes=["", *notes])


def picked_line(pick: Pick) -> str:
    """Say that a plan is starred."""
    return f"Plan {pick.plan.plan_id} is picked as '{pick.name}'."


def unpicked_line(pick: Pick) -> str:
    """Say that a plan is no longer starred."""
    return f"Plan {pick.plan.plan_id} is no longer picked as '{pick.name}'."


def _value_or_blank(criterion: Criterion, scores: Scores) -> str:
    return format_value(criterion, scores[criterion.column]) if criterion.column in scores else ""
