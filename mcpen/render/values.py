"""The one formatter for values that people read. Files and JSON keep every digit instead."""

from mcpen.model.criteria import Criterion

_DECIMALS = {"points": 6, "percent": 3, "metres": 0, "count": 0, "ratio": 4}


def format_value(criterion: Criterion, value: float, decimals: int | None = None) -> str:
    """Round a criterion's value for reading; `decimals` is for columns with little room."""
    return f"{value:z,.{_DECIMALS[criterion.unit] if decimals is None else decimals}f}"


def format_change(criterion: Criterion, change: float, decimals: int | None = None) -> str:
    """Round a difference between two values, with its sign."""
    return ("+" if change > 0 else "") + format_value(criterion, change, decimals)
