"""Making outlines into valid polygons that do not overlap."""

from collections.abc import Iterator
from itertools import tee

import numpy as np
import shapely
from numpy.typing import NDArray

from mcpen.formats.diagnostics import quoted, raise_faults
from mcpen.formats.geo.geography import RowPair
from mcpen.formats.geo.layers import Shapes
from mcpen.formats.tabular.table import Column
from mcpen.support.text import counted, listed

_MAX_OVERLAP = 0.1
"""As a fraction of the smaller unit. More is no digitising error: the layer mixes two maps."""
_MAX_COORDINATE = 1e12


def is_polygon(shapes: Shapes) -> NDArray[np.bool_]:
    """Say of each shape whether it is a polygon, with coordinates that are numbers."""
    with np.errstate(all="ignore"):
        is_finite = (abs(shapely.bounds(shapes)) < _MAX_COORDINATE).all(axis=1)
        is_finite &= np.isfinite(shapely.length(shapes))
    return np.asarray((shapely.get_dimensions(shapes) == 2) & is_finite)


def check_polygons(shapes: Shapes, ids: Column) -> None:
    """Refuse features that are missing, unreadable, or points or lines."""
    advice = "Draw it as a polygon, or delete the feature."
    faulty = np.flatnonzero(~is_polygon(shapes)).tolist()
    raise_faults(ids.error(at, "has no outline", advice) for at in faulty)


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
    found, checked = tee(_overlaps(shapes))
    raise_faults(
        ids.error(
            later,
            f"overlaps {quoted(ids.cells[earlier])}, by {fraction:.0%} of the smaller",
            "Keep one level of units in the layer, and draw each place once.",
        )
        for earlier, later, fraction in checked
        if fraction > _MAX_OVERLAP
    )
    overlaps = list(found)
    trimmed = shapes.copy()
    for earlier, later, _ in overlaps:
        trimmed[later] = shapely.difference(trimmed[later], shapes[earlier])
    check_polygons(trimmed, ids)
    if overlaps:
        notes.append(f"Trimmed {counted(len(overlaps), 'small overlap')} between outlines.")
    return trimmed, {(earlier, later) for earlier, later, _ in overlaps}


def _overlaps(shapes: Shapes) -> Iterator[tuple[int, int, float]]:
    """Yield each two units that overlap, in order, and by what fraction of the smaller.

    It goes unit by unit, as in a faulty layer each may overlap all the others.
    """
    tree, areas = shapely.STRtree(shapes), shapely.area(shapes)
    for unit, shape in enumerate(shapes):
        near = np.sort(tree.query(shape))
        near = near[near > unit]
        for other in near[shapely.relate_pattern(shape, shapes[near], "2********")].tolist():
            shared = shapely.intersection(shape, shapes[other]).area
            yield unit, other, shared / min(areas[unit], areas[other])
