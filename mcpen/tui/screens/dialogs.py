"""Small questions over the screen."""

from collections.abc import Sequence
from typing import ClassVar, TypeVar

from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Button, Static

from mcpen.errors import McpenError
from mcpen.render.table import TextTable
from mcpen.support.text import fold
from mcpen.tui.background import plain
from mcpen.tui.screens.page import Page
from mcpen.tui.widgets.table import TableView

Outcome = TypeVar("Outcome")

_TEXT_WIDTH = 74
"""The columns inside a dialog's frame."""


class Dialog(Page[Outcome | None], ModalScreen[Outcome | None]):
    """A box over the screen. Escape closes it with None."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss", "Cancel")]

    def frame(self, title: str, keys: str = "Enter to confirm, Esc to cancel") -> VerticalScroll:
        """Make the box, with its title above and its keys below."""
        frame = VerticalScroll(classes="dialog", can_focus=False)
        frame.border_title, frame.border_subtitle = plain(title), keys
        return frame

    def show_error(self, error: McpenError) -> None:
        """Put an error in the dialog's line for problems."""
        self.query_one(".problem", Static).update(plain(str(error)))


class Chooser(Dialog[int]):
    """A table that closes with the chosen row. Typing goes to the first row that starts so.

    `details` has a few lines for each row, which are shown while it is highlighted.
    """

    DEFAULT_CSS = "Chooser #detail { color: #bcbcbc; border-top: solid #808080; }"
    _KEYS = "Type or ↑↓, Enter to choose, Esc to cancel"

    def __init__(self, table: TextTable, start: int = 0, details: Sequence[str] = ()) -> None:
        super().__init__()
        self._details = details
        self._text_table, self._start, self._table = table, start, TableView()
        self._names, self._typed = [fold(row[0]) for row in table.rows], ""

    def compose(self) -> ComposeResult:
        with self.frame(self._text_table.title, self._KEYS):
            yield self._table
            if self._details:
                yield Static(id="detail")

    def on_mount(self) -> None:
        self.on_resize()
        self._table.show_table(self._text_table)
        self._table.go_to(self._start)

    def on_resize(self) -> None:
        """Give the table the height that the frame and the longest detail leave."""
        room = self.app.size.height - 2
        for detail in self.query("#detail"):
            wrapped = (plain(text).wrap(self.app.console, _TEXT_WIDTH) for text in self._details)
            detail.styles.height = height = 1 + max(map(len, wrapped))
            room -= height
        self._table.styles.height = max(2, min(room, len(self._text_table.rows) + 1))

    @on(TableView.Highlighted)
    def _show_detail(self, event: TableView.Highlighted) -> None:
        for detail in self.query("#detail").results(Static):
            detail.update(plain(self._details[event.at]), layout=False)

    def on_key(self, event: events.Key) -> None:
        """Take letters as typing, before the table takes any as a key of its own."""
        if event.key == "enter":
            if self._matching():
                self.dismiss(self._table.cursor)
        elif event.key == "backspace":
            self._type(self._typed[:-1])
        elif event.is_printable:
            self._type(f"{self._typed}{event.character}")
        else:
            self._type("")
            return
        event.stop()

    def _matching(self) -> list[int]:
        typed = fold(self._typed)
        return [at for at, name in enumerate(self._names) if name.startswith(typed)]

    def _type(self, text: str) -> None:
        self._typed, subtitle = text, self._KEYS
        if text and (rows := self._matching()):
            self._table.go_to(rows[0])
            subtitle = f"{text}…"
        elif text:
            subtitle = f"Nothing starts with {text}"
        self.query_one(".dialog").border_subtitle = plain(subtitle)

    @on(TableView.Selected)
    def _choose(self, event: TableView.Selected) -> None:
        self.dismiss(event.at)


class Confirm(Dialog[bool]):
    """A question, to be answered yes or no."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("y", "dismiss(True)"),
        Binding("n", "dismiss(False)"),
        Binding("left,right", "app.focus_next"),
    ]

    def __init__(self, question: str, yes: str) -> None:
        super().__init__()
        self._question, self._yes = question, yes

    def compose(self) -> ComposeResult:
        with self.frame("Are you sure?", "y for yes, n or Esc for no"):
            yield Static(plain(self._question))
            with Horizontal(classes="buttons"):
                yield Button("No", id="no", compact=True)
                yield Button(self._yes, id="yes", variant="warning", compact=True)

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self.dismiss(event.button.id == "yes")
