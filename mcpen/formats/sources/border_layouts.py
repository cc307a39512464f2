"""Turning a list of borders, in any of its usual layouts, into a table with a border in each row.

The layouts are pairs, a unit followed by its neighbours, a matrix, and GeoDa's GAL and GWT.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, FileError, quoted
from mcpen.formats.limits import MAX_UNITS, check_count
from mcpen.formats.sources.all_pairs import NO_BORDER, only_neighbours
from mcpen.formats.tabular.counts import NONE, UNKNOWN
from mcpen.formats.tabular.guessing import require_column
from mcpen.formats.tabular.headings import A, B
from mcpen.formats.tabular.identifiers import counts_rows, is_row_number
from mcpen.formats.tabular.ids import UnitIds
from mcpen.formats.tabular.read_table import table_of
from mcpen.formats.tabular.rows import OPENING_LINES, Row
from mcpen.formats.tabular.table import Column, Table
from mcpen.formats.tabular.totals import without_totals
from mcpen.support.text import counted

MAX_BORDER_ROWS = 20 * MAX_UNITS

_ITEM = re.compile(r"""[^\s,;|:\[\](){}'"]+""")
_YES = re.compile(r"[\d.,]+(e[-+]?\d+)?|true|yes|x", re.IGNORECASE)


def mentioned_values(rows: Sequence[Row]) -> set[str]:
    """Gather all that may be a unit's id, whatever the layout."""
    cells = {cell for row in rows for cell in row.cells}
    return cells.union(*(_ITEM.findall(cell) for cell in cells if not cell.isalnum()))


def border_table(path: Path, rows: list[Row], ids: list[str], diagnostics: Diagnostics) -> Table:
    """Make a table whose columns `a` and `b` hold the two units of each border."""
    known = UnitIds(ids)
    borders = _matrix(path, rows, ids, known, diagnostics)
    if borders is None and (
        not rows or any(r.count_fields([A, B]) == 2 for r in rows[:OPENING_LINES])
    ):
        table = table_of(path, rows, [A, B], diagnostics, MAX_BORDER_ROWS, has_counts=False)
        table = without_totals(table, require_column(table, A), known.known, diagnostics)
        if not _is_ragged_list(table, known):
            ends = [require_column(table, field) for field in (A, B)]
            return only_neighbours(table, ends, len(ids), diagnostics)
    if borders is None:
        check_count(path, sum(row.filled for row in rows), "value", 3 * MAX_BORDER_ROWS)
        borders = _gal(path, rows, diagnostics)
    if borders is None:
        borders = _pairs_or_lists(path, rows, known, diagnostics)
    check_count(path, len(borders), "border", MAX_BORDER_ROWS)
    return Table(path, [A.name, B.name], borders)


def _is_ragged_list(table: Table, known: UnitIds) -> bool:
    """Say whether the second unit of a pair is in fact a list of them."""
    cells = require_column(table, B).cells[:OPENING_LINES]
    return 2 * sum(len(_items(cell, known)) > 1 for cell in cells) > len(cells)


def _matrix(
    path: Path, rows: list[Row], ids: list[str], known: UnitIds, diagnostics: Diagnostics
) -> list[Row] | None:
    """Read a square matrix, in which any number but 0 is a border; None if it is not one."""
    size = len(ids)
    if size < 3 or not size <= len(rows) <= size + OPENING_LINES:
        return None
    body, header = rows[-size:], rows[-size - 1].cells if len(rows) > size else []
    if max(len(row.cells) for row in [*body, Row(0, header)]) < size:
        return None
    side = [row.cells[0] for row in body]
    has_side = _are_all_units(side, known) or max(len(row.cells) for row in body) > size
    grid = [[*row.cells[has_side:], *[""] * size][:size] for row in body]
    values = {cell for line in grid for cell in line}
    is_grid = all(NO_BORDER.fullmatch(cell) or _YES.fullmatch(cell) for cell in values)
    if not is_grid:
        return None
    # R puts an X before a heading that starts with a digit.
    top = [cell if known.candidates(cell) else cell.removeprefix("X") for cell in header if cell][
        -size:
    ]
    labels = [names for names in (side, top) if _are_all_units(names, known)]
    edges = {
        (i, j)
        for i, line in enumerate(grid)
        for j, c in enumerate(line)
        if not NO_BORDER.fullmatch(c)
    }
    # Lists of numbered neighbours may look square too.
    is_plain = len(values) <= 3 or all((i, i) not in edges for i in range(size))
    if len(labels) < 2 and not (is_plain and all((j, i) in edges for i, j in edges)):
        return None
    if size > 4 and len(edges) >= size * (size - 1):
        cause = f"{path} is a matrix in which every unit borders every other, as if of distances."
        raise FileError(cause, "Give 1 for neighbours, and 0 for the rest.", path)
    order = "" if labels else " It names no units, so they were taken in the order of their table."
    diagnostics.note(f"{path}: read as a matrix, in which all but 0 is a border.{order}")
    down, across = (labels[0], labels[-1]) if labels else (ids, ids)
    return [Row(body[i].line, [down[i], across[j]]) for i, j in sorted(edges)]


def _are_all_units(cells: Sequence[str], known: UnitIds) -> bool:
    found = {units[0] for cell in cells if (units := known.candidates(cell))}
    return len(found) == len(cells) == len(known.known)


def _gal(path: Path, rows: list[Row], diagnostics: Diagnostics) -> list[Row] | None:
    """Read GAL: a count of units, then lines of `unit count` and of neighbours; else None."""
    lines = (Row(row.line, " ".join(row.cells).split()) for row in rows)
    first, borders, units = next(lines).cells, [], 0
    for row in lines:
        if len(row.cells) != 2 or not row.cells[1].isdecimal():
            return None
        unit, count = row.cells
        found = next(lines, Row(0, [])) if count != "0" else Row(0, [])
        if str(len(found.cells)) != count:
            return None
        borders += [Row(found.line, [unit, other]) for other in found.cells]
        units += 1
    if not units or (first[:1] != [str(units)] and first[:2] != ["0", str(units)]):
        return None
    diagnostics.note(f"{path}: read as a GAL file of neighbours.")
    return borders


def _pairs_or_lists(
    path: Path, rows: list[Row], known: UnitIds, diagnostics: Diagnostics
) -> list[Row]:
    """Read pairs under any headings or none, or else rows of a unit and its neighbours."""
    rows = [_spread(row, known) for row in rows]
    start = next((at for at, row in enumerate(rows[:OPENING_LINES]) if _is_data(row, known)), None)
    if start is None:
        raise InputError(
            f"{path} has no row that names two units. Their ids are {known.examples}.",
            "Give a border in each row, under the headings a,b.",
        )
    header, body = rows[start - 1].cells if start else [], rows[start:]
    width = max(len(row.cells) for row in body)
    table = Table(path, [*header, *[""] * width][:width], body)
    columns = [table.at(position) for position in range(min(width, OPENING_LINES))]
    ends = [
        at
        for at, column in enumerate(columns)
        if _holds_units(column, known, is_first=not at and start > 0)
    ]
    if (len(ends) < 2 and width < 2) or not ends:
        raise FileError(
            f"{path} has no two columns of the units' ids, which are {known.examples}.",
            "Give a border in each row, under the headings a,b.",
            path,
        )
    firsts = columns[ends[0]].cells
    repeats = len(set(firsts)) < len(firsts)
    is_even = len({len(row.cells) for row in body}) == 1
    if len(ends) > 1 and (
        (repeats and is_even)
        or (len(ends) == 2 and all(columns[ends[1]].cells) and (is_even or header))
    ):
        a, b = sorted(sorted(ends, key=lambda at: -known.count_in(columns[at]))[:2])
        if header and (columns[a].name or columns[b].name):
            diagnostics.note(
                f"{path}: read borders from {quoted(columns[a].name)} to {quoted(columns[b].name)}."
            )
        kept = only_neighbours(table, [columns[a], columns[b]], len(known.known), diagnostics)
        return [
            Row(line, cells)
            for line, *cells in zip(
                kept.at(a).lines, kept.at(a).cells, kept.at(b).cells, strict=True
            )
        ]
    diagnostics.note(
        f"{path}: read {counted(len(body), 'row')} as a unit followed by its neighbours."
    )
    return list(_neighbour_lists(columns, body, ends, known))


def _neighbour_lists(
    columns: list[Column], rows: list[Row], ends: list[int], known: UnitIds
) -> Iterator[Row]:
    """Yield a border for each neighbour. Names, or a count of the neighbours, may come between."""
    first = ends[0]
    start = next((at for at in ends[1:]), first + 1)
    lists = [
        [c for c in row.cells[start:] if known.candidates(c) or not _is_padding(c)] for row in rows
    ]
    if all(items[:1] == [str(len(items) - 1)] for items in lists if items):
        lists = [items[1:] for items in lists]
    for unit, row, items in zip(columns[first].cells, rows, lists, strict=True):
        yield from (Row(row.line, [unit, other]) for other in items)


def _is_padding(cell: str) -> bool:
    return bool(NO_BORDER.fullmatch(cell) or NONE.fullmatch(cell) or UNKNOWN.fullmatch(cell))


def _spread(row: Row, known: UnitIds) -> Row:
    """Give each unit of a list in one cell, such as `[102, 104]`, a cell of its own."""
    return Row(row.line, [item for cell in row.cells for item in _items(cell, known)])


def _items(cell: str, known: UnitIds) -> list[str]:
    if not cell or known.candidates(cell):
        return [cell]
    text = cell.removeprefix("c(")  # R's vectors.
    for items in (
        [part.strip(" '\"[]()") for part in re.split("[,;|]", text)],
        _ITEM.findall(text),
    ):
        if 2 * sum(bool(known.candidates(item)) for item in items) > len(items):
            return items
    return [cell if any(map(str.isalnum, cell)) else ""]


def _is_data(row: Row, known: UnitIds) -> bool:
    """Tell a row of units from a title or a header, GWT's `0 6 map id` and pandas' `,0,1` too."""
    cells = row.cells
    is_numbered = len(cells) > 2 and cells == ["", *map(str, range(len(cells) - 1))]
    is_gwt = (
        len(cells) == 4 and cells[:2] == ["0", str(len(known.known))] and not cells[2].isdecimal()
    )
    return len(cells) > 1 and any(map(known.candidates, cells)) and not (is_numbered or is_gwt)


def _holds_units(column: Column, known: UnitIds, *, is_first: bool) -> bool:
    cells = [cell for cell in column.cells if known.candidates(cell) or not _is_padding(cell)]
    is_index = is_row_number(column) or (is_first and not column.name and counts_rows(column))
    return not is_index and 2 * sum(bool(known.candidates(cell)) for cell in cells) > len(cells)
