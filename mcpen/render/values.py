"""The one formatter for values that people read. Files and JSON keep every digit instead."""

import re

from mcpen.model.criteria import Criterion

_LONG_NUMBER = re.compile(r"(`[^`]*`)|(\d\.\d{6})\d{2,}(?![\de])\.?")


def format_value(criterion: Criterion, value: float, decimals: int | None = None) -> str:
    """Round a criterion's value for reading; `decimals` is for columns with little room."""
    return f"{value:z,.{criterion.decimals if decimals is None else decimals}f}"


def format_bound(criterion: Criterion, bound: float, is_lower: bool) -> str:
    """Round a lower bound down, or an upper bound up, so that what is shown is still proven."""
    return format_value(criterion, float(criterion.rounded(bound, up=not is_lower)))


def unit_suffix(criterion: Criterion) -> str:
    """Give what follows a criterion's value in a sentence, if anything: ` m`."""
    return {"metres": " m", "percent": "%"}.get(criterion.unit, "")


def format_change(criterion: Criterion, change: float, decimals: int | None = None) -> str:
    """Round a difference between two values, with its sign."""
    return ("+" if change > 0 else "") + format_value(criterion, change, decimals)


def format_compact(criterion: Criterion, value: float) -> str:
    """Write a value with its unit in about nine characters, for the terminal UI: `731.7 km`."""
    if criterion.unit == "metres":
        return _format_length(value)
    if criterion.unit == "count":
        return format_count(value) if value < 1e7 else f"{value / 1e6:,.1f} M"
    if criterion.unit == "percent":
        return format_percent(value, 4 if value < 0.1 else 2)
    return format_value(criterion, value, 4)


def _format_length(metres: float) -> str:
    if metres < 1e4:
        return f"{metres:,.0f} m"
    if metres < 1e8:
        return f"{metres / 1e3:,.{1 if metres < 1e6 else 0}f} km"
    return f"{metres / 1e6:,.{1 if metres < 1e9 else 0}f}k km"


def format_count(count: float, signed: bool = False) -> str:
    """Write people, votes or plans as a whole number: `1,234`, or `+1,234` if signed."""
    return f"{count:{'+' if signed else ''}z,.0f}"


def format_decimal(value: float, decimals: int, signed: bool = False) -> str:
    """Write an index, a mean or a share that is no criterion: `1.25`, or `+1.25` if signed."""
    return f"{value:{'+' if signed else ''}z,.{decimals}f}"


def format_count_change(change: int) -> str:
    """Write a change in seats or districts: `+2`, `-1`, and nothing for no change."""
    return format_count(change, signed=True) if change else ""


def format_gap(gap: float, decimals: int = 4) -> str:
    """Write a district's gap, in percentage points, with its sign: `+0.0123`."""
    return f"{gap:+z.{decimals}f}"


def format_percent(percent: float, decimals: int = 1, signed: bool = False) -> str:
    """Write a value that is already in percent: `12.3%`, or `+12.3%` if signed."""
    return f"{percent:{'+' if signed else ''}z,.{decimals}f}%"


def shorten_numbers(text: str) -> str:
    """Cut a message's numbers to six decimals and an ellipsis, but not those in a quoted query."""
    return _LONG_NUMBER.sub(lambda found: found[1] or f"{found[2]}…", text)
