"""Short texts that several screens share."""

from rich.console import Console
from rich.text import Text

from mcpen.services.browse import Scope
from mcpen.tui.background import plain


def scope_name(scope: Scope) -> str:
    """Name the nation, the whole map, or a region with its districts and seats."""
    if not scope.archive:
        return "Nation"
    return "Whole map" if scope.is_whole_map else str(scope.archive)


def clipped(console: Console, text: str, width: int, height: int) -> Text:
    """Wrap text to so many lines, and end it with … if there was more."""
    lines = list(plain(text).wrap(console, width))
    if len(lines) > height:
        last = lines[height - 1]
        last.rstrip()
        last.truncate(width - 1)
        last.append("…")
    return Text("\n").join(lines[:height])
