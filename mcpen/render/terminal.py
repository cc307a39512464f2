"""Text tables laid out for a terminal: by Rich, or as plain lines."""

from rich import box
from rich.cells import cell_len
from rich.table import Table
from rich.text import Text

from mcpen.render.table import TextTable
from mcpen.support.text import printable

_MAX_RICH_ROWS = 400
_NARROWEST_TEXT = 14
_LONGEST_WHOLE_WORD = 30


def rich_table(text_table: TextTable) -> Table:
    """Make a Rich table in which no cell is read as markup."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading, align in zip(text_table.columns, text_table.align, strict=True):
        # On a narrow screen, words wrap; a number is never cut.
        figures = align == ">"
        table.add_column(
            Text(printable(heading)),
            justify="right" if figures else "left",
            no_wrap=figures,
            overflow="fold",
        )
    for row in text_table.rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    return table


def wraps_into(text_table: TextTable, width: int) -> bool:
    """Tell whether Rich can lay the table out quickly, and without cutting a number."""
    if len(text_table.rows) > _MAX_RICH_ROWS:
        return False
    return sum(2 + needed for needed in _least_widths(text_table)) - 2 <= width


def split_to_fit(text_table: TextTable, width: int) -> list[TextTable]:
    """Deal a wide table's columns out to narrower tables, which each start with its first."""
    if len(text_table.rows) > _MAX_RICH_ROWS:
        return [text_table]
    widths, groups = _least_widths(text_table), [[0]]
    for at in range(1, len(widths)):
        if len(groups[-1]) > 1 and sum(2 + widths[c] for c in groups[-1]) + widths[at] > width:
            groups.append([0])
        groups[-1].append(at)
    return [text_table.with_columns(group) for group in groups]


def _least_widths(text_table: TextTable) -> list[int]:
    """Give the width that each column needs, if its text wraps between words."""
    rows, least = _cells(text_table), []
    columns = zip(zip(*rows, strict=True), _widths(rows), text_table.align, strict=True)
    for cells, full, align in columns:
        word = max(map(cell_len, " ".join(cells).split()), default=1)
        wrapped = max(_NARROWEST_TEXT, min(word, _LONGEST_WHOLE_WORD))
        least.append(full if align == ">" else min(full, wrapped))
    return least


def plain_lines(text_table: TextTable) -> list[str]:
    """Lay the table out with one line a row, however long."""
    rows = _cells(text_table)
    widths, lines = _widths(rows), []
    for row in rows:
        cells = zip(row, widths, text_table.align, strict=True)
        lines.append(
            "  ".join(
                f"{cell:{align}{width + len(cell) - cell_len(cell)}}"
                for cell, width, align in cells
            ).rstrip()
        )
    return [lines[0], "─" * (sum(widths) + 2 * len(widths) - 2), *lines[1:]]


def _cells(text_table: TextTable) -> list[list[str]]:
    return [list(map(printable, row)) for row in (text_table.columns, *text_table.rows)]


def _widths(rows: list[list[str]]) -> list[int]:
    return [max(1, *map(cell_len, column)) for column in zip(*rows, strict=True)]
