"""Reading the features of a shapefile, a zipped shapefile, a GeoPackage or GeoJSON."""

import json
import warnings
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from mcpen.errors import InputError
from mcpen.formats.diagnostics import quoted
from mcpen.formats.limits import check_count, check_unpacked_size, first_bytes, reading
from mcpen.formats.tabular.records import feature_table, record_table
from mcpen.formats.tabular.table import Table
from mcpen.support.text import listed

Shapes = NDArray[Any]
"""An array of shapely geometries."""

EXPORT_AGAIN = "Export the layer again from your GIS."

# GDAL goes by contents, not by names, and some of its other formats fetch from elsewhere.
_SHAPEFILE_MAGIC, _GEOPACKAGE_MAGIC = b"\0\0\x27\x0a", b"SQLite format 3\0"
_NOT_OUTLINES = ("Point", "LineString")


class Layer(NamedTuple):
    """A vector layer: its attribute table, its geometries, and its coordinate system's name."""

    table: Table
    shapes: Shapes
    """None for a feature without a readable one."""
    crs: str | None


def geojson_layer(path: Path, document: Any, features: list[dict[str, Any]]) -> Layer:
    """Make a layer of a parsed GeoJSON document."""
    texts = np.array([json.dumps(feature.get("geometry")) for feature in features], object)
    shapes = shapely.from_geojson(texts, on_invalid="ignore")
    for at in np.flatnonzero(shapely.is_missing(shapes)):
        with suppress(Exception):  # This parser closes open rings, but fails in many ways.
            shapes[at] = shapely.geometry.shape(features[at]["geometry"])
    match document:
        case {"crs": {"properties": {"name": str(crs)}}}:
            return Layer(feature_table(path, features), shapes, crs)
    return Layer(feature_table(path, features), shapes, None)


def read_layer(path: Path) -> Layer:
    """Read the one polygon layer of a shapefile, a zipped shapefile or a GeoPackage."""
    import pyogrio  # Slow to import, and GeoJSON does without it.

    gdal_path = _gdal_path(path)
    try:
        with warnings.catch_warnings(action="ignore"):  # About shapes that are repaired later.
            name = _only_layer(path, pyogrio.list_layers(gdal_path).tolist())
            info = pyogrio.read_info(gdal_path, layer=name, force_feature_count=True)
            check_count(path, info["features"], "feature")
            meta, keys, wkb, values = pyogrio.raw.read(
                gdal_path, layer=name, force_2d=True, datetime_as_string=True, return_fids=True
            )
    except (RuntimeError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {quoted(error)}.", EXPORT_AGAIN) from None
    columns = dict(zip(meta["fields"], (column.tolist() for column in values), strict=True))
    if info["fid_column"]:  # A GeoPackage keeps its key apart from the other columns.
        columns.setdefault(info["fid_column"], keys.tolist())
    if meta["encoding"] == "ISO-8859-1":
        columns = {_recoded(k): list(map(_recoded, cells)) for k, cells in columns.items()}
    records = [{key: cells[at] for key, cells in columns.items()} for at in range(len(keys))]
    shapes = shapely.from_wkb(wkb, on_invalid="fix")
    return Layer(record_table(path, records, "feature"), shapes, meta["crs"])


def _gdal_path(path: Path) -> str:
    """Check that the files are whole and within the limits, and give the path for GDAL."""
    suffix, start = path.suffix.lower(), first_bytes(path)
    if suffix == ".zip":
        return f"/vsizip/{{{path.absolute()}}}/{_zipped_shapefile(path)}"
    if not start.startswith(_SHAPEFILE_MAGIC if suffix == ".shp" else _GEOPACKAGE_MAGIC):
        raise InputError(f"{path} is not what its name says, or is damaged.", EXPORT_AGAIN)
    if suffix == ".shp":
        for ending in (".dbf", ".shx"):
            options = path.with_suffix(ending), path.with_suffix(ending.upper())
            if not (found := [option for option in options if option.exists()]):
                raise _incomplete(path, options[0].name)
            first_bytes(found[0])
    return str(path.absolute())


def _zipped_shapefile(path: Path) -> str:
    """Name the one complete shapefile in a zip file."""
    try:
        with reading(path), zipfile.ZipFile(path) as archive:
            check_unpacked_size(path, archive)
            names = [name for name in archive.namelist() if not Path(name).name.startswith(".")]
            found = [name for name in names if name.lower().endswith(".shp")]
            if len(found) != 1:
                held = f"the shapefiles {listed(found)}" if found else "no shapefile"
                raise InputError(f"{path} holds {held}.", "Unzip it, and name the file to read.")
            for part in (found[0][:-3] + ending for ending in ("dbf", "shx")):
                if part.lower() not in map(str.lower, names):
                    raise _incomplete(path, part)
            with archive.open(found[0]) as member:
                if member.read(len(_SHAPEFILE_MAGIC)) == _SHAPEFILE_MAGIC:
                    return found[0]
    except (zipfile.BadZipFile, zlib.error, RuntimeError, ValueError, EOFError):
        pass
    raise InputError(f"{path} is damaged, locked or not a zip file.", "Fetch or zip it again.")


def _incomplete(path: Path, part: str) -> InputError:
    return InputError(
        f"{path} lacks its {part}.", "A shapefile needs its .shp, .shx, .dbf and .prj together."
    )


def _only_layer(path: Path, layers: list[list[str]]) -> str:
    names = [name for name, kind in layers if kind and not any(k in kind for k in _NOT_OUTLINES)]
    if not names:
        raise InputError(f"{path} has no layer of polygons.", "Give a file of the units' outlines.")
    if len(names) > 1:
        raise InputError(
            f"{path} has several layers of outlines: {listed(list(map(quoted, names)))}.",
            "Save the units' layer alone, as with `ogr2ogr units.gpkg FILE LAYER`.",
        )
    return names[0]


def _recoded(value: Any) -> Any:
    """Decode text again as UTF-8 or Windows-1252, where GDAL assumed Latin-1 for want of a .cpg."""
    if isinstance(value, str) and not value.isascii():
        for encoding in ("utf-8", "cp1252"):
            with suppress(UnicodeError):
                return value.encode("latin-1").decode(encoding)
    return value
