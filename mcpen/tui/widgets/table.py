"""A table that asks only for the rows in view, so that its length costs nothing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import ClassVar, NamedTuple

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from mcpen.render.table import TextTable
from mcpen.support.text import printable

Cells = Sequence[Text | str]

_WIDEST, _NARROWEST_TEXT, _ROWS_MEASURED = 60, 8, 500


class TableColumn(NamedTuple):
    """A column's heading, its width in cells, `<` or `>`, and a second line for the heading."""

    title: str
    width: int
    align: str = ">"
    caption: str = ""


class TableView(ScrollView, can_focus=True):
    """A table with a cursor, whose rows come from a function or a TextTable."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {"table--header", "table--pinned", "table--cursor"}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,k", "move(-1)", show=False),
        Binding("down,j", "move(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home,g", "jump(False)", show=False),
        Binding("end,G", "jump(True)", show=False),
        Binding("enter", "select", show=False),
    ]

    @dataclass
    class RowOrColumn(Message):
        """Something that happened at one row or column of a table."""

        table: "TableView"
        at: int

        @property
        def control(self) -> "TableView":
            return self.table

    class Highlighted(RowOrColumn):
        """The cursor has moved to a row."""

    class Selected(RowOrColumn):
        """A row was chosen, with Enter or a double click."""

    class HeaderClicked(RowOrColumn):
        """A column's heading was clicked."""

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.cursor, self.count = 0, 0
        self.columns: Sequence[TableColumn] = ()
        self._row: Callable[[int], Cells] = lambda _: ()
        self._pinned, self._headings = 0, 1
        self._row_styles: dict[str, Style] = {}
        self._width = 0
        self._text_table: TextTable | None = None

    def show_rows(
        self,
        columns: Sequence[TableColumn],
        count: int,
        row: Callable[[int], Cells],
        pinned: int = 0,
    ) -> None:
        """Show `count` rows. So many `pinned` rows, numbered up to -1, stay under the header."""
        self.columns, self.count, self._row, self._pinned = columns, count, row, pinned
        self._headings = 2 if any(column.caption for column in columns) else 1
        width = sum(column.width + 1 for column in columns)
        # A new size lays the whole screen out again, so a table that fits claims no width.
        self.virtual_size = Size(width if width >= self.size.width else 0, count + self._fixed)
        self.cursor = self._clamped(self.cursor)
        self.refresh()

    def show_table(self, table: TextTable) -> None:
        """Show a table. Its columns of text shrink to a few letters before it scrolls sideways."""
        self._text_table = table
        sample = [table.columns, *table.rows[:_ROWS_MEASURED], *table.rows[-_ROWS_MEASURED:]]
        widths = [
            min(_WIDEST, max(map(cell_len, map(printable, set(cells)))))
            for cells in zip(*sample, strict=True)
        ]
        texts = [at for at, align in enumerate(table.align) if align == "<"]
        for _ in range(
            sum(widths) + len(widths) - (self.size.width - 1) if texts and self.size else 0
        ):
            if widths[widest := max(texts, key=widths.__getitem__)] > _NARROWEST_TEXT:
                widths[widest] -= 1
        self.show_rows(
            list(map(TableColumn, table.columns, widths, table.align)),
            len(table.rows),
            table.rows.__getitem__,
        )

    def on_resize(self) -> None:
        if self._text_table:
            self.show_table(self._text_table)
        self._reveal()

    def go_to(self, row: int) -> None:
        """Move the cursor to a row, and scroll it into view."""
        before, self.cursor = self.cursor, self._clamped(row)
        self._reveal()
        for changed in (before, self.cursor):
            y = changed + self._fixed - (self.scroll_offset.y if changed >= 0 else 0)
            self.refresh(Region(0, y, self.size.width, 1))
        if self.count or self._pinned:
            self.post_message(self.Highlighted(self, self.cursor))

    def action_move(self, rows: int) -> None:
        if self._clamped(self.cursor + rows) != self.cursor:
            self.go_to(self.cursor + rows)

    def action_page(self, pages: int) -> None:
        self.go_to(max(0, self.cursor + pages * self._room))

    def action_jump(self, to_end: bool) -> None:
        self.go_to(self.count - 1 if to_end else 0)

    def action_select(self) -> None:
        if self.count or self._pinned:
            self.post_message(self.Selected(self, self.cursor))

    def on_click(self, event: events.Click) -> None:
        if not (offset := event.get_content_offset(self)):
            return
        if offset.y < self._headings:
            ends = accumulate(column.width + 1 for column in self.columns)
            passed = sum(end <= offset.x + self.scroll_offset.x for end in ends)
            self.post_message(self.HeaderClicked(self, passed))
        elif (row := self._row_at(offset.y)) < self.count:
            self.go_to(row)
            if event.chain == 2:
                self.action_select()

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._row_styles = {}

    def render_lines(self, crop: Region) -> list[Strip]:
        # Looking up styles and the size takes longer than drawing a row.
        self._row_styles, self._width = self._row_styles or self._read_styles(), self.size.width
        return super().render_lines(crop)

    def _read_styles(self) -> dict[str, Style]:
        plain = self.rich_style
        styles = {
            name: plain + self.get_component_rich_style(f"table--{name}", partial=name == "pinned")
            for name in ("header", "pinned", "cursor")
        }
        title, caption = (styles["header"] + s for s in (Style(underline=False), Style(bold=False)))
        return styles | {"plain": plain, "title": title, "caption": caption}

    def render_line(self, y: int) -> Strip:
        row, is_heading = self._row_at(y), y < self._headings
        if is_heading:
            cells: Cells = [column.caption if y else column.title for column in self.columns]
            kind = "header" if self._headings == 1 else "caption" if y else "title"
        else:
            cells = self._row(row) if row < self.count else ()
            kind = "pinned" if row < 0 else "plain"
        chosen = not is_heading and row == self.cursor and bool(cells)
        focused = chosen and self.has_focus
        style = self._row_styles["cursor" if focused else kind]
        segments: list[Segment] = []
        for column, cell in zip(self.columns, cells, strict=False):
            text, cell_style = (
                (cell.plain, str(cell.style)) if isinstance(cell, Text) else (printable(cell), "")
            )
            lead = "▸" if chosen and not segments else " "
            segments.append(
                Segment(
                    lead + _fitted(text, column),
                    style + Style.parse(cell_style) if cell_style and not focused else style,
                )
            )
        start = self.scroll_offset.x
        return Strip(Segment.simplify(segments)).crop_extend(start, start + self._width, style)

    @property
    def _fixed(self) -> int:
        return self._headings + self._pinned

    @property
    def _room(self) -> int:
        return max(1, self.scrollable_content_region.height - self._fixed)

    def _row_at(self, y: int) -> int:
        return y - self._fixed + (self.scroll_offset.y if y >= self._fixed else 0)

    def _clamped(self, row: int) -> int:
        return max(-self._pinned, min(row, self.count - 1))

    def _reveal(self) -> None:
        top = max(0, min(self.cursor, max(self.scroll_offset.y, self.cursor - self._room + 1)))
        self.scroll_to(y=top, animate=False, immediate=True, force=True)


def _fitted(text: str, column: TableColumn) -> str:
    if (spare := column.width - cell_len(text)) < 0:
        return set_cell_size(text, column.width - 1) + "…"
    return " " * spare + text if column.align == ">" else text + " " * spare
