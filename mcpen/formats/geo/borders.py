"""Which outlines border each other, and for how long, in spite of slivers between them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from mcpen.formats.sources.origin import Rows, ordered
from mcpen.formats.sources.segments import Segments
from mcpen.support.text import counted

# Each is a share of the width of the smaller unit: the square root of its area.
_WIDEST_SLIVER = 0.005
_NO_GAP = 1e-6
_SHORTEST_TOUCH = 1e-4
"""Where outlines coincide, anything shorter is a corner."""
_SHORTEST_SLIVER = 4 * _WIDEST_SLIVER
"""Where they do not, a sloppy corner can look like a border of up to this length."""

_STEEPEST = 0.6
"""The slope, about 30°, beyond which two segments do not run together."""
_BATCH = 5_000

Floats = NDArray[np.float64]


def find_borders(
    segments: Segments,
    drawn_areas: Floats,
    true_areas: Sequence[float],
    overlapped: Collection[Rows],
    notes: list[str],
) -> dict[Rows, float]:
    """The length of each border in metres. `drawn_areas` are in the units of the segments' ends."""
    beside: dict[Rows, float] = defaultdict(float)
    touching = defaultdict(float, segments.shared)
    for a, b, length, touches in _facing(segments, np.sqrt(drawn_areas)):
        beside[a, b] += length
        if touches and a < b:
            touching[a, b] += length
    borders, bridged = {}, 0
    for a, b in sorted({*segments.shared, *(ordered(*pair) for pair in beside)}):
        # The shorter side counts, so that no unit's borders add up to more than its perimeter.
        length = segments.shared.get((a, b), 0) + min(beside[a, b], beside[b, a])
        width = min(true_areas[a], true_areas[b]) ** 0.5
        if (a, b) not in overlapped and touching[a, b] > _SHORTEST_TOUCH * width:
            borders[a, b] = length
        elif length > _SHORTEST_SLIVER * width:
            borders[a, b] = length
            bridged += (a, b) not in overlapped
    if bridged:
        notes.append(f"Found {counted(bridged, 'border')} across thin gaps between outlines.")
    return borders


def _facing(segments: Segments, widths: Floats) -> Iterator[tuple[int, int, float, bool]]:
    """For each stretch of a loose segment that another unit's runs beside: the two units, the
    stretch's length, and whether the two touch. Rings must all wind the same way."""
    if not segments.loose:
        return
    ends = np.array(list(segments.loose))
    owners, lengths = map(np.array, zip(*segments.loose.values(), strict=True))
    corners = np.stack([ends.real, ends.imag], axis=-1)
    tree = shapely.STRtree(np.asarray(shapely.linestrings(corners)))
    reach = _WIDEST_SLIVER * widths[owners, None]
    boxes = np.hstack([corners.min(axis=1) - reach, corners.max(axis=1) + reach])
    for start in range(0, len(ends), _BATCH):
        own, other = tree.query(shapely.box(*boxes[start : start + _BATCH].T))
        own += start
        apart = owners[own] != owners[other]
        own, other = own[apart], other[apart]
        shares, gaps = _projected(ends[own], ends[other])
        gaps /= np.minimum(widths[owners[own]], widths[owners[other]])
        near = (shares > 0) & (gaps <= _WIDEST_SLIVER)
        own, other, shares, gaps = own[near], other[near], shares[near], gaps[near]
        # A winding neighbour may face one segment twice.
        shares /= np.maximum(np.bincount(own, shares)[own], 1)
        found = owners[own], owners[other], shares * lengths[own], gaps <= _NO_GAP
        yield from zip(*(values.tolist() for values in found), strict=True)


def _projected(own: NDArray[np.complex128], other: NDArray[np.complex128]) -> tuple[Floats, Floats]:
    """The share of each segment that the other runs back along, and their mean distance there."""
    side = own[:, 1] - own[:, 0]
    # Now the segment runs from 0 to 1 on the real axis.
    start, end = ((other - own[:, :1]) / side[:, None]).T
    way = start - end
    runs_back = _STEEPEST * way.real > abs(way.imag)
    low, high = end.real.clip(0, 1), start.real.clip(0, 1)
    slope = way.imag / np.where(runs_back, way.real, 1)
    gaps = abs(end.imag + slope * ((low + high) / 2 - end.real)) * abs(side)
    return np.where(runs_back, high - low, 0), gaps
