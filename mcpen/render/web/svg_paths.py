"""The data of SVG paths, in whole numbers."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

Corner = tuple[int, int]
Side = tuple[Corner, Corner]
"""A straight piece of an outline, from its lesser corner."""


def sides_of(ring: Iterable[Corner]) -> Iterator[Side]:
    """Yield the sides of a closed ring."""
    return ((a, b) if a < b else (b, a) for a, b in pairwise(ring) if a != b)


def dissolved(sides: Iterable[Side]) -> Iterator[list[Corner]]:
    """Join several outlines into rings, without the sides that two of them share.

    Under the even-odd rule, the rings fill just what the outlines did, shared sides or not.
    """
    odd: set[Side] = set()
    for side in sides:
        odd.remove(side) if side in odd else odd.add(side)
    onward: defaultdict[Corner, list[Corner]] = defaultdict(list)
    for a, b in sorted(odd):
        onward[a].append(b)
        onward[b].append(a)
    for start in onward:
        ring = [start]
        while onward[ring[-1]]:  # Each corner has an even number of sides, so it ends at the start.
            ring.append(onward[ring[-1]].pop())
            onward[ring[-1]].remove(ring[-2])
        if len(ring) > 1:
            yield ring


def polygon(ring: Sequence[Corner], tolerance: Callable[[Corner], float]) -> str:
    """Trace a ring, but for the corners within the tolerance of the last one kept."""
    corners = [ring[0]]
    for corner in ring:
        if math.dist(corner, corners[-1]) >= tolerance(corner):
            corners.append(corner)
    if len(corners) < 3:
        return ""
    steps = " ".join(f"{b[0] - a[0]} {b[1] - a[1]}" for a, b in pairwise(corners))
    return f"M{corners[0][0]} {corners[0][1]}l{steps}z".replace(" -", "-")


def line(start: Corner, end: Corner) -> str:
    return f"M{start[0]} {start[1]}l{end[0] - start[0]} {end[1] - start[1]}".replace(" -", "-")


def dot(centre: Corner, radius: float) -> str:
    (x, y), r = centre, math.ceil(radius)
    return f"M{x - r} {y}a{r} {r} 0 1 0 {2 * r} 0a{r} {r} 0 1 0 {-2 * r} 0z"
