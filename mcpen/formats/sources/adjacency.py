"""A folder as a source: its units, with the borders of adjacency.csv and the outlines."""

import shlex
from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.geo.geography import Geography, RowPair, UnitShape, ordered
from mcpen.formats.geo.outlines import Outline, measure_outlines, read_outlines
from mcpen.formats.sources.all_pairs import corner_note
from mcpen.formats.sources.border_layouts import (
    MAX_BORDER_ROWS,
    border_table,
    mentioned_values,
)
from mcpen.formats.sources.columns import Columns
from mcpen.formats.sources.folder import OUTLINES, borders_file, table_file
from mcpen.formats.sources.opened import OpenedSource
from mcpen.formats.tabular.guessing import require_column
from mcpen.formats.tabular.headings import A, B
from mcpen.formats.tabular.ids import UnitIds, restore_zeros
from mcpen.formats.tabular.numbers import read_sizes
from mcpen.formats.tabular.read_table import read_rows, read_table
from mcpen.formats.tabular.rows import Row
from mcpen.formats.tabular.table import Column, Table

# The units are in the headings, so that a user's `area` in km² stays an extra column.
AREA, PERIMETER, LENGTH = "area_m2", "perimeter_m", "length_m"
KIND, ADDED_LINK = "kind", "added link"

_PERIMETER_TOLERANCE = 1.001
"""Rounding may leave a unit's borders this much longer than its perimeter."""


def open_folder(folder: Path, columns: Columns, diagnostics: Diagnostics) -> OpenedSource:
    """Open a folder by reading its table of units."""
    table = read_table(table_file(folder, "units"), columns.expected, diagnostics)

    @cache
    def border_rows() -> list[Row]:
        return read_rows(borders_file(folder), [A, B], diagnostics, MAX_BORDER_ROWS)

    @cache
    def references() -> set[str]:
        try:
            return mentioned_values(border_rows())
        except InputError:  # It is recorded when the borders are read.
            return set()

    read_geography = partial(_read_geography, folder, border_rows, diagnostics)
    return OpenedSource(table, read_geography, references=references)


def _read_geography(
    folder: Path,
    border_rows: Callable[[], list[Row]],
    diagnostics: Diagnostics,
    units: Table,
    ids: Column,
) -> Geography:
    """Read the borders and outlines. Sizes given in the tables win over measured ones."""
    adjacency, ends, outline_ids = None, [], []
    parsed: list[Outline | None] = []
    with diagnostics.about(folder / "adjacency.csv"):
        table = border_table(borders_file(folder), border_rows(), ids.cells, diagnostics)
        adjacency, ends = table, [require_column(table, A), require_column(table, B)]
    if (folder / OUTLINES).exists():
        with diagnostics.about(folder / OUTLINES):
            column, parsed = read_outlines(folder / OUTLINES, ids.name, diagnostics)
            outline_ids = [column]
    spellings = (cell for column in [*ends, *outline_ids] for cell in column.cells)
    geography = Geography(restore_zeros(ids.cells, spellings))
    known = UnitIds(geography.ids)
    row_of = {unit_id: row for row, unit_id in reversed(list(enumerate(geography.ids)))}
    outlines = {}
    for column in outline_ids:
        matched = known.match(column, diagnostics)
        diagnostics.add(column.duplicates(matched))
        outlines = {
            row_of[i]: shape for i, shape in zip(matched, parsed, strict=True) if i and shape
        }
    geography.shapes = {row: UnitShape(o.area, None, o.text) for row, o in outlines.items()}
    _read_sizes(geography, units, AREA, diagnostics)
    if adjacency:
        is_exact = all(known.known.issuperset(end.cells) for end in ends)
        units_at = (end.cells if is_exact else known.match(end, diagnostics) for end in ends)
        pairs = zip(*units_at, strict=True)
        rows = [ordered(row_of[a], row_of[b]) if a and b and a != b else None for a, b in pairs]
        _read_borders(geography, adjacency, rows)
        if units.has(PERIMETER) and adjacency.has(LENGTH):
            _read_sizes(geography, units, PERIMETER, diagnostics)
            with diagnostics.about(adjacency.path):
                _read_lengths(geography, adjacency.column(LENGTH), rows, diagnostics)
                _check_perimeters(geography, units.column(PERIMETER), diagnostics)
        elif outlines:
            _measure(geography, outlines, units.path, diagnostics)
        elif units.has(PERIMETER):
            diagnostics.notes.append(f"Left out perimeters, as {adjacency.path} has no {LENGTH}.")
    return geography


