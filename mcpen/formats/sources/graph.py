"""A dual graph as a source."""

import math
import statistics
from dataclasses import replace
from functools import partial
from typing import Any

from mcpen.formats.diagnostics import Diagnostics, FileError, quoted
from mcpen.formats.geo.geography import Geography, RowPair, UnitShape, ordered
from mcpen.formats.geo.graphs import WRITE_AGAIN, DualGraph
from mcpen.formats.geo.map_files import has_geo_extra
from mcpen.formats.sources.opened import OpenedSource, has_coordinates
from mcpen.formats.tabular.table import Column, Table

_CENSUS_YEARS = ("", "10", "20")
_AREA_TOLERANCE = 0.02
_POSITION = {"pos.x": "x", "pos.y": "y"}
_LAYOUT_RADIUS = 1.5
"""NetworkX's layouts for drawing lie within this of the origin."""


def open_graph(graph: DualGraph, diagnostics: Diagnostics) -> OpenedSource:
    """Open a graph. Without columns of coordinates, its nodes' `geometry` or `pos` gives them."""
    table = graph.table
    if not has_coordinates(table):
        if all(_has_outline(node) for node in graph.nodes) and has_geo_extra():
            return OpenedSource(table, partial(_measure, graph, diagnostics), has_centroids=True)
        if _has_positions(graph.nodes):
            table = replace(table, header=[_POSITION.get(name, name) for name in table.header])
            diagnostics.note(f"{table.path}: took the nodes' `pos` for their x and y.")
    return OpenedSource(table, partial(_read_geography, graph, diagnostics))


def _has_outline(node: dict[str, Any]) -> bool:
    geometry = node.get("geometry")
    return isinstance(geometry, dict) and geometry.get("type") in ("Polygon", "MultiPolygon")


def _has_positions(nodes: list[dict[str, Any]]) -> bool:
    """Say whether every node has a `pos`, and they are not a mere layout for drawing."""
    try:
        return bool(max(max(map(abs, node["pos"])) for node in nodes) > _LAYOUT_RADIUS)
    except (LookupError, TypeError, ValueError):
        return False


def _measure(graph: DualGraph, diagnostics: Diagnostics, table: Table, ids: Column) -> Geography:
    """Measure the nodes' outlines. The edges still say which units are neighbours."""
    from mcpen.formats.geo.layers import Layer, parse_shapes
    from mcpen.formats.geo.measure import measure_layer

    layer = Layer(table, parse_shapes([node["geometry"] for node in graph.nodes]), graph.crs)
    measured = measure_layer(layer, ids, diagnostics, needs_centroids=True)
    lengths = measured.borders or {}
    borders = {pair: lengths.get(pair) for pair in _borders(graph, ids, diagnostics)}
    return replace(measured, borders=borders, gaps=[])


def _borders(
    graph: DualGraph, ids: Column, diagnostics: Diagnostics
) -> dict[RowPair, float | None]:
    """Make a border of each edge, whatever its direction, with its `shared_perim`."""
    keys = replace(ids, name="id", cells=[graph.keys[line - 1] for line in ids.lines])
    if ids.cells != keys.cells:
        diagnostics.add(keys.duplicates(keys.cells))
    row_of = {key: row for row, key in enumerate(keys.cells)}
    all_keys = set(graph.keys)
    borders: dict[RowPair, float | None] = {}
    for a, b, edge in graph.edges:
        if a in row_of and b in row_of:
            if a != b:
                borders[ordered(row_of[a], row_of[b])] = _size(edge, "shared_perim") or None
        elif unknown := [end for end in (a, b) if end not in all_keys]:
            fault = f"has the neighbour {quoted(unknown[0])}, which is the id of no node"
            if (row := row_of.get(a, row_of.get(b))) is not None:
                diagnostics.add([ids.error(row, fault, WRITE_AGAIN)])
            else:
                cause = f"{ids.path} joins {quoted(a)} to {quoted(b)}, but has no such nodes."
                diagnostics.add([FileError(cause, WRITE_AGAIN, ids.path)])
    return borders


def _read_geography(
    graph: DualGraph, diagnostics: Diagnostics, table: Table, ids: Column
) -> Geography:
    nodes = [graph.nodes[line - 1] for line in ids.lines]
    borders = _borders(graph, ids, diagnostics)
    if _is_in_metres(nodes) and any(borders.values()):
        return Geography(ids.cells, borders, shapes=_unit_shapes(nodes, borders))
    if any(borders.values()):
        diagnostics.notes.append(
            "Left out the graph's areas and lengths, as they may not be in metres. "
            "For Polsby-Popper and drawn maps, read the outlines instead."
        )
    return Geography(ids.cells, dict.fromkeys(borders))


def _size(record: dict[str, Any], key: str) -> float:
    """Read an area or a length to three decimals; 0 where there is no valid value."""
    value = record.get(key)
    return round(float(value), 3) if isinstance(value, int | float) and 0 < value < 1e16 else 0.0


def _is_in_metres(nodes: list[dict[str, Any]]) -> bool:
    """Say whether the graph's sizes are in metres, as the US census's areas in m² can prove."""
    for year in _CENSUS_YEARS:
        ratios = [
            _size(node, "area") / (_size(node, f"ALAND{year}") + _size(node, f"AWATER{year}"))
            for node in nodes
            if _size(node, f"ALAND{year}")
        ]
        if ratios and abs(statistics.median(ratios) - 1) < _AREA_TOLERANCE:
            # Without the outer edge, perimeters would fall short.
            return any(_size(node, "boundary_perim") for node in nodes)
    return False


def _unit_shapes(
    nodes: list[dict[str, Any]], borders: dict[RowPair, float | None]
) -> dict[int, UnitShape]:
    sides = [[_size(node, "boundary_perim")] for node in nodes]
    for pair, length in borders.items():
        for row in pair:
            sides[row].append(length or 0)
    return {
        row: UnitShape(area, round(math.fsum(sides[row]), 3))
        for row, node in enumerate(nodes)
        if (area := _size(node, "area"))
    }
