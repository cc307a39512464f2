"""Bounds on T, from the pairs of units that can be a district's two largest."""

import math
from functools import cached_property

import numpy as np

from mcpen.solver.exact.relaxations.criterion_bounds import MARGIN
from mcpen.solver.exact.relaxations.patterns import Patterns, pattern_table
from mcpen.solver.exact.relaxations.priced import PricedBounds
from mcpen.solver.exact.relaxations.region_map import Floats
from mcpen.solver.exact.relaxations.windows import Windows

_FEW_UNITS = 400
"""The pairs of so many are listed at once."""


class SeparationBounds(PricedBounds):
    """Bounds on T. Districts' pairs are disjoint, and one district has the largest unit."""

    def at_most(self, windows: Windows) -> float:
        districts = windows.quota.districts
        pairs = min(districts, self.region.size - districts)
        metres = float(self._by_radii[pairs])
        if self.region.size <= _FEW_UNITS:
            metres = min(metres, float(self._by_pairs[districts - 1]))
        # A millimetre for each district covers its rounding.
        return math.ceil(1000 * metres * (1 + MARGIN)) + pairs

    def patterns(self) -> Patterns:
        """Make a pattern of each pair, which allows all smaller units, and of each unit alone."""
        size, points = self.region.size, self.region.points
        pairs = [(a, b) for b, partners in enumerate(self._partners) for a in (*partners, b)]
        first, second = np.array(pairs).T
        forced = 1 << first | 1 << second
        smaller = np.where(first < second, ((1 << size) - 1) >> second << second, 0)
        # Step for step as the criterion does it, so that each rounds to the same millimetre.
        dx, dy = (points[first] - points[second]).T
        lengths = np.rint(np.sqrt(dx * dx + dy * dy) * 1000)
        table = pattern_table(anchor=first, forced=forced, allowed=forced | smaller, cost=-lengths)
        return Patterns(
            table, np.zeros((1, size)), np.full(size, lengths.max() / 8), float(lengths.max())
        )

    @cached_property
    def _by_radii(self) -> Floats:
        """Bound the length of each number of disjoint pairs, by detours through one point."""
        points = self.region.points
        hubs = (points.mean(axis=0), (points.min(axis=0) + points.max(axis=0)) / 2)
        totals = [np.cumsum(-np.sort(-np.hypot(*(points - hub).T))) for hub in hubs]
        return np.append(0.0, np.minimum(*totals)[1::2])

    @cached_property
    def _by_pairs(self) -> Floats:
        """Bound T for 1, 2, ... districts: the largest unit's longest pair, and others' longest."""
        points = self.region.points
        lengths = np.zeros((self.region.size,) * 2)
        for second, firsts in enumerate(self._partners):
            lengths[firsts, second] = np.hypot(*(points[firsts] - points[second]).T)
        # No unit is in two pairs, so each counts once as the larger, or once as the smaller.
        others = [np.cumsum(-np.sort(-lengths[1:, 1:].max(axis=axis))) for axis in (0, 1)]
        return np.asarray(lengths[0].max() + np.append(0.0, np.minimum(*others)))

    @cached_property
    def _partners(self) -> list[list[int]]:
        """List, for each unit, the larger ones that it can reach through smaller ones alone."""
        neighbours = self.region.neighbours
        reached = [set(around) for around in neighbours]
        partners: list[list[int]] = [[] for _ in neighbours]
        for unit in reversed(range(len(neighbours))):
            partners[unit] = sorted(other for other in reached[unit] if other < unit)
            if partners[unit]:
                # The smallest of them is the next to join this unit's piece.
                reached[partners[unit][-1]].update(partners[unit])
        return partners
