"""Sheets as Rich tables."""

from rich import box
from rich.cells import cell_len
from rich.table import Table
from rich.text import Text

from mcpen.render.table import TextTable
from mcpen.support.text import printable

_MAX_RICH_ROWS = 400
_NARROWEST_TEXT = 14


def rich_table(sheet: TextTable) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading, align in zip(sheet.columns, sheet.align, strict=True):
        # On a narrow screen, words wrap; a number is never cut.
        figures = align == ">"
        table.add_column(
            Text(printable(heading)),
            justify="right" if figures else "left",
            no_wrap=figures,
            overflow="fold",
        )
    for row in sheet.rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    return table


def wraps_into(sheet: TextTable, width: int) -> bool:
    """Whether Rich can lay it out quickly, and without cutting a number."""
    if len(sheet.rows) > _MAX_RICH_ROWS:
        return False
    pairs = zip(_widths(_cells(sheet)), sheet.align, strict=True)
    return (
        sum(2 + (own if align == ">" else min(own, _NARROWEST_TEXT)) for own, align in pairs) - 2
        <= width
    )


def plain_lines(sheet: TextTable) -> list[str]:
    """One line a row, however long."""
    rows = _cells(sheet)
    widths, lines = _widths(rows), []
    for row in rows:
        cells = zip(row, widths, sheet.align, strict=True)
        lines.append(
            "  ".join(
                f"{cell:{align}{width + len(cell) - cell_len(cell)}}"
                for cell, width, align in cells
            ).rstrip()
        )
    return [lines[0], "─" * (sum(widths) + 2 * len(widths) - 2), *lines[1:]]


def _cells(sheet: TextTable) -> list[list[str]]:
    return [list(map(printable, row)) for row in (sheet.columns, *sheet.rows)]


def _widths(rows: list[list[str]]) -> list[int]:
    return [max(1, *map(cell_len, column)) for column in zip(*rows, strict=True)]
