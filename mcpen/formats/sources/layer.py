"""A GIS layer of outlines as a source. Its features need not be one for each unit."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal, InvalidOperation

import shapely

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.geo.geography import Geography
from mcpen.formats.geo.layers import Layer
from mcpen.formats.geo.measure import measure_layer
from mcpen.formats.geo.repair import is_polygon
from mcpen.formats.sources.columns import Columns
from mcpen.formats.sources.opened import OpenedSource
from mcpen.formats.tabular import headings
from mcpen.formats.tabular.guessing import find_column
from mcpen.formats.tabular.headings import Field, heading_key
from mcpen.formats.tabular.rows import Row, cell_of
from mcpen.formats.tabular.table import Column, Table
from mcpen.support.text import counted, listed

_CODE = Field("code", (r".*(code|fips|fp)\d*",))
"""Headings such as ZIPCODE and COUNTYFP20, whose numbers are no counts."""


def open_layer(layer: Layer, columns: Columns, diagnostics: Diagnostics) -> OpenedSource:
    """Open a layer, without the features that have neither an outline nor people."""
    features = _Features(layer, columns, diagnostics)
    return OpenedSource(
        features.drop_empty(layer.table),
        features.measure,
        has_centroids=True,
        merge_parts=features.merge_parts,
        drop_empty=features.drop_empty,
    )


class _Features:
    """A layer's features on their way to being units. A row's line is its feature's number."""

    def __init__(self, layer: Layer, columns: Columns, diagnostics: Diagnostics) -> None:
        self._layer = layer._replace(shapes=layer.shapes.copy())
        self._columns, self._diagnostics = columns, diagnostics
        self._population = headings.POPULATION.choosing(columns.population)

    def measure(self, table: Table, ids: Column) -> Geography:
        """Derive the units' geography from their outlines."""
        needs_centroids = not (self._columns.x or self._columns.y)
        return measure_layer(self._layer, ids, self._diagnostics, needs_centroids=needs_centroids)

    def drop_empty(self, table: Table) -> Table:
        """Drop the features that have no outline, where they are known to have no people either."""
        drawn = is_polygon(self._layer.shapes)
        people = _find(table.joined or table, self._population) or _find(table, self._population)
        ids = _find(table, headings.ID.choosing(self._columns.id))

        def is_empty(at: int) -> bool:
            if drawn[table.rows[at].line - 1]:
                return False
            if people:
                return not people.cells[at] or _number(people.cells[at]) == 0
            return not (ids.cells[at] if ids else any(table.rows[at].cells))

        empty = set(filter(is_empty, range(len(table.rows))))
        if not empty or len(empty) == len(table.rows):
            return table
        names = _find(table, headings.NAME.choosing(self._columns.name))
        named = [_describe(at, table, ids, names) for at in sorted(empty)]
        self._diagnostics.note(
            f"Left out {counted(len(empty), 'feature')} with no outline and no people: "
            f"{listed(named, most=5)}."
        )
        return _only(table, [at for at in range(len(table.rows)) if at not in empty])

    def merge_parts(self, table: Table, ids: Column) -> Table:
        """Make one unit of the features that share an id, unless they differ in what they are.

        Those that differ stay, to be reported as duplicates.
        """
        groups: dict[str, list[int]] = {}
        for at, unit_id in enumerate(ids.cells):
            groups.setdefault(unit_id, []).append(at)
        repeated = {unit_id: group for unit_id, group in groups.items() if unit_id and group[1:]}
        if not repeated:
            return table
        labels, counts = self._kinds(table, ids)
        people = _find(table, self._population)
        rows: dict[int, Row] = dict(enumerate(table.rows))
        merged: dict[bool, list[str]] = {False: [], True: []}
        for unit_id, group in repeated.items():
            if any(len({column.cells[at] for at in group} - {""}) > 1 for column in labels):
                continue
            inhabited = [at for at in group if people and _number(people.cells[at])]
            adds_up = bool(people and len({people.cells[at] for at in inhabited}) > 1)
            parts = [rows.pop(at) for at in group]
            first = table.rows[(inhabited or group)[0]]
            rows[group[0]] = _added(first, parts, counts) if adds_up else first
            shapes = self._layer.shapes[[part.line - 1 for part in parts]]
            if (drawn := is_polygon(shapes)).any():
                polygons = shapely.get_parts(shapes[drawn])
                self._layer.shapes[first.line - 1] = shapely.geometrycollections(polygons)
            merged[adds_up].append(unit_id)
        for adds_up, unit_ids in merged.items():
            how = "adding up their people" if adds_up else "counting the people they repeat once"
            if unit_ids:
                self._diagnostics.note(
                    f"Merged the features that share an id into {counted(len(unit_ids), 'unit')}, "
                    f"{how}: {listed(unit_ids, most=5)}."
                )
        return replace(table, rows=[rows[at] for at in sorted(rows)])

    def _kinds(self, table: Table, ids: Column) -> tuple[list[Column], list[int]]:
        """List the columns that a unit's parts must agree on, and the positions of counts."""
        asked = self._columns
        chosen = headings.NAME.choosing(asked.name), headings.REGION.choosing(asked.region)
        described = (*chosen, headings.SPLIT.choosing(asked.split), Field("", chosen=asked.current))
        placed = headings.X.choosing(asked.x), headings.Y.choosing(asked.y)
        districts = headings.DISTRICT, headings.OFFICIAL_DISTRICT, headings.SEATS
        kept = (headings.ID.choosing(ids.name), _CODE, *placed, *districts)
        labels, counts = [], []
        for position, column in enumerate(map(table.at, range(len(table.header)))):
            key, cells = heading_key(column.name), set(column.cells)
            is_text = any(cell and _number(cell) is None for cell in cells)
            # A key of the features, such as a GlobalID, says nothing of units.
            is_feature_key = key.endswith("id") and len(cells) == len(column.cells)
            if _matches(key, described) or (is_text and not is_feature_key):
                labels.append(column)
            elif not is_text and not _matches(key, kept) and not _is_code(column):
                counts.append(position)
        return labels, counts


def _find(table: Table, field: Field) -> Column | None:
    with suppress(InputError):  # It is reported when the columns are chosen.
        return find_column(table, field)
    return None


def _matches(key: str, fields: tuple[Field, ...]) -> bool:
    return bool(key) and any(field.pattern.fullmatch(key) for field in fields)


def _is_code(column: Column) -> bool:
    """Say whether a column of digits has leading zeros, as no count does."""
    return any(cell.isdigit() and cell[0] == "0" and len(cell) > 1 for cell in column.cells)


def _number(cell: str) -> Decimal | None:
    with suppress(InvalidOperation):
        if (number := Decimal(cell)).is_finite() and number.adjusted() < 18:
            return number
    return None


def _added(first: Row, parts: list[Row], counts: list[int]) -> Row:
    """Add up the parts' counts, in a copy of the first row."""
    cells = list(first.cells)
    for position in counts:
        if any(part.cells[position] for part in parts):
            total = sum(_number(part.cells[position]) or 0 for part in parts)
            cells[position] = cell_of(float(total))
    return Row(first.line, cells)


def _describe(at: int, table: Table, ids: Column | None, names: Column | None) -> str:
    unit_id = (ids and ids.cells[at]) or f"feature {table.rows[at].line}"
    return f"{names.cells[at]} ({unit_id})" if names and names.cells[at] else unit_id


def _only(table: Table, positions: list[int]) -> Table:
    joined = table.joined and _only(table.joined, positions)
    return replace(table, rows=[table.rows[at] for at in positions], joined=joined)
