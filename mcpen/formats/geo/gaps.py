"""Finding neighbours whose border is lost in a gap that is too wide for a sliver.

Points are complex numbers, as in `segments`.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from mcpen.formats.geo.geography import Gap, RowPair
from mcpen.formats.geo.layers import Shapes
from mcpen.formats.geo.segments import Segments

# Each is a share of the width of the smaller unit: the square root of its area.
_MAX_WIDTH = 0.1
_MIN_LENGTH = 0.1
_SPACING = 0.025
"""Between the rays that are cast from an outline."""

_MIN_ELONGATION = 6
"""A gap's length over its width. A shorter one may be a sloppy corner, or a square."""
_MAX_SLOPE = 1
"""The slope, 45°, beyond which two sides do not face each other."""
_MAX_RAYS = 2_000
"""For one unit, however ragged."""
_BATCH = 5_000

Points = NDArray[np.complex128]


class _Crossing(NamedTuple):
    """A ray from one unit's outline to another's."""

    length: float
    """The metres of outline that the ray stands for."""
    start: complex
    span: complex


def find_gaps(
    segments: Segments,
    shapes: Shapes,
    borders: Collection[RowPair],
    measure: Callable[[NDArray[np.float64]], list[float]],
) -> list[Gap]:
    """Find thin gaps between units that have no border. Outer rings must wind anticlockwise.

    `measure` gives the metres of each side of a line.
    """
    widths = np.sqrt(shapely.area(shapes))
    crossings: dict[RowPair, list[_Crossing]] = defaultdict(list)
    for a, b, crossing in _cast_rays(segments, widths, borders):
        crossings[a, b].append(crossing)
    gaps, holes = [], cache(partial(_holes, shapes))
    for (a, b), across in sorted(crossings.items()):
        if a > b or (b, a) not in crossings:
            continue
        length = min(sum(c.length for c in side) for side in (across, crossings[b, a]))
        _, start, span = sorted(across, key=lambda crossing: abs(crossing.span))[len(across) // 2]
        [width] = measure(np.array([[end.real, end.imag] for end in (start, start + span)]))
        scale = min(widths[a], widths[b])
        planar_length = min(len(across) * widths[a], len(crossings[b, a]) * widths[b]) * _SPACING
        if length > _MIN_ELONGATION * width and planar_length > _MIN_LENGTH * scale:
            middle = start + span / 2
            point = shapely.Point(middle.real, middle.imag)
            around = holes().geometries[holes().query(point, "within")]
            # Twice the area over the perimeter is the mean width of a long, thin shape.
            is_thin = 2 * shapely.area(around) / shapely.length(around) <= _MAX_WIDTH * scale
            gaps.append(Gap((a, b), float(length), width, bool(is_thin.any())))
    return gaps


def _holes(shapes: Shapes) -> shapely.STRtree:
    """Index the parts of the plane that the map surrounds but does not cover."""
    whole = shapely.union_all(shapes)
    filled = shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(whole)))
    return shapely.STRtree(shapely.get_parts(shapely.difference(shapely.union_all(filled), whole)))


def _cast_rays(
    segments: Segments, widths: NDArray[np.float64], borders: Collection[RowPair]
) -> Iterator[tuple[int, int, _Crossing]]:
    """Cast rays straight out from the unmatched segments, and yield those that cross a gap."""
    if not segments.unmatched:
        return
    ends = np.array(list(segments.unmatched))
    units, metres = map(np.array, zip(*segments.unmatched.values(), strict=True))
    sides = ends[:, 1] - ends[:, 0]
    spacing = np.maximum(_SPACING * widths, np.bincount(units, abs(sides), len(widths)) / _MAX_RAYS)
    steps = abs(sides) / spacing[units]
    travelled = np.cumsum(steps)
    tree = shapely.STRtree(_lines(ends[:, 0], ends[:, 1]))
    for first in range(0, int(travelled[-1]), _BATCH):
        along = np.arange(first, min(first + _BATCH, int(travelled[-1]))) + 0.5
        source = np.searchsorted(travelled, along)
        starts = ends[source, 1] - sides[source] * (travelled[source] - along) / steps[source]
        rays = -1j * sides[source] / abs(sides[source]) * _MAX_WIDTH * widths[units[source]]
        starts -= 1e-4 * rays  # A neighbour that touches must stop the ray.
        ray, target, reach = _first_hits(tree, ends, source, starts, rays)
        a, b = units[source[ray]], units[target]
        turn = -sides[target] / sides[source[ray]]
        faces = (_MAX_SLOPE * turn.real > abs(turn.imag)) & (reach * widths[a] <= widths[b])
        for at in np.flatnonzero(faces & (a != b)).tolist():
            one, other, side = int(a[at]), int(b[at]), source[ray[at]]
            if (min(one, other), max(one, other)) not in borders:
                length = spacing[one] * metres[side] / abs(sides[side])
                yield one, other, _Crossing(length, starts[ray[at]], rays[ray[at]] * reach[at])


def _first_hits(
    tree: shapely.STRtree, ends: Points, source: NDArray[np.intp], starts: Points, rays: Points
) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.float64]]:
    """List the rays that meet a segment, the first segment of each, and how far along the ray."""
    ray, target = tree.query(_lines(starts, starts + rays))
    # Now the ray runs from 0 to 1 on the real axis.
    one, other = ((ends[target] - starts[ray, None]) / rays[ray, None]).T
    crosses = (one.imag * other.imag <= 0) & (one.imag != other.imag) & (target != source[ray])
    ray, target, one, other = ray[crosses], target[crosses], one[crosses], other[crosses]
    reach = one.real + (other.real - one.real) * one.imag / (one.imag - other.imag)
    order = np.lexsort((reach, ray))
    order = order[(reach[order] >= 0) & (reach[order] <= 1)]
    nearest = order[np.diff(ray[order], prepend=-1) != 0]
    return ray[nearest], target[nearest], reach[nearest]


def _lines(starts: Points, ends: Points) -> Shapes:
    points = np.column_stack([starts, ends])
    return np.asarray(shapely.linestrings(np.stack([points.real, points.imag], axis=-1)))
