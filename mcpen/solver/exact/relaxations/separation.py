"""Bounds on T, from the pairs of units that can be a district's two largest."""

from functools import cached_property

import numpy as np

from mcpen.solver.exact.relaxations.criterion_bounds import MARGIN
from mcpen.solver.exact.relaxations.patterns import Patterns, fraction_bits, pattern_table
from mcpen.solver.exact.relaxations.priced import PricedBounds
from mcpen.solver.exact.relaxations.region_map import Ints
from mcpen.solver.exact.relaxations.windows import Windows

_FEW_UNITS = 400
"""The pairs of so many are listed at once."""


class SeparationBounds(PricedBounds):
    """Bounds on T. Districts' pairs are disjoint, and one district has the largest unit."""

    def at_most(self, windows: Windows) -> float:
        districts = windows.quota.districts
        pairs = min(districts, self.region.size - districts)
        ticks = int(self._by_radii[pairs])
        if self.region.size <= _FEW_UNITS:
            return min(ticks, int(self._by_pairs[districts - 1]))
        return ticks

    def patterns(self) -> Patterns:
        """Make a pattern of each pair, which allows all smaller units, and of each unit alone."""
        size = self.region.size
        pairs = [(a, b) for b, partners in enumerate(self._partners) for a in (*partners, b)]
        first, second = np.array(pairs).T
        forced = 1 << first | 1 << second
        smaller = np.where(first < second, ((1 << size) - 1) >> second << second, 0)
        lengths = self._lengths(first, second)
        longest = int(lengths.max())
        costs = -lengths << fraction_bits(longest)
        table = pattern_table(anchor=first, forced=forced, allowed=forced | smaller, cost=costs)
        return Patterns(table, np.zeros((1, size), np.int64), np.full(size, longest / 8), longest)

    def _lengths(self, first: Ints, second: Ints | int) -> Ints:
        """Measure pairs step for step as the criterion does, so as to give the same millimetres."""
        dx, dy = (self.region.points[first] - self.region.points[second]).T
        return np.asarray(np.rint(np.sqrt(dx * dx + dy * dy) * 1000), np.int64)

    @cached_property
    def _by_radii(self) -> Ints:
        """Bound the length of each number of disjoint pairs, by detours through one point."""
        points = self.region.points
        hubs = (points.mean(axis=0), (points.min(axis=0) + points.max(axis=0)) / 2)
        radii = (np.ceil(1000 * (1 + MARGIN) * np.hypot(*(points - hub).T)) for hub in hubs)
        totals = [np.cumsum(-np.sort(-each.astype(np.int64))) for each in radii]
        return np.append(0, np.minimum(*totals)[1::2])

    @cached_property
    def _by_pairs(self) -> Ints:
        """Bound T for 1, 2, ... districts: the largest unit's longest pair, and others' longest."""
        lengths = np.zeros((self.region.size,) * 2, np.int64)
        for second, firsts in enumerate(self._partners):
            lengths[firsts, second] = self._lengths(np.array(firsts, np.int64), second)
        # No unit is in two pairs, so each counts once as the larger, or once as the smaller.
        others = [np.cumsum(-np.sort(-lengths[1:, 1:].max(axis=axis))) for axis in (0, 1)]
        return np.asarray(lengths[0].max() + np.append(0, np.minimum(*others)))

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
