"""A folder as a source: its units, with the borders of adjacency.csv and the outlines."""

import shlex
from collections import defaultdict
from functools import partial
from pathlib import Path

from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.limits import MAX_UNITS
from mcpen.formats.sources.columns import Columns
from mcpen.formats.sources.folder import OUTLINES, table_file
from mcpen.formats.sources.origin import Figure, Origin, Rows, Survey, ordered
from mcpen.formats.sources.outlines import Outline, measure, read_outlines
from mcpen.formats.tabular.guessing import require
from mcpen.formats.tabular.headings import A, B
from mcpen.formats.tabular.ids import UnitIds, restore_zeros
from mcpen.formats.tabular.numbers import read_sizes
from mcpen.formats.tabular.read_table import read_table
from mcpen.formats.tabular.table import Column, Table
from mcpen.support.text import listed

# The units are in the headings, so that somebody's own `area` in km² stays an extra column.
AREA, PERIMETER, LENGTH = "area_m2", "perimeter_m", "length_m"
KIND, ADDED_LINK = "kind", "added link"

_MAX_BORDER_ROWS = 20 * MAX_UNITS
_SLACK = 1.001
"""Rounding may leave a unit's borders this much longer than its perimeter."""


def open_folder(folder: Path, columns: Columns, findings: Diagnostics) -> Origin:
    table = read_table(table_file(folder, "units"), columns.expected, findings)
    return Origin(table, partial(_survey, folder, findings))


def _survey(folder: Path, findings: Diagnostics, units: Table, ids: Column) -> Survey:
    adjacency, ends, outline_ids = None, [], []
    drawn: list[Outline | None] = []
    with findings.about(folder / "adjacency.csv"):
        table = read_table(table_file(folder, "adjacency"), [A, B], findings, _MAX_BORDER_ROWS)
        table = table.without_totals(require(table, A), findings, set(ids.cells))
        adjacency, ends = table, [require(table, A), require(table, B)]
    if (folder / OUTLINES).exists():
        with findings.about(folder / OUTLINES):
            column, drawn = read_outlines(folder / OUTLINES, ids.name, findings)
            outline_ids = [column]
    spellings = (cell for column in [*ends, *outline_ids] for cell in column.cells)
    survey = Survey(restore_zeros(ids.cells, spellings))
    known = UnitIds(survey.ids)
    row_of = {unit_id: row for row, unit_id in reversed(list(enumerate(survey.ids)))}
    outlines = {}
    for column in outline_ids:
        matched = known.match(column, findings)
        findings.add(column.duplicates(matched))
        outlines = {
            row_of[i]: shape for i, shape in zip(matched, drawn, strict=True) if i and shape
        }
    survey.figures = {row: Figure(o.area, None, o.text) for row, o in outlines.items()}
    _take_sizes(survey, units, AREA, findings)
    if adjacency:
        pairs = zip(*(known.match(end, findings) for end in ends), strict=True)
        rows = [ordered(row_of[a], row_of[b]) if a and b and a != b else None for a, b in pairs]
        _take_borders(survey, adjacency, rows)
        if units.has(PERIMETER) and adjacency.has(LENGTH):
            _take_sizes(survey, units, PERIMETER, findings)
            with findings.about(adjacency.path):
                _take_lengths(survey, adjacency.column(LENGTH), rows, findings)
                _check_perimeters(survey, units.column(PERIMETER), findings)
        elif outlines:
            _measure(survey, outlines, units.path, findings)
        elif units.has(PERIMETER):
            findings.notes.append(f"Left out perimeters, as {adjacency.path} has no {LENGTH}.")
    return survey


def _take_borders(survey: Survey, adjacency: Table, rows: list[Rows | None]) -> None:
    survey.borders = dict.fromkeys(filter(None, rows))
    if adjacency.has(KIND):
        kinds = zip(rows, adjacency.column(KIND).cells, strict=True)
        survey.links = {pair for pair, kind in kinds if pair and kind.lower() == ADDED_LINK}


def _take_sizes(survey: Survey, units: Table, heading: str, findings: Diagnostics) -> None:
    if not units.has(heading):
        return
    with findings.about(units.path):
        beside = [units.column(name) for name in (AREA, PERIMETER) if units.has(name)]
        for row, size in enumerate(read_sizes(units.column(heading), beside)):
            area, perimeter, outline = survey.figures.get(row, Figure())
            if size is not None:
                sizes = (size, perimeter) if heading == AREA else (area, size if area else None)
                survey.figures[row] = Figure(*sizes, outline)


def _take_lengths(
    survey: Survey, column: Column, rows: list[Rows | None], findings: Diagnostics
) -> None:
    lengths, first = read_sizes(column), dict[Rows, int]()
    if corners := [str(line) for line, own in zip(column.lines, lengths, strict=True) if own == 0]:
        findings.notes.append(
            f"{column.path}: borders of length 0 count like any other. If these are corners, "
            f"delete them: row {listed(corners)}."
        )
    for index, pair in enumerate(rows):
        if pair and lengths[index]:
            earlier = first.setdefault(pair, index)
            if lengths[earlier] != lengths[index]:
                fault = f"disagrees with row {column.lines[earlier]}, which has the same border"
                findings.add([column.error(index, fault, "Delete one of the two rows.")])
    survey.borders = (survey.borders or {}) | {pair: lengths[at] for pair, at in first.items()}


def _check_perimeters(survey: Survey, column: Column, findings: Diagnostics) -> None:
    totals: dict[int, float] = defaultdict(float)
    for pair, length in (survey.borders or {}).items():
        for row in pair:
            totals[row] += length or 0
    advice = f"Give {PERIMETER} and {LENGTH} in metres, measured on the same outlines."
    findings.add(
        column.error(row, f"is less than its borders, which add up to {totals[row]:,.0f}", advice)
        for row, figure in sorted(survey.figures.items())
        if figure.perimeter is not None and totals[row] > _SLACK * figure.perimeter
    )


def _measure(
    survey: Survey, outlines: dict[int, Outline], units: Path, findings: Diagnostics
) -> None:
    borders, path = survey.borders or {}, units.with_name(OUTLINES)
    if not (segments := measure(outlines, borders)):
        command = shlex.join(["mcpen", "import", str(path), "--join", str(units), "-o", "FOLDER"])
        findings.notes.append(
            f"Left out perimeters, and so Polsby-Popper, as neighbours in {path} do not share "
            f"their corner points. To measure them anyway: {command}"
        )
        return
    for pair in borders.keys() & segments.shared.keys():
        borders[pair] = round(segments.shared[pair], 3)
    for row, perimeter in segments.perimeters.items():
        survey.figures[row] = survey.figures[row]._replace(perimeter=round(perimeter, 3))
