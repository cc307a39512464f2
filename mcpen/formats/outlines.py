"""Reading outlines.geojson."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mcpen.errors import InputError
from mcpen.formats.area import Ring, polygon_area
from mcpen.formats.decoding import open_text
from mcpen.formats.ids import UnitIds
from mcpen.formats.table import quoted
from mcpen.model.instance import Unit
from mcpen.text import matches

_EXPORT_AGAIN = "Export the outlines again as GeoJSON, in longitude and latitude (EPSG:4326)."


@dataclass(frozen=True)
class Outline:
    place: str
    """The file and the feature, for messages."""
    id: str
    geometry: str
    area: float


def read_outlines(path: Path, id_column: str) -> list[Outline]:
    """The outline of each feature that has one."""
    outlines = []
    for number, feature in enumerate(_read_features(path), 1):
        place = f"{path}, feature {number}"
        if not isinstance(feature, dict):
            raise InputError(f"{place} is not a GeoJSON feature.", _EXPORT_AGAIN)
        if feature.get("geometry") is not None:
            unit_id = _feature_id(place, feature, id_column)
            outlines.append(_outline(place, unit_id, feature["geometry"]))
    return outlines


def with_outlines(units: Sequence[Unit], outlines: Sequence[Outline]) -> list[Unit]:
    """The units, each with its outline and area where it has them."""
    by_id = {unit.id: unit for unit in units}
    ids = UnitIds(by_id)
    for outline in outlines:
        found = ids.candidates(outline.id)
        subject = f"{outline.place}: id {quoted(outline.id)}"
        if len(found) != 1:
            fault = f"could be {' or '.join(found)}" if found else "is not in units.csv"
            raise InputError(f"{subject} {fault}.", "Correct the id, or delete the feature.")
        unit = by_id[found[0]]
        if unit.outline:
            raise InputError(f"{subject} is a duplicate.", "Merge its parts into a MultiPolygon.")
        by_id[unit.id] = replace(unit, area=outline.area, outline=outline.geometry)
    return list(by_id.values())


def _read_features(path: Path) -> list[Any]:
    try:
        with open_text(path) as file:
            collection = json.load(file)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}.", _EXPORT_AGAIN) from None
    match collection:
        case {"features": list(features)}:
            return features
    raise InputError(f"{path} is not a GeoJSON FeatureCollection.", _EXPORT_AGAIN)


def _feature_id(place: str, feature: dict[str, Any], id_column: str) -> str:
    properties = feature.get("properties")
    if not isinstance(properties, dict):
        properties = {}
    keys = matches(id_column, properties) or matches("id", properties)
    value = properties[keys[0]] if keys else feature.get("id")
    if value is None:
        raise InputError(
            f"{place} has no id.", f"Put its unit's id in a property named {quoted(id_column)}."
        )
    return " ".join(str(value).split())


def _outline(place: str, unit_id: str, geometry: Any) -> Outline:
    subject = f"{place}: the outline of {quoted(unit_id)}"
    match geometry:
        case {"type": "Polygon", "coordinates": rings}:
            polygons = [rings]
        case {"type": "MultiPolygon", "coordinates": [_, *_] as polygons}:
            pass
        case _:
            raise InputError(f"{subject} is not a Polygon or a MultiPolygon.", _EXPORT_AGAIN)
    area = sum(polygon_area(_checked_rings(subject, polygon)) for polygon in polygons)
    bare = {"type": geometry["type"], "coordinates": geometry["coordinates"]}
    return Outline(place, unit_id, json.dumps(bare, separators=(",", ":")), area)


def _checked_rings(subject: str, polygon: Any) -> list[Ring]:
    if not (isinstance(polygon, list) and polygon and all(map(_is_ring, polygon))):
        raise InputError(f"{subject} needs rings of three points or more.", _EXPORT_AGAIN)
    for ring in polygon:
        for position in ring:
            if not _is_longitude_and_latitude(position):
                raise InputError(
                    f"{subject} has the point {quoted(position)}, "
                    "which is not a longitude and a latitude.",
                    _EXPORT_AGAIN,
                )
    return polygon


def _is_ring(ring: Any) -> bool:
    return isinstance(ring, list) and len(ring) >= 3


def _is_longitude_and_latitude(position: Any) -> bool:
    try:
        # Rounding leaves some outlines a hair beyond the 180th meridian.
        return bool(abs(position[0]) <= 180.001 and abs(position[1]) <= 90)
    except (TypeError, LookupError):
        return False
