"""What the ceilings on gaps leave of the people that districts may have."""

from __future__ import annotations

import math
from typing import NamedTuple

from mcpen.model.criteria import DEVIATION, DEVIATION_HIGH, DEVIATION_LOW, DEVIATION_RANGE
from mcpen.model.rules import RegionQuota
from mcpen.model.subproblem import LOWEST_MAL, LOWEST_MAL_MAX, Ceilings, Objective
from mcpen.solver.exact.relaxations.region_map import RegionMap

_DEVIATIONS = [
    Objective.best(c) for c in (DEVIATION, DEVIATION_HIGH, DEVIATION_LOW, DEVIATION_RANGE)
]
_NO_LIMIT = 2**60


class Windows(NamedTuple):
    """A quota, with whole-number limits on the gaps of its districts."""

    region: RegionMap
    quota: RegionQuota
    gap: int
    """The region's own, which its districts' gaps add up to."""
    mal: int
    widest: int
    """The most that any district's gap may be, either way."""
    above: int
    """The most that any district's gap may be for each of its seats."""
    below: int
    """The same for its gap negated."""

    @classmethod
    def of(cls, region: RegionMap, quota: RegionQuota, ceilings: Ceilings) -> Windows:
        """Read the limits off the ceilings on MAL, MAL_j* and deviations."""
        gap = region.nation.gap(region.population, quota.seats)
        if not ceilings:
            return cls(region, quota, gap, _NO_LIMIT, _NO_LIMIT, _NO_LIMIT, _NO_LIMIT)
        mal, widest = (_whole(ceilings.get(o, math.inf)) for o in (LOWEST_MAL, LOWEST_MAL_MAX))
        either, high, low, spread = (
            ceilings.get(objective, math.inf) / 100 * region.nation.people
            for objective in _DEVIATIONS
        )
        # The region's own deviation lies within the range. The margin covers rounding.
        mean, margin = gap / quota.seats, 1 + 1e-12 * region.nation.people * region.nation.seats
        above = _whole(min(either, high, spread + mean) + margin)
        below = _whole(min(either, low, spread - mean) + margin)
        return cls(region, quota, gap, mal, widest, above, below)

    @property
    def surplus(self) -> int:
        """Give the most that the positive gaps may add up to."""
        return (self.mal + self.gap) // 2

    @property
    def are_open(self) -> bool:
        """Tell whether gaps have no limit at all."""
        return self.mal == self.widest == self.above == self.below == _NO_LIMIT

    @property
    def highest_mal(self) -> int:
        """Give a MAL that no plan passes, ceilings or not."""
        return self.gap + 2 * self.quota.seats * self.region.nation.people

    def include(self, other: Windows) -> bool:
        """Tell whether any boundaries that can keep within `other` can keep within these."""
        if self.are_open:
            return self.quota.districts == other.quota.districts
        return (
            self.quota == other.quota
            and self.mal >= other.mal
            and self.widest >= other.widest
            and self.above >= other.above
            and self.below >= other.below
        )

    def seats(self, districts: int = 1) -> range:
        """Give the seats that so many districts can have, if the others are to hold the rest."""
        rules, others = self.region.rules, self.quota.districts - districts
        fewest = max(districts * rules.min_seats, self.quota.seats - others * rules.max_seats)
        most = min(districts * rules.max_seats, self.quota.seats - others * rules.min_seats)
        return range(fewest, most + 1)

    def people(self, districts: int, seats: int) -> tuple[int, int]:
        """Bound the people of a group of districts that has so many seats, on both sides."""
        least, most = self._gaps(districts, seats)
        others = self._gaps(self.quota.districts - districts, self.quota.seats - seats)
        low, high = max(least, self.gap - others[1]), min(most, self.gap - others[0])
        nation = self.region.nation
        fewest = -(-(low + seats * nation.people) // nation.seats)
        most = (high + seats * nation.people) // nation.seats
        return max(0, fewest), min(self.region.population, most)

    def most_people(self, districts: int = 1) -> int:
        """Bound the people of so many districts from above, whatever their seats."""
        seats, nation = self.seats(districts)[-1], self.region.nation
        _, high = self._gaps(districts, seats)
        return min(self.region.population, (high + seats * nation.people) // nation.seats)

    def _gaps(self, districts: int, seats: int) -> tuple[int, int]:
        """Bound the gap of a group of districts on both sides, whatever the others have."""
        widest = districts * self.widest
        low = max(self.gap - self.surplus, -widest, -seats * self.below)
        return low, min(self.surplus, widest, seats * self.above)


def _whole(ceiling: float) -> int:
    return math.floor(max(-_NO_LIMIT, min(ceiling, _NO_LIMIT)))
