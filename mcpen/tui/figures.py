"""Values in readable units, marked as better or worse by a sign as well as a colour."""

from rich.text import Text

from mcpen.analysis.compare import change
from mcpen.model.criteria import POLSBY_POPPER, Criterion

MARKS = {"better": "✓", "worse": "✗", "same": "="}
_STYLES = {"better": "#5fd7ff", "worse": "#ffaf5f", "same": ""}  # Blue and orange suit all eyes.


def brief_name(criterion: Criterion) -> str:
    """In nine letters or fewer."""
    return "Polsby-P." if criterion == POLSBY_POPPER else criterion.name


def readable(criterion: Criterion, value: float) -> str:
    if criterion.unit == "metres" and value >= 1e8:
        return f"{value / 1e6:,.{1 if value < 1e9 else 0}f}k km"
    if criterion.unit == "metres":
        return (
            f"{value:,.0f} m"
            if value < 10_000
            else f"{value / 1000:,.{1 if value < 1e6 else 0}f} km"
        )
    if criterion.unit == "count":
        return f"{value:,.0f}" if value < 1e7 else f"{value / 1e6:,.1f} M"
    return (
        f"{value:.{4 if value < 0.1 else 2}f}%" if criterion.unit == "percent" else f"{value:.4f}"
    )


def verdict_text(text: str, verdict: str) -> Text:
    return Text(f"{text} {MARKS[verdict]}", _STYLES[verdict])


def marked(criterion: Criterion, value: float, today: float | None) -> Text:
    if today is None:
        return Text(readable(criterion, value) + "  ")
    return verdict_text(readable(criterion, value), change(criterion, value, today).verdict)
