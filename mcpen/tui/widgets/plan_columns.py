"""Plans as columns of figures beside today's, of which one is highlighted."""

from collections.abc import Sequence
from dataclasses import dataclass

from rich.cells import cell_len
from rich.text import Text
from textual import events
from textual.message import Message
from textual.widget import Widget

_WIDEST, _NARROWEST = 24, 11

Cells = Sequence[Text]


class PlanColumns(Widget):
    """A row for each figure, under a row of titles. Columns that do not fit scroll into view."""

    DEFAULT_CSS = "PlanColumns { height: auto; }"

    @dataclass
    class Clicked(Message):
        """A plan's column was clicked."""

        at: int

    def __init__(self) -> None:
        super().__init__()
        self._labels: Sequence[tuple[str, str]] = ()
        self._today: Cells = ()
        self._columns: Sequence[Cells] = ()
        self._at = self._first = 0
        self._start, self._width = 0, _NARROWEST
        """Where the first plan's column starts, and the width of each."""

    def show(
        self, labels: Sequence[tuple[str, str]], today: Cells, columns: Sequence[Cells], at: int
    ) -> None:
        """Show the columns. Each label is given in full and in short; `today` may be empty."""
        self._labels, self._today, self._columns, self._at = labels, today, columns, at
        self.styles.height = len(labels)
        self.refresh()

    def render(self) -> Text:
        count = len(self._columns)
        if not count:
            return Text()
        today_width = max((cell.cell_len + 1 for cell in self._today), default=0)
        today_width = min(today_width, _WIDEST)
        room = self.size.width - today_width - 1
        labels = [full for full, _ in self._labels]
        if max(map(cell_len, labels)) + count * (_NARROWEST + 1) > room:
            labels = [short for _, short in self._labels]
        label_width = max(map(cell_len, labels))
        room -= label_width
        self._start = 1 + label_width + today_width
        self._width = max(_NARROWEST + 1, min(_WIDEST, room // count))
        fitting = max(1, room // self._width)
        self._first = max(0, min(self._first, self._at, count - fitting), self._at - fitting + 1)
        shown = range(self._first, min(count, self._first + fitting))
        more = ("◂" if shown.start else "") + ("▸" if shown.stop < count else "")
        lines = []
        for row, label in enumerate(labels):
            line = Text(f" {label if row else more:{label_width}}", no_wrap=True)
            line += _fitted(self._today[row], today_width) if self._today else ""
            for at in shown:
                line += self._cell(at, row)
            lines.append(line)
        return Text("\n", no_wrap=True).join(lines)

    def _cell(self, at: int, row: int) -> Text:
        cell = self._columns[at][row]
        if at == self._at and not row:
            cell = Text.assemble("▸", cell, style="bold reverse")
        cell = _fitted(cell, self._width)
        if at == self._at and not self.app.no_color:
            cell.stylize_before("on #262626")
        return cell

    def on_click(self, event: events.Click) -> None:
        at = self._first + (event.x - self._start) // self._width
        if event.x >= self._start and at < len(self._columns):
            self.post_message(self.Clicked(at))


def _fitted(cell: Text, width: int) -> Text:
    cell = cell.copy()
    cell.truncate(width - 1, overflow="ellipsis")
    return Text.assemble(" " * (width - cell.cell_len), cell)
