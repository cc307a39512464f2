"""Reading a plan's file, whichever form it has."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, quoted
from mcpen.formats.geo.archives import unpacked
from mcpen.formats.geo.graphs import DualGraph, is_graph, json_graph
from mcpen.formats.geo.map_files import MAP_SUFFIXES, json_features, json_layer, read_map
from mcpen.formats.geo.records import JSON_SUFFIXES, feature_table, load_json
from mcpen.formats.limits import MAX_UNITS
from mcpen.formats.plans.blocks import (
    begins_with_unit,
    containing_units,
    gather_blocks,
    has_census_blocks,
)
from mcpen.formats.plans.districtr import assignment_table
from mcpen.formats.plans.labels import district_seats, proposal_of, read_labels
from mcpen.formats.plans.outlines import lay_over
from mcpen.formats.tabular.guessing import check_names, find_column, find_id_column, guess_column
from mcpen.formats.tabular.headings import (
    DISTRICT,
    ID,
    NAME,
    OFFICIAL_DISTRICT,
    POPULATION,
    SEATS,
    heading_key,
)
from mcpen.formats.tabular.ids import UnitIds
from mcpen.formats.tabular.numberings import find_unit_column
from mcpen.formats.tabular.read_table import read_rows, table_of
from mcpen.formats.tabular.rows import Row
from mcpen.formats.tabular.table import Column, Table
from mcpen.formats.tabular.totals import without_totals
from mcpen.model.instance import Instance
from mcpen.model.plan import Proposal

if TYPE_CHECKING:
    from mcpen.formats.geo.layers import Layer

_SUFFIXES = (".shp", ".gpkg", ".csv", ".tsv", ".xlsx", *MAP_SUFFIXES, ".txt")
"""In the order in which they are sought in a zip file."""
_MAX_BLOCKS = 10 * MAX_UNITS


class _PlanFile(NamedTuple):
    """The table of a plan's file and, if it has shapes, the step that reads them."""

    table: Table
    read_layer: Callable[[], Layer] | None = None


def read_proposal(
    path: Path,
    instance: Instance,
    parent: Diagnostics | None = None,
    read_outlines: Callable[[], Mapping[str, str]] | None = None,
) -> Proposal:
    """Read a plan by unit, by a finer unit or as outlines. A unit may be in no district.

    `read_outlines` gives the units' outlines, where the instance was loaded without them.
    """
    known, parent = UnitIds.of(instance), parent or Diagnostics()
    with unpacked(path, _SUFFIXES, parent) as file, parent.nested() as diagnostics:
        table, read_layer = _open(file, instance, diagnostics)
        if read_layer and not _lists_units(table, known):
            own = {unit.id: unit.outline for unit in instance.units if unit.outline}
            if outlines := read_outlines() if read_outlines else own:
                return _by_outline(read_layer(), instance, outlines, diagnostics)
            if not any(map(known.count_in, table.columns)) and not _block_column(table, known):
                raise InputError(
                    f"{file} has no column of the units' ids, which are {known.examples}, and "
                    f"{instance.name} has no outlines to lay its shapes over.",
                    "Give the plan by unit, or solve from a file of the units' outlines.",
                )
        return _by_id(table, instance, known, diagnostics)


def _open(path: Path, instance: Instance, diagnostics: Diagnostics) -> _PlanFile:
    if path.suffix.lower() in JSON_SUFFIXES:
        document = load_json(path, diagnostics)
        if table := assignment_table(path, document):
            return _PlanFile(table)
        if is_graph(document):
            return _PlanFile(json_graph(path, document).table)
        features = json_features(path, document, diagnostics.notes)
        has_shapes = any(feature.get("geometry") for feature in features)
        read_layer = partial(json_layer, path, document, features) if has_shapes else None
        return _PlanFile(feature_table(path, features), read_layer)
    if path.suffix.lower() not in MAP_SUFFIXES:
        return _PlanFile(_plan_table(path, instance, diagnostics))
    found = read_map(path, diagnostics)
    if isinstance(found, DualGraph):
        return _PlanFile(found.table)
    return _PlanFile(found.table, lambda: found)


def _lists_units(table: Table, known: UnitIds) -> bool:
    """Say whether a layer's features are units, and not districts whose numbers look like ids."""
    if all(map(table.has, (ID.name, DISTRICT.name, SEATS.name, "region"))):  # As mcpen exports it.
        return True
    try:
        ids = find_id_column(table, known, ID, _district_headings(table))
        if 2 * known.count_in(ids) <= len(table.rows):
            return False
        if len(table.rows) >= len(known.known):
            return True
        districts = _district_column(table, ids, Diagnostics())
    except InputError:
        return False
    # Districts may be in several features, but then the two columns change together.
    return len(set(districts.cells)) < len(set(ids.cells)) and not _only_numbers_rows(ids)


def _only_numbers_rows(ids: Column) -> bool:
    return any(ids.cells == [str(line - shift) for line in ids.lines] for shift in (0, 1))


def _by_outline(
    layer: Layer, instance: Instance, outlines: Mapping[str, str], diagnostics: Diagnostics
) -> Proposal:
    table = layer.table
    column = _feature_labels(table, diagnostics)
    labels = read_labels(column, (), instance, diagnostics)
    assignment = lay_over(layer, labels, instance, outlines, diagnostics)
    return proposal_of(assignment, _seats(table, labels))


