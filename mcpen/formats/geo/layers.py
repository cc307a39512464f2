"""Reading the features of a shapefile, a GeoPackage, GeoJSON or TopoJSON."""

import codecs
import json
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, quoted
from mcpen.formats.geo.archives import SHAPEFILE_PARTS, incomplete_shapefile
from mcpen.formats.geo.dbf_text import RAW, decoded_columns
from mcpen.formats.geo.layer_names import named_layer
from mcpen.formats.geo.records import feature_table, record_table
from mcpen.formats.limits import check_count, first_bytes, reading
from mcpen.formats.tabular.files import file_names
from mcpen.formats.tabular.table import Table

Shapes = NDArray[Any]
"""An array of shapely geometries."""

EXPORT_AGAIN = "Export the layer again from your GIS."

# GDAL goes by contents, not by names, and some of its other formats fetch from elsewhere.
_SHAPEFILE_MAGIC, _GEOPACKAGE_MAGIC = b"\0\0\x27\x0a", b"SQLite format 3\0"
_NOT_OUTLINES = ("Point", "LineString")
_SAMPLE = 50
"""The number of features that tell whether a layer has outlines."""


class Layer(NamedTuple):
    """A vector layer: its attribute table, its geometries, and its coordinate system's name."""

    table: Table
    shapes: Shapes
    """None for a feature without a readable one."""
    crs: str | None


def geojson_layer(path: Path, document: Any, features: list[dict[str, Any]]) -> Layer:
    """Make a layer of a parsed document's features."""
    shapes = parse_shapes([feature.get("geometry") for feature in features])
    match document:
        case {"crs": {"properties": {"name": str(crs)}}}:
            return Layer(feature_table(path, features), shapes, crs)
        case {"spatialReference": {"latestWkid": int(code)} | {"wkid": int(code)}}:
            authority = "EPSG" if code < 2**15 else "ESRI"
            return Layer(feature_table(path, features), shapes, f"{authority}:{code}")
    return Layer(feature_table(path, features), shapes, None)


def parse_shapes(geometries: list[Any]) -> Shapes:
    """Convert GeoJSON geometries, or Esri's rings, to shapes. An unreadable one gives None."""
    shapes = np.full(len(geometries), None, object)
    for at, geometry in enumerate(geometries):
        # These parsers fail in many ways. The last one closes open rings.
        with suppress(Exception), warnings.catch_warnings(action="ignore"):
            if "rings" in geometry:
                shapes[at] = _esri_polygon(geometry["rings"])
            else:
                shape = shapely.from_geojson(json.dumps(geometry), on_invalid="ignore")
                shapes[at] = shapely.geometry.shape(geometry) if shape is None else shape
    return shapes


def _esri_polygon(rings: list[Any]) -> Any:
    """Build a shape from rings in any order, where each ring inside another is a hole in it."""
    shape: Any = shapely.Polygon()
    for ring in rings:
        part = shapely.make_valid(shapely.Polygon([point[:2] for point in ring]))
        shape = shapely.symmetric_difference(shape, part)
    return shape


def read_layer(path: Path, diagnostics: Diagnostics, layer: str | None = None) -> Layer:
    """Read a shapefile, or a GeoPackage's layer of outlines. `layer` names one of several."""
    import pyogrio  # Slow to import, and GeoJSON does without it.

    parts = _parts(path)
    options = {"encoding": RAW} if ".dbf" in parts else {}
    with _plainly_named(path, parts) as plain, warnings.catch_warnings(action="ignore"):
        try:
            name = _choose_layer(path, plain, layer)
            info = pyogrio.read_info(plain, layer=name, force_feature_count=True, **options)
            check_count(path, info["features"], "feature")
            meta, keys, wkb, values = pyogrio.raw.read(
                plain, name, force_2d=True, datetime_as_string=True, return_fids=True, **options
            )
            shapes = shapely.from_wkb(wkb, on_invalid="fix")
        except InputError:
            raise
        except Exception as error:  # pyogrio fails in many ways on a damaged file.
            cause = f"Cannot read {path}: {quoted(str(error).replace(plain, path.name))}."
            raise InputError(cause, EXPORT_AGAIN) from None
    columns = dict(zip(meta["fields"], (column.tolist() for column in values), strict=True))
    if info["fid_column"]:  # A GeoPackage keeps its key apart from the other columns.
        columns.setdefault(info["fid_column"], keys.tolist())
    if ".dbf" in parts:
        columns = decoded_columns(path, parts, columns, diagnostics)
    records = [{key: cells[at] for key, cells in columns.items()} for at in range(len(keys))]
    return Layer(record_table(path, records, "feature"), shapes, meta["crs"])


def _parts(path: Path) -> dict[str, Path]:
    """Find a layer's files by suffix, in any letter case, and check that they are whole."""
    suffix = path.suffix.lower()
    if not first_bytes(path).startswith(
        _SHAPEFILE_MAGIC if suffix == ".shp" else _GEOPACKAGE_MAGIC
    ):
        raise InputError(f"{path} is not what its name says, or is damaged.", EXPORT_AGAIN)
    parts = {suffix: path}
    if suffix != ".shp":
        return parts
    beside = [path.with_name(name) for name in file_names(path.parent)]
    for file in sorted(beside, key=lambda file: file.stem != path.stem):
        if file.stem.lower() == path.stem.lower() and file.suffix.lower() in SHAPEFILE_PARTS:
            parts.setdefault(file.suffix.lower(), file)
    for needed in (".dbf", ".shx"):
        if needed not in parts:
            raise incomplete_shapefile(path, path.with_suffix(needed).name)
    for file in parts.values():
        first_bytes(file)
    return parts


@contextmanager
def _plainly_named(path: Path, parts: dict[str, Path]) -> Iterator[str]:
    """Link the files under a plain name. GDAL reads `!` and the like in a path as syntax."""
    with TemporaryDirectory(prefix="mcpen-") as folder:
        for suffix, file in parts.items():
            if suffix == ".cpg":  # The text is decoded afterwards.
                continue
            link = Path(folder, f"layer{suffix}")
            with reading(file):
                if suffix == ".prj":  # pyogrio fails on a name in a legacy encoding.
                    text = file.read_bytes().removeprefix(codecs.BOM_UTF8)
                    link.write_bytes(text.decode(errors="replace").encode())
                    continue
                try:
                    link.symlink_to(file.absolute())
                except OSError:  # Windows lets few users make links.
                    shutil.copyfile(file, link)
        yield str(Path(folder, f"layer{path.suffix.lower()}"))


def _choose_layer(path: Path, plain: str, chosen: str | None) -> str:
    """Choose the layer that the user named, or else the only one with outlines."""
    import pyogrio

    layers: list[list[str]] = pyogrio.list_layers(plain).tolist()
    names = [name for name, kind in layers if kind and not any(k in kind for k in _NOT_OUTLINES)]
    if len(names) > 1:  # A layer may be empty, or not declare its kind.
        samples = (
            pyogrio.raw.read(plain, name, columns=[], max_features=_SAMPLE) for name in names
        )
        shapes = [shapely.from_wkb(wkb, on_invalid="fix") for _, _, wkb, _ in samples]
        names = [n for n, s in zip(names, shapes, strict=True) if 2 in shapely.get_dimensions(s)]
    return named_layer(path, names, chosen)
