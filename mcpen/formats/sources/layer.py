"""A GIS layer of outlines as a source: a shapefile, a GeoPackage or GeoJSON."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.sources.opened import OpenedSource
from mcpen.formats.tabular.records import JSON_SUFFIXES, features_of

LAYER_SUFFIXES = (".shp", ".zip", ".gpkg")


def open_outlines(
    path: Path, document: Any, diagnostics: Diagnostics, *, needs_centroids: bool
) -> OpenedSource:
    """Open a layer, if the geo extra is installed. `document` is the parsed file, if JSON."""
    features = features_of(path, document) if path.suffix.lower() in JSON_SUFFIXES else None
    if not all(map(find_spec, ("shapely", "pyogrio", "pyproj"))):
        raise InputError(
            f"Reading the outlines in {path} needs mcpen's geo extra.",
            "Install it with `pip install 'mcpen[geo]'`; in a checkout, `pip install '.[geo]'`. "
            "After pipx, use `pipx inject mcpen shapely pyogrio pyproj`.",
        )
    from mcpen.formats.geo.layers import geojson_layer, read_layer
    from mcpen.formats.geo.measure import measure_layer

    layer = read_layer(path) if features is None else geojson_layer(path, document, features)
    return OpenedSource(
        layer.table,
        lambda _, ids: measure_layer(layer, ids, diagnostics, needs_centroids=needs_centroids),
        has_centroids=True,
    )
