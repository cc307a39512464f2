"""Values marked as better or worse than another plan's, by a sign as well as a colour."""

from rich.text import Text

from mcpen.model.criteria import Criterion
from mcpen.render.comparison import verdict_against
from mcpen.render.values import format_compact

_MARKS = {"better": "✓", "worse": "✗", "same": "="}
_STYLES = {"better": "#5fd7ff", "worse": "#ffaf5f", "same": ""}  # Blue and orange suit all eyes.


def verdict_text(text: str, verdict: str) -> Text:
    """Follow a text with the mark of a verdict, and colour both."""
    return Text(f"{text} {_MARKS[verdict]}", _STYLES[verdict])


def marked(criterion: Criterion, value: float, today: float | None) -> Text:
    """Write a value, marked against today's if there is one."""
    if today is None:
        return Text(format_compact(criterion, value) + "  ")
    return verdict_text(format_compact(criterion, value), verdict_against(criterion, value, today))
