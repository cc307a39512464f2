"""Opening a map's file of any kind: a graph, or a layer of outlines."""

from __future__ import annotations

from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.geo.archives import unpacked
from mcpen.formats.geo.graphs import GRAPH_SUFFIXES, DualGraph, is_graph, json_graph, read_graph
from mcpen.formats.geo.records import JSON_SUFFIXES, features_of, load_json
from mcpen.formats.geo.topojson import topology_features

if TYPE_CHECKING:
    from mcpen.formats.geo.layers import Layer

LAYER_SUFFIXES = (".shp", ".gpkg")
MAP_SUFFIXES = (*LAYER_SUFFIXES, ".geojson", ".topojson", ".json", *GRAPH_SUFFIXES)
"""In the order in which they are sought in a zip file."""


def read_map(path: Path, diagnostics: Diagnostics, layer: str | None = None) -> DualGraph | Layer:
    """Read a graph or a layer, which may be in a zip file or compressed.

    `layer` chooses in a GeoPackage or TopoJSON. Other files have only one.
    """
    with unpacked(path, MAP_SUFFIXES, diagnostics) as file:
        found = _read(file, diagnostics, layer)
    return found._replace(table=replace(found.table, path=path))


def _read(path: Path, diagnostics: Diagnostics, layer: str | None) -> DualGraph | Layer:
    if path.suffix.lower() in GRAPH_SUFFIXES:
        return read_graph(path)
    if path.suffix.lower() not in JSON_SUFFIXES:
        require_geo_extra(path)
        from mcpen.formats.geo.layers import read_layer

        return read_layer(path, diagnostics, layer if path.suffix.lower() == ".gpkg" else None)
    document = load_json(path, diagnostics)
    if is_graph(document):
        return json_graph(path, document)
    return json_layer(path, document, json_features(path, document, diagnostics.notes, layer))


def json_layer(path: Path, document: Any, features: list[dict[str, Any]]) -> Layer:
    """Make a layer of a document's features, if the geo extra is installed."""
    require_geo_extra(path)
    from mcpen.formats.geo.layers import geojson_layer

    return geojson_layer(path, document, features)


def json_features(
    path: Path, document: Any, notes: list[str], layer: str | None = None
) -> list[dict[str, Any]]:
    """List the features of a GeoJSON or TopoJSON document."""
    if isinstance(document, dict) and document.get("type") == "Topology":
        return topology_features(path, document, notes, layer)
    return features_of(path, document)


def has_geo_extra() -> bool:
    """Say whether the libraries that read and measure outlines are installed."""
    return all(map(find_spec, ("shapely", "pyogrio", "pyproj")))


def require_geo_extra(path: Path) -> None:
    """Refuse to go on with this file of outlines without the geo extra."""
    if not has_geo_extra():
        raise InputError(
            f"Reading the outlines in {path} needs mcpen's geo extra.",
            "Install it with `pip install 'mcpen[geo]'`; in a checkout, `pip install '.[geo]'`. "
            "After pipx, use `pipx inject mcpen shapely pyogrio pyproj`.",
        )
