"""What the criteria mean, and what the keys do."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Static

from mcpen.model.criteria import CRITERIA
from mcpen.model.reference import CURRENT, SEATS_ONLY
from mcpen.tui.screens.dialogs import Dialog

_START = (
    "Press a to ask a question, c to compare its answer with today's plan, and e to export it."
    " Most of the choice lies within the large regions: r opens one."
)
YARDSTICKS = {
    CURRENT: "today's plan",
    SEATS_ONLY: "today's districts, with the seats given out afresh",
}
_MOVING = (
    ("↑ ↓ PgUp PgDn", "Move in a table"),
    ("Tab", "Go to the next pane"),
    ("Enter", "From a plan to its districts and their units, and on into a region"),
    ("Esc", "Go back, or drop the query"),
    ("Ctrl+P", "Search all commands"),
)
_MAP = (
    ("arrows", "Point at a unit, to name it"),
    ("Shift+arrows", "Pan; or H J K L, or drag"),
    ("+ -", "Zoom; or the wheel"),
    ("z, 0", "The crowded centre; the whole map"),
    ("h", "Shade by gap, leading list, change from today, or what is settled"),
)
_EDITING = (
    ("Enter or click", "Lift the unit under the pointer, then choose or click its new district"),
    ("f, b", "Find a unit by name; list the moves that best improve a criterion"),
    ("u, r, s", "Undo; redo; save as a new plan"),
)
_QUERIES = (
    ("min D given MAL* within 5%", "Hold a criterion near its best"),
    ("min MAL then max T", "One goal after another"),
    ("max T where D < current top 10", "Bounds"),
    ("min D where together(A, B)", "Also apart(…), includes(pick)"),
    ("closest to current, compromise", "Other goals"),
)


class HelpScreen(Dialog[None]):
    """A page of help, given the main screen's keys and what each does."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("question_mark,q,f1", "dismiss")]

    def __init__(self, keys: Sequence[tuple[str, str]]) -> None:
        super().__init__()
        self._keys = keys

    def compose(self) -> ComposeResult:
        frame = self.frame("Help", "↑↓ to scroll, Esc to close")
        frame.can_focus = True
        with frame:
            yield Static(_START)
            yield Static(section("Criteria", ((c.name, c.meaning) for c in CRITERIA)))
            yield Static(section("Keys", [*self._keys, *_MOVING]))
            yield Static(section("On a map", _MAP))
            yield Static(section("Redrawing", _EDITING))
            yield Static(section("Queries", _QUERIES))


def section(title: str, rows: Iterable[tuple[str, str]]) -> Table:
    """Lay out terms and their meanings under a title."""
    table = Table.grid(padding=(0, 2))
    table.title, table.title_justify, table.title_style = f"\n{title}", "left", "bold underline"
    for name, meaning in rows:
        table.add_row(Text(name, "bold"), Text(meaning))
    return table
