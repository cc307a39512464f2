"""Sheets as Rich tables."""

from rich import box
from rich.table import Table
from rich.text import Text

from mcpen.sheet import Sheet
from mcpen.text import printable


def rich_table(sheet: Sheet) -> Table:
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
