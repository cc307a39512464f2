"""Rook adjacency and border lengths from outlines, tolerating slivers between them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from mcpen.formats.geo.geography import RowPair, ordered
from mcpen.formats.geo.segments import Segments
from mcpen.support.text import counted

# Each is a share of the width of the smaller unit: the square root of its area.
_MAX_SLIVER_WIDTH = 0.005
_NO_GAP = 1e-6
_MIN_TOUCH_LENGTH = 1e-4
"""Where outlines coincide, anything shorter is a corner."""
_MIN_SLIVER_LENGTH = 4 * _MAX_SLIVER_WIDTH
"""Where they do not, a sloppy corner can look like a border of up to this length."""

_MAX_SLOPE = 0.6
"""The slope, about 30°, beyond which two segments do not run together."""
_BATCH = 5_000

Floats = NDArray[np.float64]


def find_borders(
    segments: Segments,
    planar_areas: Floats,
    true_areas: Sequence[float],
    overlapped: Collection[RowPair],
    notes: list[str],
) -> dict[RowPair, float]:
    """Find the borders and their lengths in metres. `planar_areas` are in the layer's units."""
    alongside: dict[RowPair, float] = defaultdict(float)
    touching = defaultdict(float, segments.shared)
    for a, b, length, touches in _facing(segments, np.sqrt(planar_areas)):
        alongside[a, b] += length
        if touches and a < b:
            touching[a, b] += length
    borders, bridged = {}, 0
    for a, b in sorted({*segments.shared, *(ordered(*pair) for pair in alongside)}):
        # The shorter side counts, so that no unit's borders add up to more than its perimeter.
        length = segments.shared.get((a, b), 0) + min(alongside[a, b], alongside[b, a])
        width = min(true_areas[a], true_areas[b]) ** 0.5
        if (a, b) not in overlapped and touching[a, b] > _MIN_TOUCH_LENGTH * width:
            borders[a, b] = length
        elif length > _MIN_SLIVER_LENGTH * width:
            borders[a, b] = length
            bridged += (a, b) not in overlapped
    if bridged:
        notes.append(f"Found {counted(bridged, 'border')} across thin gaps between outlines.")
    return borders


def _facing(segments: Segments, widths: Floats) -> Iterator[tuple[int, int, float, bool]]:
    """Find where an unmatched segment runs alongside another unit's.

    Yields the two units, the length of the stretch, and whether they touch there. Rings must all
    wind the same way.
    """
    if not segments.unmatched:
        return
    ends = np.array(list(segments.unmatched))
    units, lengths = map(np.array, zip(*segments.unmatched.values(), strict=True))
    corners = np.stack([ends.real, ends.imag], axis=-1)
    tree = shapely.STRtree(np.asarray(shapely.linestrings(corners)))
    reach = _MAX_SLIVER_WIDTH * widths[units, None]
    boxes = np.hstack([corners.min(axis=1) - reach, corners.max(axis=1) + reach])
    for start in range(0, len(ends), _BATCH):
        segment, other = tree.query(shapely.box(*boxes[start : start + _BATCH].T))
        segment += start
        differ = units[segment] != units[other]
        segment, other = segment[differ], other[differ]
        shares, gaps = _projected(ends[segment], ends[other])
        gaps /= np.minimum(widths[units[segment]], widths[units[other]])
        near = (shares > 0) & (gaps <= _MAX_SLIVER_WIDTH)
        segment, other, shares, gaps = segment[near], other[near], shares[near], gaps[near]
        # A winding neighbour may face one segment twice.
        shares /= np.maximum(np.bincount(segment, shares)[segment], 1)
        found = units[segment], units[other], shares * lengths[segment], gaps <= _NO_GAP
        yield from zip(*(values.tolist() for values in found), strict=True)


def _projected(
    segment: NDArray[np.complex128], other: NDArray[np.complex128]
) -> tuple[Floats, Floats]:
    """Measure the fraction of each segment that the other runs back along, and their mean gap."""
    side = segment[:, 1] - segment[:, 0]
    # Now the segment runs from 0 to 1 on the real axis.
    start, end = ((other - segment[:, :1]) / side[:, None]).T
    direction = start - end
    runs_back = _MAX_SLOPE * direction.real > abs(direction.imag)
    low, high = end.real.clip(0, 1), start.real.clip(0, 1)
    slope = direction.imag / np.where(runs_back, direction.real, 1)
    gaps = abs(end.imag + slope * ((low + high) / 2 - end.real)) * abs(side)
    return np.where(runs_back, high - low, 0), gaps