def _read_borders(geography: Geography, adjacency: Table, rows: list[RowPair | None]) -> None:
    geography.borders = dict.fromkeys(filter(None, rows))
    if adjacency.has(KIND):
        kinds = zip(rows, adjacency.column(KIND).cells, strict=True)
        geography.links = {pair for pair, kind in kinds if pair and kind.lower() == ADDED_LINK}


def _read_sizes(geography: Geography, units: Table, heading: str, diagnostics: Diagnostics) -> None:
    if not units.has(heading):
        return
    with diagnostics.about(units.path):
        siblings = [units.column(name) for name in (AREA, PERIMETER) if units.has(name)]
        for row, size in enumerate(read_sizes(units.column(heading), siblings)):
            area, perimeter, outline = geography.shapes.get(row, UnitShape())
            if size is not None:
                sizes = (size, perimeter) if heading == AREA else (area, size if area else None)
                geography.shapes[row] = UnitShape(*sizes, outline)


def _read_lengths(
    geography: Geography, column: Column, rows: list[RowPair | None], diagnostics: Diagnostics
) -> None:
    lengths, first = read_sizes(column), dict[RowPair, int]()
    if corners := [
        str(line) for line, length in zip(column.lines, lengths, strict=True) if length == 0
    ]:
        diagnostics.note(corner_note(column.path, corners))
    for index, pair in enumerate(rows):
        if pair and lengths[index]:
            earlier = first.setdefault(pair, index)
            if lengths[earlier] != lengths[index]:
                fault = f"disagrees with row {column.lines[earlier]}, which has the same border"
                diagnostics.add([column.error(index, fault, "Delete one of the two rows.")])
    geography.borders = (geography.borders or {}) | {
        pair: lengths[at] for pair, at in first.items()
    }


def _check_perimeters(geography: Geography, column: Column, diagnostics: Diagnostics) -> None:
    """Record a fault for each unit whose borders add up to more than its perimeter."""
    totals: dict[int, float] = defaultdict(float)
    for pair, length in (geography.borders or {}).items():
        for row in pair:
            totals[row] += length or 0
    advice = f"Give {PERIMETER} and {LENGTH} in metres, measured on the same outlines."
    diagnostics.add(
        column.error(row, f"is less than its borders, which add up to {totals[row]:,.0f}", advice)
        for row, shape in sorted(geography.shapes.items())
        if shape.perimeter is not None and totals[row] > _PERIMETER_TOLERANCE * shape.perimeter
    )


def _measure(
    geography: Geography, outlines: dict[int, Outline], units: Path, diagnostics: Diagnostics
) -> None:
    """Take perimeters and border lengths from the outlines, or note why that cannot be done."""
    borders, path = geography.borders or {}, units.with_name(OUTLINES)
    if not (segments := measure_outlines(outlines, borders)):
        command = shlex.join(["mcpen", "import", str(path), "--join", str(units), "-o", "FOLDER"])
        diagnostics.notes.append(
            f"Left out perimeters, and so Polsby-Popper, as neighbours in {path} do not share "
            f"their corner points. To measure them anyway: {command}"
        )
        return
    for pair in borders.keys() & segments.shared.keys():
        borders[pair] = round(segments.shared[pair], 3)
    for row, perimeter in segments.perimeters.items():
        geography.shapes[row] = geography.shapes[row]._replace(perimeter=round(perimeter, 3))
