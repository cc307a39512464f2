"""A report's tables, for people."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from mcpen.analysis.report.best_plans import BestPlans, ConstrainedBest, Gain
from mcpen.analysis.report.breakdown import Breakdown
from mcpen.analysis.report.contents import Report
from mcpen.analysis.report.maps import ReportMaps
from mcpen.model.criteria import PAPER_CRITERIA, Criterion, D
from mcpen.model.labels import label_order
from mcpen.render.election_notes import simulation_notes
from mcpen.render.elections import lists_table
from mcpen.render.runs import other_archives_note
from mcpen.render.table import TextTable
from mcpen.render.values import (
    format_count,
    format_decimal,
    format_gap,
    format_percent,
    format_value,
)
from mcpen.store.records import StoredPlan
from mcpen.support.text import listed

NATION = "Nation"

_SIZE_NOTE = "Size is districts/seats."
_METRES_NOTE = " D and T are in metres."
_GAP_NOTE = "Gap is People % less Seats %. A positive gap means too few seats."
_FROM_ZERO = "n/a"
_POINT_DECIMALS = 4
_MAX_NAMED_UNITS = 500


def report_tables(report: Report) -> list[TextTable]:
    """Lay out every table of the report that has rows."""
    tables = [*archive_tables(report), *current_tables(report), *lowest_tables(report)]
    return [*tables, *gain_tables(report), *trade_off_tables(report)]


def score_text(criterion: Criterion, plan: StoredPlan) -> str:
    """Write a plan's value, with fewer decimals for MAL so that five criteria fit a terminal."""
    decimals = _POINT_DECIMALS if criterion.unit == "points" else None
    return format_value(criterion, plan.scores[criterion.column], decimals)


def gain_text(gain: Gain) -> str:
    """Write a gain in percent; nothing if there is no current plan."""
    if gain.current is None:
        return ""
    if gain.percent is None:
        return _FROM_ZERO
    return format_percent(gain.percent, signed=True) if gain.percent else "0%"


def archive_tables(report: Report) -> list[TextTable]:
    """Lay out each archive's size, and how complete it is."""
    rows = [
        (a.region, str(a.quota), format_count(a.plans), a.front, "leading" if a.is_leading else "")
        for a in (report.archives if report.scope else report.summary.full_archives)
        if a.districts > 1 or report.scope
    ]
    notes = [
        "An exact archive holds every plan that no other beats on all the run's criteria."
        " A searched one holds the best that were found, and better may exist. A thinned one"
        " outgrew its limit, and kept the best trade-offs between each pair of criteria.",
        "A region with one district has one plan, which is exact.",
        *([] if report.scope else other_archives_note(report.summary)),
    ]
    columns = ("Region", "Size", "Plans", "Front", "Allocation")
    return _grouped(TextTable(columns, "<>><<", rows, "Archives", notes))


def current_tables(report: Report) -> list[TextTable]:
    """Lay out the current plan by region and by district."""
    return _plan_tables(report, report.current, "The current plan") if report.current else []


def lowest_tables(report: Report) -> list[TextTable]:
    """Lay out the plan with the lowest MAL by region and by district."""
    return _plan_tables(report, report.lowest, lowest_title(report)) if report.lowest else []


def lowest_title(report: Report) -> str:
    """Name the plan with the lowest MAL, as optimal only if the run proved it."""
    if not (report.lowest and report.lowest.national and report.run.proven):
        return "The lowest MAL found"
    fixed = " for the given allocation" if report.run.solve_settings.allocation else ""
    return f"The plan with optimal MAL{fixed}"


def gain_tables(report: Report) -> list[TextTable]:
    """Lay out the best value of each criterion, beside the current one."""
    rows = [
        (
            _name(group),
            gain.criterion.name,
            score_text(gain.criterion, gain.current) if gain.current else "",
            score_text(gain.criterion, gain.plan),
            gain_text(gain),
            str(gain.plan.plan_id),
        )
        for group in report.best_plans
        for gain in group.gains
    ]
    notes = ["Rows may name different plans: there may be none that reaches all these values."]
    if report.current:
        notes.append("Gain is a share of the current value. Positive is better, for T too.")
    columns = ("Region", "Criterion", "Current", "Best", "Gain", "Plan")
    return _grouped(TextTable(columns, "<<>>>>", rows, "The best on each criterion", notes))


