"""Perimeters and border lengths, from the segments that outlines have in common.

Points are complex numbers here, which makes differences and angles one operation each.
"""

import cmath
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise

from mcpen.formats.geo.geography import RowPair, ordered

_MAX_ANGLE = 0.02
"""Radians between two segments that were meant to be one."""


class Segments:
    """The segments of the units' rings, matched in pairs where both their ends coincide."""

    def __init__(self) -> None:
        self.perimeters: dict[int, float] = defaultdict(float)
        self.shared: dict[RowPair, float] = defaultdict(float)
        self.unmatched: dict[tuple[complex, complex], tuple[int, float]] = {}
        """The unit and length of each segment that has no twin, by its start and end."""

    def add(self, unit: int, ring: Sequence[complex], lengths: Sequence[float]) -> None:
        """Add a closed ring, with the true length of each side."""
        self.perimeters[unit] += sum(lengths)
        unmatched = self.unmatched
        for side, length in zip(pairwise(ring), lengths, strict=True):
            twin = unmatched.pop(side[::-1], None) or unmatched.pop(side, None)
            if not twin:
                if side[0] != side[1]:
                    unmatched[side] = unit, length
            elif twin[0] == unit:  # A seam between two parts of one unit.
                self.perimeters[unit] -= 2 * length
            else:
                self.shared[ordered(twin[0], unit)] += length

    def junctions(self) -> dict[RowPair, bool]:
        """Find the units whose unmatched segments meet, and whether they then run together."""
        first: dict[complex, int] = {}
        shared_points = {
            point
            for side, (unit, _) in self.unmatched.items()
            for point in side
            if first.setdefault(point, unit) != unit
        }
        directions = defaultdict(list)
        for (start, end), (unit, _) in self.unmatched.items():
            if start in shared_points:
                directions[start].append((unit, end - start))
            if end in shared_points:
                directions[end].append((unit, start - end))
        met: dict[RowPair, bool] = defaultdict(bool)
        for leaving in directions.values():
            for (a, one), (b, other) in combinations(leaving, 2):
                met[ordered(a, b)] |= abs(cmath.phase(one / other)) < _MAX_ANGLE
        return met
