"""Bounds on G, from the units that can be the largest of their districts."""

import math
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np

from mcpen.model.subproblem import Objective
from mcpen.solver.exact.limits import MAX_UNITS
from mcpen.solver.exact.relaxations.criterion_bounds import CriterionBounds
from mcpen.solver.exact.relaxations.region_map import RegionMap
from mcpen.solver.exact.relaxations.windows import Windows
from mcpen.solver.exact.work import Allowance

if TYPE_CHECKING:
    from mcpen.solver.exact.relaxations.root_search import RootSearch

_QUICK_CELLS = 10_000_000
_STEPS_PER_CELL = 5
_IMPOSSIBLE = 2**62


class LargestUnitBounds(CriterionBounds):
    """Bounds on G, by dynamic programming over the units in order of size.

    With districts ranked by their largest units, G weighs that of rank r by districts - 1 - 2r.
    The units before it must fit in the r districts before it.
    """

    def __init__(self, region: RegionMap, objective: Objective) -> None:
        super().__init__(region, objective)
        self._known: dict[tuple[int, ...], float] = {}
        self._searches: dict[Windows, RootSearch] = {}

    def at_least(self, windows: Windows) -> float:
        districts, people = windows.quota.districts, self.region.people
        if districts * self.region.size > _QUICK_CELLS:
            return int(people[0] * (districts - 1) - people[1:districts].sum())
        return self._lowest(self._latest(windows))

    def at_most(self, windows: Windows) -> float:
        return windows.quota.districts**2 // 4 * int(np.ptp(self.region.people))

    def tightened(self, windows: Windows, ceiling: float, work: Allowance) -> float:
        districts = windows.quota.districts
        if self.region.size <= MAX_UNITS:
            # numba and HiGHS are slow to import.
            from mcpen.solver.exact.relaxations.root_search import RootSearch

            if windows not in self._searches:
                self._searches[windows] = RootSearch(windows, self._latest(windows), self.found)
            return self._searches[windows].lowest(ceiling, work)
        if (steps := _STEPS_PER_CELL * districts * self.region.size) > work.left:
            return -math.inf
        work.spend(steps)
        return self._lowest(self._latest(windows))

    def _latest(self, windows: Windows) -> tuple[int, ...]:
        """Find the last unit that can be the largest of its district, at each rank from 1."""
        ranks = range(1, windows.quota.districts)
        if windows.are_open:
            return (self.region.size,) * len(ranks)
        return tuple(bisect_right(self._up_to, windows.most_people(rank)) for rank in ranks)

    @cached_property
    def _up_to(self) -> list[int]:
        """The people of each unit and all larger ones."""
        return list(accumulate(unit.population for unit in self.region.units))

    def _lowest(self, latest: tuple[int, ...]) -> float:
        """Minimise G, given the last unit that each rank can have."""
        if latest not in self._known:
            people, others = self.region.people, len(latest)
            costs = np.full(len(people), _IMPOSSIBLE)
            costs[0] = others * people[0]
            for rank, last in enumerate(latest, 1):
                costs[1:] = np.minimum.accumulate(costs)[:-1] + (others - 2 * rank) * people[1:]
                costs[0] = costs[last + 1 :] = _IMPOSSIBLE
            lowest = int(costs.min())
            self._known[latest] = lowest if lowest < _IMPOSSIBLE // 2 else math.inf
        return self._known[latest]
