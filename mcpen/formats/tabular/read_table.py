"""Finding the table in a text file or a workbook: its header, and the rows under it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import count
from operator import eq
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, FileError, quoted
from mcpen.formats.limits import MAX_UNITS, check_count, check_shape
from mcpen.formats.tabular.counts import NONE, UNKNOWN
from mcpen.formats.tabular.delimited import read_text_rows
from mcpen.formats.tabular.headings import Field
from mcpen.formats.tabular.numbers import is_number
from mcpen.formats.tabular.rows import OPENING_LINES, Row, UnsavedFormula
from mcpen.formats.tabular.table import Table
from mcpen.formats.tabular.workbook import is_workbook, read_sheet_rows

_ROW_NAMES = "row_names"
_SAMPLE_ROWS = 20
_RULED_LINE = re.compile("[-=_+:]+")
_CODE_FENCE = "```"
_LABEL = re.compile(r"^Geography$|!!|^#[a-z]")  # data.census.gov's labels, and HXL's tags.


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
    rows = read_rows(path, fields, diagnostics, max_rows)
    return table_of(path, rows, fields, diagnostics, max_rows, is_data)


def read_rows(
    path: Path, fields: Sequence[Field], diagnostics: Diagnostics, max_rows: int
) -> list[Row]:
    """Read the rows that are not blank, from a text file or a workbook."""
    if is_workbook(path):
        return read_sheet_rows(path, fields, max_rows)
    rows = read_text_rows(path, fields, max_rows, diagnostics)
    return [row for row in rows if not row.cells[0].startswith(_CODE_FENCE)]


def table_of(
    path: Path,
    rows: list[Row],
    fields: Sequence[Field],
    diagnostics: Diagnostics,
    max_rows: int = MAX_UNITS,
    is_data: Callable[[Row], bool] | None = None,
    *,
    has_counts: bool = True,
) -> Table:
    """Find the table among a file's rows, as `read_table` does.

    Only in a table that `has_counts` can words above numbers be a second header.
    """
    rows = [row for row in rows if not _RULED_LINE.fullmatch("".join(row.cells))]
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
        header = _with_row_names(header, body)
        if (
            has_counts
            and body
            and not (is_data and is_data(body[0]))
            and _is_second_header(body, fields)
        ):
            diagnostics.note(f"{path}: skipped row {body[0].line}, as a second row of headings.")
            below = [*body[0].cells, *[""] * len(header)]
            header, body = [name or below[at] for at, name in enumerate(header)], body[1:]
    check_count(path, len(body), "row", max_rows)
    check_shape(path, len(body), len(header))
    table = Table(path, header, body)
    if not is_workbook(path):  # There, a value cannot slip into the next column.
        _check_widths(table, diagnostics)
    return table


def _with_row_names(header: list[str], body: list[Row]) -> list[str]:
    """Head the first column that R and pandas leave unnamed, where it holds more than a count."""
    firsts = [row.cells[0] for row in body]
    is_count = any(all(map(eq, firsts, map(str, count(n)))) for n in (0, 1))
    if (
        is_count
        and len(body) > 2
        and all(len(r.cells) == len(header) + 1 and r.cells[-1] for r in body)
    ):
        return ["", *header]  # R's write.table has no cell for it in the header.
    if not header[0] and not is_count and all(firsts) and len(set(firsts)) == len(firsts):
        return [_ROW_NAMES, *header[1:]]
    return header


def _is_second_header(body: list[Row], fields: Sequence[Field]) -> bool:
    """Say whether the first row describes the columns, with words where the rest have numbers."""
    first, *rest = body[:_SAMPLE_ROWS]
    over_numbers = [
        cell
        for at, cell in enumerate(first.cells)
        if cell and 2 * sum(is_number(r.cells[at]) for r in rest if at < len(r.cells)) > len(rest)
    ]
    if not all(
        any(map(str.isalpha, c))
        and not (
            is_number(c)
            or UNKNOWN.fullmatch(c)
            or NONE.fullmatch(c)
            or isinstance(c, UnsavedFormula)
        )
        for c in over_numbers
    ):
        return False
    is_labelled = any(map(_LABEL.search, first.cells)) or first.count_fields(fields) > 0
    return len(over_numbers) > 1 or (is_labelled and bool(over_numbers))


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
    if max(widths, default=0) <= named:
        return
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
