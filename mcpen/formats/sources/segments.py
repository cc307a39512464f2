"""Perimeters and border lengths, from the segments that outlines have in common.

Points are complex numbers here, which makes differences and angles one operation each.
"""

import cmath
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise

from mcpen.formats.sources.origin import Rows, ordered

_SAME_WAY = 0.02
"""Radians between two segments that were meant to be one."""


class Segments:
    """Takes in rings, and pairs off the segments whose two ends coincide."""

    def __init__(self) -> None:
        self.perimeters: dict[int, float] = defaultdict(float)
        self.shared: dict[Rows, float] = defaultdict(float)
        self.loose: dict[tuple[complex, complex], tuple[int, float]] = {}
        """The unit and length of each segment that has no twin, by its start and end."""

    def add(self, unit: int, ring: Sequence[complex], lengths: Sequence[float]) -> None:
        """Add a closed ring, with the true length of each side."""
        self.perimeters[unit] += sum(lengths)
        loose = self.loose
        for side, length in zip(pairwise(ring), lengths, strict=True):
            twin = loose.pop(side[::-1], None) or loose.pop(side, None)
            if not twin:
                if side[0] != side[1]:
                    loose[side] = unit, length
            elif twin[0] == unit:  # A seam between two parts of one unit.
                self.perimeters[unit] -= 2 * length
            else:
                self.shared[ordered(twin[0], unit)] += length

    def meetings(self) -> dict[Rows, bool]:
        """The units whose loose segments meet at a point, and whether they then run together."""
        first: dict[complex, int] = {}
        junctions = {
            point
            for side, (unit, _) in self.loose.items()
            for point in side
            if first.setdefault(point, unit) != unit
        }
        ways = defaultdict(list)
        for (start, end), (unit, _) in self.loose.items():
            if start in junctions:
                ways[start].append((unit, end - start))
            if end in junctions:
                ways[end].append((unit, start - end))
        met: dict[Rows, bool] = defaultdict(bool)
        for leaving in ways.values():
            for (a, one), (b, other) in combinations(leaving, 2):
                met[ordered(a, b)] |= abs(cmath.phase(one / other)) < _SAME_WAY
        return met
