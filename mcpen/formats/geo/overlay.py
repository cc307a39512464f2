"""Laying districts' outlines over the units', to find which district each unit lies in."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from mcpen.errors import InputError
from mcpen.formats.geo.crs import Georeference
from mcpen.formats.geo.layers import Layer, Shapes
from mcpen.formats.geo.repair import is_polygon

Cover = dict[str, float]
"""The fraction of a unit that each district covers, by label."""


def covers(layer: Layer, labels: Sequence[str], outlines: Mapping[str, str]) -> dict[str, Cover]:
    """Measure how much of each unit each district covers. `labels` has one for each feature."""
    path = layer.table.path
    with np.errstate(all="ignore"):
        drawn = np.flatnonzero(is_polygon(layer.shapes))
        if not len(drawn):
            raise InputError(f"{path} has no polygons.", "Give the districts' outlines.")
        shapes = np.asarray(shapely.force_2d(layer.shapes[drawn]))
        if not (georeference := Georeference.of(path, layer.crs, shapes, [])):
            raise InputError(
                f"{path} names no coordinate system, so it cannot be laid over the map.",
                "Set its coordinate system in your GIS, and export it again.",
            )
        shapes = _valid(georeference.seamless(shapes))
        districts = _valid(np.array([georeference.in_degrees(s) for s in shapes], object))
    units = _valid(np.asarray(shapely.from_geojson(np.array(list(outlines.values()), object))))
    shapely.prepare(districts)
    district, unit = shapely.STRtree(units).query(districts, "intersects")
    fractions = np.ones(len(unit))
    cut = ~shapely.contains(districts[district], units[unit])
    inside = shapely.intersection(districts[district[cut]], units[unit[cut]])
    fractions[cut] = shapely.area(inside) / shapely.area(units[unit[cut]])
    found: list[Counter[str]] = [Counter() for _ in outlines]
    for feature, at, fraction in zip(drawn[district], unit, fractions.tolist(), strict=True):
        found[at][labels[feature]] += fraction
    return {unit_id: dict(cover) for unit_id, cover in zip(outlines, found, strict=True)}


def _valid(shapes: Shapes) -> Shapes:
    return np.asarray(shapely.make_valid(shapes, method="structure", keep_collapsed=False))
