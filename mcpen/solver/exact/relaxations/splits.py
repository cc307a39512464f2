"""Bounds on `splits`, from the sizes of subdivisions and the clusters that they can form."""

import math
from collections import Counter
from functools import cached_property

from mcpen.model.subproblem import Objective
from mcpen.solver.exact.relaxations.clusters.subdivisions import Subdivisions
from mcpen.solver.exact.relaxations.criterion_bounds import CriterionBounds
from mcpen.solver.exact.relaxations.region_map import RegionMap
from mcpen.solver.exact.relaxations.windows import Windows
from mcpen.solver.exact.work import Allowance


class SplitBounds(CriterionBounds):
    """Bounds on the times that subdivisions are split."""

    def __init__(self, region: RegionMap, objective: Objective) -> None:
        super().__init__(region, objective)
        self._people, self._sizes = Counter[str](), Counter[str]()
        for unit in region.instance.regions[region.name]:
            if unit.subdivision is not None:
                self._people[unit.subdivision] += unit.population
                self._sizes[unit.subdivision] += 1

    def at_least(self, windows: Windows) -> float:
        # A district touches some subdivision, unless all its units lie in none.
        outside = self.region.size - self._sizes.total()
        most = max(1, windows.most_people())
        too_large = sum((people - 1) // most for people in self._people.values() if people)
        return max(too_large, windows.quota.districts - outside - len(self._sizes))

    def at_most(self, windows: Windows) -> float:
        return sum(min(size, windows.quota.districts) - 1 for size in self._sizes.values())

    def tightened(self, windows: Windows, ceiling: float, work: Allowance) -> float:
        from mcpen.solver.exact.relaxations.clusters.counting import most_clusters  # Loads HiGHS.

        # Link each district to the subdivisions that it touches. Each connected part of that graph
        # is a cluster, and has at least one split fewer than it has districts.
        districts = windows.quota.districts
        fewest = math.ceil(max(1, districts - ceiling))
        clusters = most_clusters(self._graph, windows, fewest, work)
        return districts - clusters if clusters else math.inf

    @cached_property
    def _graph(self) -> Subdivisions:
        return Subdivisions.of(self.region)
