"""Making outlines into valid polygons that do not overlap."""

import numpy as np
import shapely

from mcpen.formats.diagnostics import quoted, raise_faults
from mcpen.formats.geo.geography import RowPair
from mcpen.formats.geo.layers import Shapes
from mcpen.formats.tabular.table import Column
from mcpen.support.text import counted, listed

_MAX_OVERLAP = 0.1
"""As a fraction of the smaller unit. More is no digitising error: the layer mixes two maps."""


def check_polygons(shapes: Shapes, ids: Column) -> None:
    """Refuse features that are missing, unreadable, or points or lines."""
    advice = "Draw it as a polygon, or delete the feature."
    is_polygon = (shapely.get_dimensions(shapes) == 2) & np.isfinite(shapely.length(shapes))
    is_polygon &= ~shapely.is_empty(shapes)
    raise_faults(
        ids.error(at, "has no outline", advice) for at in np.flatnonzero(~is_polygon).tolist()
    )


def made_valid(shapes: Shapes, ids: Column, notes: list[str]) -> Shapes:
    """Repair invalid polygons, such as those that cross themselves, and note which they were."""
    shapes = shapes.copy()
    invalid = np.flatnonzero(~shapely.is_valid(shapes))
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    for at in np.flatnonzero(
        shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
    ):
        parts = shapely.get_parts(shapes[at])
        shapes[at] = shapely.union_all(parts[shapely.get_dimensions(parts) == 2])
    check_polygons(shapes, ids)
    if len(invalid):
        named = listed([ids.cells[at] for at in invalid], most=5)
        notes.append(f"Repaired {counted(len(invalid), 'invalid outline')}: {named}.")
    return shapes


def without_overlaps(shapes: Shapes, ids: Column, notes: list[str]) -> tuple[Shapes, set[RowPair]]:
    """Leave each small overlap to the earlier unit. Also returns the pairs that overlapped."""
    a, b = shapely.STRtree(shapes).query(shapes)
    a, b = a[a < b], b[a < b]
    inside = shapely.relate_pattern(shapes[a], shapes[b], "2********")
    a, b = a[inside], b[inside]
    areas = shapely.area(shapes)
    fractions = shapely.area(shapely.intersection(shapes[a], shapes[b])) / np.minimum(
        areas[a], areas[b]
    )
    overlaps = sorted(zip(a.tolist(), b.tolist(), fractions.tolist(), strict=True))
    raise_faults(
        ids.error(
            later,
            f"overlaps {quoted(ids.cells[earlier])}, by {fraction:.0%} of the smaller",
            "Keep one level of units in the layer, and draw each place once.",
        )
        for earlier, later, fraction in overlaps
        if fraction > _MAX_OVERLAP
    )
    trimmed = shapes.copy()
    for earlier, later, _ in overlaps:
        trimmed[later] = shapely.difference(trimmed[later], shapes[earlier])
    check_polygons(trimmed, ids)
    if overlaps:
        notes.append(f"Trimmed {counted(len(overlaps), 'small overlap')} between outlines.")
    return trimmed, {(earlier, later) for earlier, later, _ in overlaps}
