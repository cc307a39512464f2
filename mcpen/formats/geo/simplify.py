"""Simplifying outlines, so that neighbours still share the same border."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from mcpen.errors import InputError
from mcpen.formats.diagnostics import quoted
from mcpen.formats.geo.layers import Shapes
from mcpen.formats.geo.outlines import Outline

_METRES_PER_DEGREE = 111_195
_DECIMALS = 7
"""Of a degree, as outlines are kept."""


def simplified(outlines: Sequence[str], metres: float, notes: list[str]) -> list[str]:
    """Drop the details of GeoJSON outlines that are smaller than about `metres` across."""
    given = np.asarray(shapely.from_geojson(np.array(outlines, object)))
    try:
        shapes = _simplified(given, metres)
    except shapely.errors.GEOSException as error:
        raise InputError(
            f"The outlines cannot be simplified: {quoted(error)}.",
            "Run your GIS's tool for fixing geometries on them, or drop --simplify.",
        ) from None
    before, after = (int(shapely.get_num_coordinates(s).sum()) for s in (given, shapes))
    notes.append(
        f"Simplified the outlines from {before:,} points to {after:,}. "
        "Borders, areas and perimeters were measured first."
    )
    return [Outline(shapely.geometry.mapping(s)).text for s in shapely.orient_polygons(shapes)]


def _simplified(given: Shapes, metres: float) -> Shapes:
    is_sound = shapely.is_valid(given).all() and shapely.coverage_is_valid(given)
    shapes = given if is_sound else _noded(given)
    _, south, _, north = shapely.total_bounds(shapes)
    scale = np.array([math.cos(math.radians((south + north) / 2)), 1]) * _METRES_PER_DEGREE
    flat = shapely.coverage_simplify(shapely.transform(shapes, lambda p: p * scale), metres)
    return np.asarray(shapely.transform(flat, lambda points: (points / scale).round(_DECIMALS)))


def _noded(shapes: Shapes) -> Shapes:
    """Rebuild the shapes so that two which run together have the same points there."""
    valid = shapely.make_valid(shapes, method="structure", keep_collapsed=False)
    lines = shapely.union_all(shapely.boundary(valid), grid_size=10.0**-_DECIMALS)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
    unit, face = shapely.STRtree(shapely.point_on_surface(faces)).query(valid, "contains")
    faces_of: dict[int, list[int]] = {}
    for one_face, owner in dict(zip(face.tolist(), unit.tolist(), strict=True)).items():
        faces_of.setdefault(owner, []).append(one_face)
    rebuilt = shapes.copy()
    for owner, owned in faces_of.items():
        rebuilt[owner] = shapely.union_all(faces[owned])
    return rebuilt
