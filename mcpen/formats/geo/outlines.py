"""Reading a folder's outlines.geojson, and measuring it without the geo extra."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import filterfalse
from pathlib import Path
from typing import Any

from mcpen.formats.diagnostics import Diagnostics, quoted
from mcpen.formats.geo.ellipsoid import Ring, polygon_area, side_lengths
from mcpen.formats.geo.geography import RowPair
from mcpen.formats.geo.records import feature_table, features_of, load_json
from mcpen.formats.geo.segments import Segments
from mcpen.formats.tabular.guessing import require_column
from mcpen.formats.tabular.headings import ID, Field
from mcpen.formats.tabular.table import Column
from mcpen.support.text import listed

_FEATURE_ID = Field(ID.name, ID.aliases)
_EXPORT_AGAIN = "Export the outlines again as GeoJSON, in longitude and latitude (EPSG:4326)."
_MAX_MISALIGNED = 0.05
"""The share of borders that may fail to line up. Real maps have a few, at rivers and coasts."""
_NEAR = 0.001
"""Degrees; about 100 m."""


@dataclass(frozen=True)
class Outline:
    """A GeoJSON Polygon or MultiPolygon, in longitude and latitude."""

    geometry: Mapping[str, Any]

    @property
    def polygons(self) -> list[list[Ring]]:
        coordinates = self.geometry["coordinates"]
        return [coordinates] if self.geometry["type"] == "Polygon" else list(coordinates)

    @property
    def text(self) -> str:
        """Write the geometry as compact GeoJSON."""
        bare = {key: self.geometry[key] for key in ("type", "coordinates")}
        return json.dumps(bare, separators=(",", ":"), check_circular=False)

    @property
    def area(self) -> float:
        """Measure the area, to the square metre so that all machines agree."""
        return float(round(sum(map(polygon_area, self.polygons))))

    @cached_property
    def spans(self) -> list[tuple[float, float]]:
        """Give the range of longitudes, then that of latitudes."""
        axes = ([p[axis] for rings in self.polygons for p in rings[0]] for axis in (0, 1))
        return [(min(values), max(values)) for values in axes]

    def is_near(self, other: "Outline") -> bool:
        """Say whether the two bounding boxes touch, or nearly do."""
        spans = zip(self.spans, other.spans, strict=True)
        return all(max(a[0], b[0]) <= min(a[1], b[1]) + _NEAR for a, b in spans)


def read_outlines(
    path: Path, id_column: str, diagnostics: Diagnostics
) -> tuple[Column, list[Outline | None]]:
    """Read the id and outline of each unit that has a geometry. A faulty one gives None."""
    features = features_of(path, load_json(path, diagnostics))
    outlined = [at for at, feature in enumerate(features) if not _is_empty(feature)]
    if not outlined:
        return Column(path, id_column, [], []), []
    table = feature_table(path, features)
    ids = table.column(id_column) if table.has(id_column) else require_column(table, _FEATURE_ID)
    ids = ids.only(outlined)
    outlines: list[Outline | None] = []
    for index, at in enumerate(outlined):
        if fault := _geometry_fault(features[at]["geometry"]):
            diagnostics.add([ids.error(index, f"has an outline that {fault}", _EXPORT_AGAIN)])
        outlines.append(None if fault else Outline(features[at]["geometry"]))
    return _merged(ids, outlines, diagnostics)


def _is_empty(feature: Mapping[str, Any]) -> bool:
    match feature.get("geometry"):
        case None | {"coordinates": []} | {"geometries": []}:
            return True
    return False


def _merged(
    ids: Column, outlines: list[Outline | None], diagnostics: Diagnostics
) -> tuple[Column, list[Outline | None]]:
    """Make one outline of the features that share an id. A mere copy stays, to be reported."""
    first: dict[str, int] = {}
    merged, parts = list(outlines), set()
    for at, (unit_id, part) in enumerate(zip(ids.cells, outlines, strict=True)):
        whole = merged[earlier := first.setdefault(unit_id, at)]
        if unit_id and earlier != at and whole and part and part.polygons[0] not in whole.polygons:
            polygons = [*whole.polygons, *part.polygons]
            merged[earlier] = Outline({"type": "MultiPolygon", "coordinates": polygons})
            parts.add(at)
    if parts:
        named = listed(sorted({ids.cells[at] for at in parts}), most=5)
        diagnostics.note(f"{ids.path}: merged the features that share an id: {named}.")
    kept = [at for at in range(len(merged)) if at not in parts]
    return ids.only(kept), [merged[at] for at in kept]


def measure_outlines(
    outlines: Mapping[int, Outline], borders: Collection[RowPair]
) -> Segments | None:
    """Measure perimeters and shared lengths. None if neighbours' outlines do not line up."""
    segments = Segments()
    for unit, outline in outlines.items():
        for rings in outline.polygons:
            for ring in rings:
                closed = ring if ring[0] == ring[-1] else [*ring, ring[0]]
                points = [complex(p[0] if p[0] != -180 else 180, p[1]) for p in closed]
                segments.add(unit, points, side_lengths(closed))
    junctions = segments.junctions()
    outlined = [(a, b) for a, b in borders if a in outlines and b in outlines]
    # Units that are far apart are joined by a sea link, so they are not misaligned.
    misaligned = sum(
        junctions[a, b]
        if (a, b) in junctions
        else (a, b) not in segments.shared and outlines[a].is_near(outlines[b])
        for a, b in outlined
    )
    return segments if misaligned <= _MAX_MISALIGNED * len(outlined) else None


def _geometry_fault(geometry: Any) -> str | None:
    match geometry:
        case {"type": "Polygon", "coordinates": rings}:
            polygons = [rings]
        case {"type": "MultiPolygon", "coordinates": [_, *_] as polygons}:
            pass
        case _:
            return "is not a Polygon or a MultiPolygon"
    for polygon in polygons:
        if not (isinstance(polygon, list) and polygon and all(map(_is_ring, polygon))):
            return "needs rings of three points or more"
        for ring in polygon:
            for position in filterfalse(_is_longitude_and_latitude, ring):
                return f"has the point {quoted(position)}, which is not a longitude and a latitude"
    return None


def _is_ring(ring: Any) -> bool:
    return isinstance(ring, list) and len(ring) >= 3


def _is_longitude_and_latitude(position: Any) -> bool:
    try:
        # Rounding leaves some outlines a hair beyond the 180th meridian.
        return bool(abs(position[0]) <= 180.001 and abs(position[1]) <= 90)
    except (TypeError, LookupError, OverflowError):
        return False
