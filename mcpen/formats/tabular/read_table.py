"""Finding the table in a text file or a workbook: its header, and the rows under it."""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, FileError, quoted
from mcpen.formats.limits import MAX_UNITS, check_count
from mcpen.formats.tabular.headings import Field
from mcpen.formats.tabular.rows import OPENING_LINES, Row, read_text_rows
from mcpen.formats.tabular.table import Table
from mcpen.formats.tabular.workbook import is_workbook, read_sheet_rows


def read_table(
    path: Path,
    fields: Sequence[Field],
    diagnostics: Diagnostics,
    max_rows: int = MAX_UNITS,
    is_data: Callable[[Row], bool] | None = None,
) -> Table:
    """Read the table whose header best matches the fields.

    `is_data` recognises a row of data, and makes the header optional. With no header, the fields
    name the columns in order.
    """
    workbook = is_workbook(path)
    if workbook:
        rows = read_sheet_rows(path, fields, max_rows)
    else:
        rows = read_text_rows(path, fields, max_rows, diagnostics)
    names = [field.name for field in fields]
    if not rows:
        raise InputError(f"{path} is empty.", f"It needs the columns {', '.join(names)}.")
    scores = []
    for row in rows[:OPENING_LINES]:
        if is_data and row.filled > 1 and is_data(row):
            scores.append(row.header_score(()))
            break
        scores.append(row.header_score(fields))
    start = scores.index(max(scores))
    width = max(len(row.cells) for row in rows[start:])
    if is_data and not scores[start][1]:
        header, body = [*names, *[""] * width][:width], rows[start:]
    else:
        header, body = rows[start].cells, _without_repeats(rows[start], rows[start + 1 :])
    check_count(path, len(body), "row", max_rows)
    table = Table(path, header, body)
    if not workbook:  # There, a value cannot slip into the next column.
        _check_widths(table, diagnostics)
    return table


def _without_repeats(header: Row, rows: list[Row]) -> list[Row]:
    """Drop the copies of the header that joining two files leaves behind."""
    # A header such as `a,b` could just as well be data: a border between units a and b.
    if all(len(cell) <= 1 for cell in header.cells):
        return rows
    return [row for row in rows if row.cells != header.cells]


def _check_widths(table: Table, diagnostics: Diagnostics) -> None:
    """Refuse a row with a cell too many, since its values may lie under the wrong headings."""
    named = len(table.header)
    widths = Counter(len(row.cells) for row in table.rows)
    usual = max(widths, key=widths.__getitem__, default=0)
    for row in table.rows:
        if any(row.cells[named:]) or len(row.cells) > max(named, usual):
            cause = (
                f"{table.path}, row {row.line}: {len(row.cells)} cells lie under "
                f"{named} headings: {quoted(' | '.join(row.cells))}."
            )
            advice = (
                'Put quotes around a value that holds the delimiter, as in "172,372", '
                "or add the missing heading."
            )
            diagnostics.reject_row(FileError(cause, advice, table.path, row.line))
