"""A dual graph as a source: NetworkX's adjacency JSON, as GerryChain writes it."""

import math
import statistics
from functools import partial
from pathlib import Path
from typing import Any

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, quoted
from mcpen.formats.geo.geography import Geography, RowPair, UnitShape, ordered
from mcpen.formats.limits import check_count
from mcpen.formats.sources.opened import OpenedSource
from mcpen.formats.tabular.records import record_table
from mcpen.formats.tabular.rows import cell_of
from mcpen.formats.tabular.table import Column, Table

_WRITE_AGAIN = "Write it with GerryChain's Graph.to_json, or with networkx.adjacency_data."
_CENSUS_YEARS = ("", "10", "20")
_AREA_TOLERANCE = 0.02


def open_graph(path: Path, document: dict[str, Any], diagnostics: Diagnostics) -> OpenedSource:
    """Check a graph's structure, and make a table of its nodes' attributes."""
    nodes, adjacency = document.get("nodes"), document.get("adjacency")
    if not (
        _is_list_of_nodes(nodes)
        and isinstance(adjacency, list)
        and len(adjacency) == len(document["nodes"])
        and all(map(_is_list_of_nodes, adjacency))
    ):
        raise InputError(
            f"{path} needs `nodes`, each with an `id`, and an `adjacency` list for each of them.",
            _WRITE_AGAIN,
        )
    check_count(path, len(adjacency), "node")
    return OpenedSource(
        record_table(path, document["nodes"], "node"),
        partial(_read_geography, document, diagnostics),
    )


def _is_list_of_nodes(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(v, dict) and "id" in v for v in value)


def _key(node: dict[str, Any]) -> str:
    """Give a node's id as text. A grid's nodes have lists for ids."""
    return cell_of(node["id"]) or str(node["id"])


def _read_geography(
    document: dict[str, Any], diagnostics: Diagnostics, table: Table, ids: Column
) -> Geography:
    nodes = [document["nodes"][line - 1] for line in ids.lines]
    keys = Column(table.path, "id", list(map(_key, nodes)), ids.lines, table.noun)
    if ids.name != keys.name:
        diagnostics.add(keys.duplicates(keys.cells))
    row_of = {key: row for row, key in enumerate(keys.cells)}
    borders: dict[RowPair, float | None] = {}
    for row, line in enumerate(ids.lines):
        for edge in document["adjacency"][line - 1]:
            other = row_of.get(_key(edge))
            if other is None:
                fault = f"has the neighbour {quoted(edge['id'])}, which is the id of no node"
                diagnostics.add([ids.error(row, fault, _WRITE_AGAIN)])
            elif other != row:
                borders[ordered(row, other)] = _size(edge, "shared_perim") or None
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