def _feature_labels(table: Table, diagnostics: Diagnostics) -> Column:
    """Find what names each district's outline. If nothing does, they are numbered."""
    for field in (DISTRICT, OFFICIAL_DISTRICT, NAME, ID):
        with suppress(InputError):  # An ambiguous one is passed over.
            column = find_column(table, field)
            if column and any(column.cells):
                if field is not DISTRICT:
                    diagnostics.note(f"{table.path}: took {quoted(column.name)} for the district.")
                return column
    lines = [row.line for row in table.rows]
    return Column(table.path, DISTRICT.name, list(map(str, lines)), lines, table.noun)


def _by_id(table: Table, instance: Instance, known: UnitIds, diagnostics: Diagnostics) -> Proposal:
    if by_block := _block_column(table, known):
        ids, unit_ids = by_block
        diagnostics.add(ids.duplicates(ids.cells))
        labels = read_labels(_district_column(table, ids, diagnostics), (), instance, diagnostics)
        assignment = gather_blocks(table, unit_ids, labels, instance, diagnostics)
    else:
        ids, known = find_unit_column(table, instance, diagnostics, _district_headings(table))
        table = without_totals(table, ids, known.known, diagnostics)
        ids = table.column(ids.name)
        unit_ids = known.match(ids, Diagnostics())
        column = _district_column(table, ids, diagnostics)
        labels = read_labels(column, unit_ids, instance, diagnostics)
        # An unknown id in no district, such as a lake that the map leaves out, does no harm.
        known.match(ids.only([row for row, label in enumerate(labels) if label]), diagnostics)
        check_names(table, ids, unit_ids, known, diagnostics)
        diagnostics.add(ids.duplicates(unit_ids))
        assignment = {unit: label for unit, label in zip(unit_ids, labels, strict=True) if unit}
    if not any(labels):
        raise InputError(f"{table.path} puts no unit in a district.", "Add rows of id,district.")
    return proposal_of(assignment, _seats(table, labels))


def _seats(table: Table, labels: list[str]) -> dict[str, int] | None:
    assigned = [row for row, label in enumerate(labels) if label]
    if (column := find_column(table, SEATS)) and any(column.only(assigned).cells):
        return district_seats([labels[row] for row in assigned], column.only(assigned))
    return None


def _block_column(table: Table, known: UnitIds) -> tuple[Column, list[str | None]] | None:
    """Find a column of ids that extend the units', with the unit of each row."""
    columns = table.columns
    if any(2 * known.count_in(column) > len(table.rows) for column in columns):
        return None
    for column in columns:
        if 2 * len(set(column.cells)) > len(table.rows) and (
            units := containing_units(column, known)
        ):
            return column, units
    if any(map(has_census_blocks, columns)) and not any(
        2 * known.count_in(column) > len(known.known) for column in columns
    ):
        raise InputError(
            f"{table.path} is by census block, but its ids do not begin with those of the units, "
            f"which are {known.examples}.",
            "Blocks can be gathered into block groups, tracts or counties, by their GEOID. For "
            "precincts, give the plan by precinct, or as the districts' outlines.",
        )
    return None


def _plan_table(path: Path, instance: Instance, diagnostics: Diagnostics) -> Table:
    fields, known = [ID, DISTRICT, SEATS], UnitIds.of(instance)

    def is_data(row: Row) -> bool:
        has_id = known.candidates(row.cells[0]) or begins_with_unit(row.cells[0], known)
        has_number = any(row.cells[0] in numbers for numbers in instance.numberings.values())
        return bool(has_id or has_number) and row.count_fields(fields) < 2

    rows = read_rows(path, fields, diagnostics, _MAX_BLOCKS)
    table = table_of(path, rows, fields, diagnostics, _MAX_BLOCKS, is_data)
    if len(table.rows) < 2:
        return table
    first, *rest = table.rows
    start = rows.index(first)
    has_header = any(row.filled > 1 and row.count_fields(fields) for row in rows[:start])
    if has_header or is_data(first) or not _is_header(first, rest, known):
        return table
    return table_of(path, rows[start:], (), diagnostics, _MAX_BLOCKS, has_counts=False)


def _is_header(first: Row, rest: list[Row], known: UnitIds) -> bool:
    """Say whether a row is of headings that mcpen does not know: words that no other row has."""
    words = {cell for cell in first.cells if cell}
    if any(known.candidates(word) or not any(map(str.isalpha, word)) for word in words):
        return False
    # `E99,North` may be a mistyped unit, which is a fault to report.
    may_be_unit = len(first.cells) == 2 and any(map(str.isdecimal, first.cells[0]))
    return not may_be_unit and all(words.isdisjoint(row.cells) for row in rest)


def _district_column(table: Table, ids: Column, diagnostics: Diagnostics) -> Column:
    """Find the district column.

    In a table of two columns it is the other one, unless that is plainly a name or a count.
    """
    others = [column for column in table.columns if column.name != ids.name]
    if len(others) == 1 and not any(
        field.pattern.fullmatch(heading_key(others[0].name)) for field in (NAME, POPULATION, SEATS)
    ):
        return table.column(others[0].name)
    if column := find_column(table, DISTRICT):
        return column
    with suppress(InputError):  # The error below lists the columns.
        if column := guess_column(table, OFFICIAL_DISTRICT):
            diagnostics.note(f"{table.path}: took {quoted(column.name)} for the district.")
            return column
    raise table.missing_column_error(DISTRICT.name, DISTRICT.flag)


def _district_headings(table: Table) -> list[str]:
    """List the columns that describe districts, whose numbers may look like units' ids."""
    return [column.name for field in (DISTRICT, SEATS) if (column := find_column(table, field))]