def trade_off_tables(report: Report) -> list[TextTable]:
    """Lay out what it costs to hold MAL, or another criterion, at its best."""
    rows = [
        (
            _name(group),
            _query(trade),
            score_text(trade.criterion, trade.plan),
            score_text(trade.criterion, trade.unconstrained),
            _FROM_ZERO if trade.percent is None else format_percent(trade.percent),
            str(trade.plan.plan_id),
        )
        for group in report.best_plans
        for trade in group.trade_offs
    ]
    notes = [
        "'given X*' keeps only the plans that are best on X. Best is the value without that"
        " condition, and Loss is the difference as a share of it."
    ]
    columns = ("Region", "Question", "Value", "Best", "Loss", "Plan")
    return _grouped(TextTable(columns, "<<>>>>", rows, "Trade-offs", notes))


def detail_tables(maps: ReportMaps, plan: StoredPlan) -> list[TextTable]:
    """Lay out a plan's districts with their units, and its seats by list if there are votes."""
    instance = maps.instance
    districts = sorted(maps.plans[plan.plan_id].districts, key=lambda d: label_order(d.label))
    most = max(1, _MAX_NAMED_UNITS // len(districts))
    most = most if sum(len(d.units) for d in districts) > _MAX_NAMED_UNITS else _MAX_NAMED_UNITS
    rows = [
        (
            *(label, str(seats), format_count(instance.people(units))),
            listed([unit.name for unit in instance.largest_first(units)], most),
        )
        for label, units, seats in districts
    ]
    columns = "District", "Seats", "People", "Units, from the largest"
    tables = [TextTable(columns, "<>><", rows, "Its districts and their units")]
    if simulation := maps.elections.get(plan.plan_id):
        seats = lists_table(simulation)
        # The lists' letters would be taken for those of the picks.
        cells = [("", *row[1:]) for row in seats.rows]
        notes = [*seats.notes, *simulation_notes(simulation)]
        tables.append(replace(seats, rows=cells, notes=notes).without_empty_columns())
    return tables


def _query(trade: ConstrainedBest) -> str:
    return f"{trade.criterion.goal} given {trade.held.name.rstrip('*')}*"


def _plan_tables(report: Report, breakdown: Breakdown, title: str) -> list[TextTable]:
    measured = [criterion for criterion in PAPER_CRITERIA if criterion in report.run.scored]
    regions = _region_table(breakdown.plans, measured, f"{title}, by region")
    tables = [replace(regions, notes=[_SIZE_NOTE + (_METRES_NOTE if D in measured else "")])]
    if others := [goal for goal in report.run.criteria if goal not in PAPER_CRITERIA]:
        tables.append(_region_table(breakdown.plans, others, f"{title}, on the other criteria"))
    return [*tables, *_district_tables(breakdown, f"{title}, by district")]


def _region_table(
    plans: Iterable[StoredPlan], criteria: Sequence[Criterion], title: str
) -> TextTable:
    rows = [
        (
            plan.region or NATION,
            str(plan.quota),
            *(score_text(c, plan) for c in criteria),
            str(plan.plan_id),
        )
        for plan in plans
    ]
    columns = ("Region", "Size", *(criterion.name for criterion in criteria), "Plan")
    return TextTable(columns, "<".ljust(len(columns), ">"), rows, title)


def _district_tables(breakdown: Breakdown, title: str) -> list[TextTable]:
    rows = [
        (
            *(line.region, line.label, line.largest_unit, str(line.seats)),
            *(format_decimal(share, 2) for share in (line.population_share, line.seat_share)),
            format_gap(line.gap, 3),
        )
        for line in breakdown.districts
    ]
    columns = ("Region", "District", "Largest unit", "Seats", "People %", "Seats %", "Gap")
    return _grouped(TextTable(columns, "<<<>>>>", rows, title, [_GAP_NOTE]))


def _name(group: BestPlans) -> str:
    return f"{group.region} {group.archive.quota}" if group.archive else NATION


def _grouped(table: TextTable) -> list[TextTable]:
    """Name each region once, and leave out a table that has no rows."""
    rows = [
        ("" if at and row[0] == table.rows[at - 1][0] else row[0], *row[1:])
        for at, row in enumerate(table.rows)
    ]
    notes = list(table.notes)
    if any(_FROM_ZERO in row for row in rows):
        notes.append(f"{_FROM_ZERO}: a change from zero has no percentage.")
    return [replace(table, rows=rows, notes=notes).without_empty_columns()] if rows else []
