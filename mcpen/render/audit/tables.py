"""The tables of an audit."""

from collections.abc import Sequence

from mcpen.analysis.audit.findings import Audit, AuditedRegion, Placement
from mcpen.analysis.audit.measures import MeasureKind
from mcpen.render.audit.figures import (
    format_ess,
    format_measure,
    format_rhat,
    format_share,
    format_tolerance,
    measure_name,
)
from mcpen.render.audit.histograms import sparkline
from mcpen.render.criteria import criteria_key
from mcpen.render.plans import plan_heading
from mcpen.render.table import Block, TextTable
from mcpen.render.values import format_count
from mcpen.support.text import listed

_UNUSUAL_MARK, _UNJUDGED_MARK, _HISTOGRAM = "!", "~", "Histogram, [the plan]"


def audit_blocks(audit: Audit) -> list[Block]:
    """Lay out where the plan falls, the histograms, and how each region was drawn."""
    blocks: list[Block] = [placement_table(audit), "", _histogram_table(audit)]
    return [*blocks, "", regions_table(audit)] if len(audit.regions) > 1 else blocks


def shown_placements(audit: Audit) -> list[Placement]:
    """List the measures that have a row: all but the lists that never win a seat."""
    return [placement for placement in audit.placements if not _never_wins(placement)]


def placement_table(audit: Audit, with_histograms: bool = False) -> TextTable:
    """Tabulate the plan's values beside the ensemble's; where there is room, with histograms."""
    rows = [
        (
            _marked_name(audit, each),
            format_measure(each.measure, each.value),
            format_measure(each.measure, each.mean, is_mean=True),
            *(format_measure(each.measure, value) for value in (each.low, each.high)),
            *map(format_share, (each.share_below, each.share_equal, each.share_above)),
            *((*_diagnostics_cells(each), sparkline(each.histogram)) if with_histograms else ()),
        )
        for each in shown_placements(audit)
    ]
    columns, align = (
        ["Measure", "Plan", "Mean", "5th", "95th", "Below", "Equal", "Above"],
        "<>>>>>>>",
    )
    if with_histograms:
        columns, align = [*columns, "R-hat", "ESS", _HISTOGRAM], f"{align}>><"
    table = TextTable(columns, align, rows, plan_heading(audit.plan), _placement_key(audit))
    return table.without_empty_columns()


def marks_key(audit: Audit) -> str:
    """Explain the marks beside the measures' names, in a few words."""
    unusual = [f"{_UNUSUAL_MARK} outside the middle 90%"] if audit.unusual else []
    has_unjudged = any(_is_unjudged(audit, each) for each in audit.placements)
    return " · ".join([*unusual, f"{_UNJUDGED_MARK} no verdict"] if has_unjudged else unusual)


def regions_table(audit: Audit) -> TextTable:
    """Tabulate each region's definition, and how its plans were come by."""
    rows = [
        (
            each.region,
            *map(str, each.quota),
            format_tolerance(each.tolerance),
            "sampled" if each.states is None else f"{format_count(each.states)} listed",
            *_region_diagnostics(each),
        )
        for each in audit.regions
    ]
    columns = "Region", "Districts", "Seats", "Tolerance", "Plans", "R-hat", "ESS"
    return TextTable(columns, "<>>>>>>", rows).without_empty_columns()


def _diagnostics_cells(placement: Placement) -> tuple[str, str]:
    """Write a measure's R-hat and effective sample size, or that it is exact."""
    if placement.exact:
        return "", "exact"
    return format_rhat(placement.rhat), format_ess(placement.ess)


def _histogram_table(audit: Audit) -> TextTable:
    rows = [
        (
            _marked_name(audit, each),
            format_measure(each.measure, each.histogram.bins[0].low),
            sparkline(each.histogram),
            format_measure(each.measure, each.histogram.bins[-1].high),
            *_diagnostics_cells(each),
        )
        for each in shown_placements(audit)
    ]
    is_exact = all(placement.exact for placement in audit.placements)
    columns = "Measure", "From", _HISTOGRAM, "To", "R-hat", "" if is_exact else "ESS"
    criteria = (each.measure.criterion for each in audit.placements if each.measure.criterion)
    key = criteria_key(criterion for criterion in criteria if criterion.label)
    if not is_exact:
        key.insert(0, "R-hat is near 1 once the chains agree. ESS is the effective sample size.")
    return TextTable(columns, "<><>>>", rows, key=key).without_empty_columns()


def _placement_key(audit: Audit) -> Sequence[str]:
    notes = ["Below, Equal, Above: the ensemble's plans, against this plan's value."]
    if not all(each.exact for each in audit.placements):
        notes.append(
            f"Unless exact, 0% is none of the {audit.plans:,} drawn, and others may exist."
        )
    if audit.unusual:
        notes.append(f"{_UNUSUAL_MARK} Outside the ensemble's 5th to 95th percentiles.")
    if any(_is_unjudged(audit, each) for each in audit.placements):
        notes.append(f"{_UNJUDGED_MARK} No verdict, as the plan itself sets the yardstick.")
    if audit.election:
        notes.append("A list's row counts its seats.")
    if never := [each.measure.name for each in audit.placements if _never_wins(each)]:
        notes[-1] += f" No seat in any of the plans: {listed(never)}."
    return notes


def _marked_name(audit: Audit, placement: Placement) -> str:
    criterion = placement.measure.criterion
    name = criterion.short_name if criterion else measure_name(placement.measure)
    if _is_unjudged(audit, placement):
        return f"{name} {_UNJUDGED_MARK}"
    return f"{name} {_UNUSUAL_MARK}" if placement.unusual else name


def _is_unjudged(audit: Audit, placement: Placement) -> bool:
    """Tell whether a measure varies, and is left out of a verdict all the same."""
    return audit.mixed and placement.unusual is None and not placement.is_constant


def _never_wins(placement: Placement) -> bool:
    is_seats = placement.measure.kind is MeasureKind.SEATS
    return is_seats and placement.value == placement.mean == 0


def _region_diagnostics(region: AuditedRegion) -> tuple[str, str]:
    worst = region.convergence
    return (format_rhat(worst.rhat), format_ess(worst.ess)) if worst else ("", "")
