"""Plans, their districts and the picks, as tables and headings."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from mcpen.analysis.details import DistrictDetails
from mcpen.model.criteria import CRITERIA, PAPER_CRITERIA, Criterion, scored
from mcpen.model.labels import label_order
from mcpen.model.scoring import Scores
from mcpen.query.answer import Answer
from mcpen.render.criteria import criteria_key
from mcpen.render.table import MAX_SHORT_LABEL, Block, TextTable
from mcpen.render.values import format_count, format_gap, format_percent, format_value
from mcpen.store.records import UNSTORED, Pick, StoredPlan
from mcpen.support.text import counted, listed

_MAX_BREACHES = 10
_DISTANCE_HEADINGS = {"population": "People moved", "units": "Units moved", "area": "Moved (m²)"}
_FULL_WIDTH = 66
"""The columns that a table of districts needs to show everything."""
_CUT_NAME = 12
"""The columns to which a name may be cut, before a whole column is dropped."""
_DEVIATION_NOTE = "Dev.: people per seat, above or below the nation's."
_NUMBER_NOTE = "Labels follow today's plan. Files and --move use No., unless you add --labels."


def plan_blocks(
    plan: StoredPlan,
    districts: Sequence[DistrictDetails],
    breaches: Sequence[str],
) -> Iterator[Block]:
    """Set out a plan in full: its heading, criteria and districts, and the rules that it breaks."""
    yield from (
        plan_heading(plan),
        f"Fingerprint {plan.fingerprint}",
        "",
        scores_table(plan.scores),
    )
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


def in_label_order(districts: Iterable[DistrictDetails]) -> list[DistrictDetails]:
    """Sort districts as people read them: by label, with each region's together."""
    by_region: dict[str, list[DistrictDetails]] = {}
    for district in sorted(districts, key=lambda district: label_order(district.label)):
        by_region.setdefault(district.region, []).append(district)
    return [district for group in by_region.values() for district in group]


def districts_table(districts: Sequence[DistrictDetails], width: int | None = None) -> TextTable:
    """Tabulate a plan's districts, `in_label_order`. To fit a `width`, drop what matters least."""
    districts = in_label_order(districts)
    is_named = any(len(district.label) > MAX_SHORT_LABEL for district in districts)
    is_roomy = width is None or width >= _FULL_WIDTH
    decimals = _decimals([d.gap for d in districts], 4 if is_roomy else 2)
    percent_decimals = _decimals([d.signed_deviation for d in districts], 1)
    is_renumbered = width is None and any(str(d.district) != d.label for d in districts)
    heading = "Label" if is_renumbered else "District" if is_roomy or is_named else "#"
    columns = {
        heading: [d.label for d in districts],
        "Region": [d.region for d in districts],
        "Seats": [str(d.seats) for d in districts],
        "People": [format_count(d.population) for d in districts],
        "Gap": [format_gap(d.gap, decimals) for d in districts],
        "Dev.": [
            format_percent(d.signed_deviation, percent_decimals, signed=True) for d in districts
        ],
        "Units": [str(d.units) for d in districts],
        "Largest unit": [d.largest_unit for d in districts],
        "No.": [str(d.district) for d in districts],
    }
    if len(set(columns["Region"])) < 2:
        del columns["Region"]
    if not is_renumbered:
        del columns["No."]
    elif "Region" in columns:  # Or the table would not fit 80 columns.
        del columns["Units"]
    if width is not None:
        spares = ("Largest unit", "People") if is_named else ("People", "Largest unit")
        _drop_until_fit(columns, width, ("Units", "Region", *spares))
    texts = {"Region", "Largest unit", *([heading] if is_named else [])}
    align = "".join("<" if column in texts else ">" for column in columns)
    notes = [_DEVIATION_NOTE, *([_NUMBER_NOTE] if "No." in columns else [])]
    rows = list(zip(*columns.values(), strict=True))
    return TextTable(list(columns), align, rows, notes=notes if width is None else ())


def _decimals(values: Sequence[float], fewest: int) -> int:
    """Choose enough decimals for the largest value to show two digits."""
    largest = max(map(abs, values), default=0) or 1
    return max(fewest, 1 - math.floor(math.log10(largest)))


def _drop_until_fit(columns: dict[str, list[str]], width: int, spares: Sequence[str]) -> None:
    for spare in spares:
        needed = sum(
            min(_CUT_NAME, max(map(len, [heading, *cells]))) + 1
            for heading, cells in columns.items()
        )
        if needed > width:
            columns.pop(spare, None)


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
    table = replace(plans_table(answer.plans, criteria), key=criteria_key(criteria))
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
    notes = [line for pick in picks for line in _pick_lines(pick)]
    columns = "Pick", "Region", *(c.heading for c in PAPER_CRITERIA)
    align, key = "<<" + ">" * len(PAPER_CRITERIA), criteria_key(PAPER_CRITERIA if picks else ())
    return TextTable(columns, align, rows, notes=["", *notes], key=key)


def _pick_lines(pick: Pick) -> Iterator[str]:
    plan = pick.plan
    yield f"{pick.name}: plan {plan.plan_id} of run {plan.run_id}. {pick.note}".rstrip()
    chosen = f", from the query: {' '.join(pick.query.split())}" if pick.query else ""
    yield f"  Fingerprint {plan.fingerprint}{chosen}"


def picked_line(pick: Pick) -> str:
    """Say that a plan is starred."""
    return f"Plan {pick.plan.plan_id} is picked as '{pick.name}'."


def unpicked_line(pick: Pick) -> str:
    """Say that a plan is no longer starred."""
    return f"Plan {pick.plan.plan_id} is no longer picked as '{pick.name}'."


def _value_or_blank(criterion: Criterion, scores: Scores) -> str:
    return format_value(criterion, scores[criterion.column]) if criterion.column in scores else ""
