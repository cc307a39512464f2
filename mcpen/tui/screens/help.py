"""What the criteria mean, and what the keys do."""

from collections.abc import Iterable
from typing import ClassVar

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Static

from mcpen.model.criteria import CRITERIA, PAPER_CRITERIA
from mcpen.model.reference import CURRENT, SEATS_ONLY
from mcpen.tui import keys
from mcpen.tui.screens.dialogs import Dialog

_PAPER = len(PAPER_CRITERIA)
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
    ("min D given MAL* within 5%", "Lowest D, of plans near the best MAL"),
    ("min MAL then max T", "One goal after another"),
    ("max T where D < current top 10", "Limits, and the ten best"),
    ("min D where together(A, B)", "Also apart(…), includes(pick)"),
    ("closest to current, compromise", "Other goals"),
)


class HelpScreen(Dialog[None]):
    """A page of help, which starts with the steps to a decision."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("question_mark,q,f1", "dismiss")]

    def compose(self) -> ComposeResult:
        frame = self.frame("Help", "↑↓ for all keys and more, Esc to close")
        frame.can_focus = True
        steps = [
            (f"{step}. {keys.shown(key)}  {key.description}", key.tooltip)
            for step, key in enumerate(keys.PATH, 1)
        ]
        meanings = [(f"{c.name} {c.label}", c.meaning) for c in CRITERIA]
        with frame:
            yield Static(section("From many plans to one", steps, is_first=True))
            yield Static(section("What the table shows", [*YARDSTICKS.items(), *meanings[:_PAPER]]))
            for title, group in keys.GROUPS.items():
                yield Static(section(title, ((keys.shown(key), key.tooltip) for key in group)))
            yield Static(section("Moving about", _MOVING))
            yield Static(section("On a map", _MAP))
            yield Static(section("Redrawing", _EDITING))
            yield Static(section("Queries", _QUERIES))
            yield Static(section("More criteria", meanings[_PAPER:]))


def section(title: str, rows: Iterable[tuple[str, str]], is_first: bool = False) -> Table:
    """Lay out terms and their meanings under a title."""
    table = Table.grid(padding=(0, 2))
    table.title = title if is_first else f"\n{title}"
    table.title_justify, table.title_style = "left", "bold underline"
    table.add_column(no_wrap=True)
    for name, meaning in rows:
        table.add_row(Text(name, "bold"), Text(meaning))
    return table
