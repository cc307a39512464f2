"""The names and figures of an audit's measures."""

import math
from fractions import Fraction

from mcpen.analysis.audit.convergence import MAX_RHAT
from mcpen.analysis.audit.measures import (
    EFFICIENCY_GAP,
    GALLAGHER,
    MEAN_MEDIAN,
    PARTISAN_BIAS,
    AuditMeasure,
    MeasureKind,
)
from mcpen.render.values import format_compact, format_count, format_decimal, format_percent

_INDEX_NAMES = {
    GALLAGHER: "Gallagher",
    EFFICIENCY_GAP: "efficiency gap",
    MEAN_MEDIAN: "mean–median",
    PARTISAN_BIAS: "partisan bias",
}


def measure_name(measure: AuditMeasure) -> str:
    """Name a measure in a word or two."""
    if measure.criterion:
        return measure.criterion.name
    if measure.kind is MeasureKind.SHARE:
        return measure.name.replace("_", " ")
    return _INDEX_NAMES.get(measure, measure.name)


def format_measure(measure: AuditMeasure, value: float, is_mean: bool = False) -> str:
    """Write a measure's value in about nine characters. A small count's mean keeps decimals."""
    if measure.is_count and is_mean and value < 1000:
        return format_decimal(value, 2)
    if measure.criterion:
        return format_compact(measure.criterion, value)
    if measure.kind is MeasureKind.INDEX:
        return format_decimal(value, 2, signed=measure != GALLAGHER)
    return format_count(value) if measure.is_count else format_percent(value)


def format_share(share: float) -> str:
    """Write a share of the plans in percent. Only none is 0%, and only all are 100%."""
    if share in (0, 1):
        return format_percent(100 * share, 0)
    return "<0.1%" if share < 0.001 else ">99.9%" if share > 0.999 else format_percent(100 * share)


def format_rhat(rhat: float | None) -> str:
    """Write an R-hat, so that one just over the limit is never rounded down to it."""
    if rhat is None:
        return "?"
    return format_decimal(
        max(rhat, MAX_RHAT + 0.001) if rhat > MAX_RHAT else rhat, 3 if rhat < 10 else 0
    )


def format_ess(ess: float | None) -> str:
    """Write an effective sample size, rounded down."""
    return "?" if ess is None else format_count(math.floor(ess))


def format_tolerance(tolerance: Fraction) -> str:
    """Write a tolerance: `5%`, `12.35%`."""
    return f"{float(tolerance):.{5 if tolerance >= 10**4 else 4}g}%"
