"""Bounds on MAL, MAL_j* and deviations, from the gap that a region's districts must share."""

from collections.abc import Iterable

import numpy as np

from mcpen.model.kept import block_people
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.seats import Nation
from mcpen.model.subproblem import Objective
from mcpen.solver.exact.relaxations.criterion_bounds import CriterionBounds
from mcpen.solver.exact.relaxations.region_map import RegionMap
from mcpen.solver.exact.relaxations.windows import Windows


def overflow(people: Iterable[int], seats: int, nation: Nation) -> int:
    """Sum the gaps of the units that are too large for a district of so many seats."""
    return sum(max(0, nation.gap(count, seats)) for count in people)


def lowest_mal(
    people: int, overflowing: int, quota: RegionQuota, nation: Nation, rules: Rules
) -> int:
    """Bound the MAL of any grouping of a region, connected or not, from its people and overflow."""
    gap = nation.gap(people, quota.seats)
    # Units too large for any district force positive gaps, which negative ones must offset.
    bound = max(abs(gap), 2 * overflowing - gap)
    if quota.seats in (quota.districts * rules.min_seats, quota.districts * rules.max_seats):
        # All districts have the same seats, and at best differ by one person.
        each, larger = divmod(people, quota.districts)
        gaps = [abs(nation.gap(each + more, quota.seats // quota.districts)) for more in (0, 1)]
        bound = max(bound, (quota.districts - larger) * gaps[0] + larger * gaps[1])
    return bound


class MalBounds(CriterionBounds):
    """Bounds on the sum of the absolute gaps."""

    def __init__(self, region: RegionMap, objective: Objective) -> None:
        super().__init__(region, objective)
        self._overflows: dict[int, int] = {}
        instance, name, nation = region.instance, region.name, region.nation
        self._kept = [
            (nation.gap(instance.people(kept.units), kept.seats), kept.seats)
            for kept in instance.kept_districts.values()
            if kept.region == name
        ]
        """The gap and the seats of each kept district."""
        self._blocks = (
            np.array(block_people(instance, name)) if instance.keeps_anything else region.people
        )
        """The people of each unit or whole area outside them."""
        self._largest, self._people = int(self._blocks.max(initial=0)), int(self._blocks.sum())

    def at_least(self, windows: Windows) -> float:
        region, seats = self.region, windows.seats()[-1]
        if seats not in self._overflows:
            large = self._blocks[self._blocks * region.nation.seats > seats * region.nation.people]
            self._overflows[seats] = overflow(large.tolist(), seats, region.nation)
        kept = RegionQuota(len(self._kept), sum(own for _, own in self._kept))
        mal, free = sum(abs(gap) for gap, _ in self._kept), windows.quota.less(kept)
        if free.districts < 1:
            return mal
        overflowing = self._overflows[seats]
        return mal + lowest_mal(self._people, overflowing, free, region.nation, region.rules)

    def at_most(self, windows: Windows) -> float:
        return windows.highest_mal

    def _largest_gap(self, windows: Windows) -> int:
        """Give the least gap of the district that holds the largest unit or whole area."""
        return self.region.nation.gap(self._largest, windows.seats()[-1])


class WorstGapBounds(MalBounds):
    """Bounds on MAL_j*: the worst gap is no less than the mean."""

    def at_least(self, windows: Windows) -> float:
        mean = -(-super().at_least(windows) // windows.quota.districts)
        return max(mean, self._largest_gap(windows), *(abs(gap) for gap, _ in self._kept))

    def at_most(self, windows: Windows) -> float:
        nation, seats = self.region.nation, windows.seats()
        return max(nation.gap(self.region.population, seats[0]), -nation.gap(0, seats[-1]))


class DeviationBounds(MalBounds):
    """Bounds on deviation: the worst gap for each seat is no less than the mean.

    Each is one division of whole numbers, as the criterion is, so rounding keeps their order.
    """

    def at_least(self, windows: Windows) -> float:
        people = self.region.nation.people
        mean = 100 * super().at_least(windows) / (windows.quota.seats * people)
        kept = (100 * abs(gap) / (seats * people) for gap, seats in self._kept)
        return max(mean, 100 * self._largest_gap(windows) / (windows.seats()[-1] * people), *kept)

    def at_most(self, windows: Windows) -> float:
        nation, seats = self.region.nation, windows.seats()[0]
        return max(100, 100 * nation.gap(self.region.population, seats) / (seats * nation.people))


class HighestDeviationBounds(MalBounds):
    """Bounds on the highest signed deviation, which is no less than the region's own."""

    def at_least(self, windows: Windows) -> float:
        people = self.region.nation.people
        surplus = -(-(super().at_least(windows) + windows.gap) // 2)
        mean = 100 * (surplus or windows.gap) / (windows.quota.seats * people)
        return max(mean, 100 * self._largest_gap(windows) / (windows.seats()[-1] * people))

    def at_most(self, windows: Windows) -> float:
        nation, seats = self.region.nation, windows.seats()[0]
        return 100 * nation.gap(self.region.population, seats) / (seats * nation.people)


class LowestDeviationBounds(MalBounds):
    """Bounds on the lowest signed deviation, which is no more than the region's own."""

    def at_least(self, windows: Windows) -> float:
        return -100

    def at_most(self, windows: Windows) -> float:
        shortfall = (windows.gap - super().at_least(windows)) // 2
        return 100 * (shortfall or windows.gap) / (windows.quota.seats * self.region.nation.people)


class DeviationRangeBounds(CriterionBounds):
    """Bounds on the range of deviations, from those on its two ends."""

    def __init__(self, region: RegionMap, objective: Objective) -> None:
        super().__init__(region, objective)
        self._high = HighestDeviationBounds(region, objective)
        self._low = LowestDeviationBounds(region, objective)

    def at_least(self, windows: Windows) -> float:
        return self._high.at_least(windows) - self._low.at_most(windows)

    def at_most(self, windows: Windows) -> float:
        return self._high.at_most(windows) - self._low.at_least(windows)
