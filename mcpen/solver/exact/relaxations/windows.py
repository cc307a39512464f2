"""What the ceilings on gaps leave of the people that districts may have."""

from __future__ import annotations

import math
from typing import NamedTuple

from mcpen.model.criteria import DEVIATION
from mcpen.model.rules import RegionQuota
from mcpen.model.subproblem import LOWEST_MAL, LOWEST_MAL_MAX, Ceilings, Objective
from mcpen.solver.exact.relaxations.region_map import RegionMap

_LOWEST_DEVIATION = Objective.best(DEVIATION)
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
    widest_per_seat: int

    @classmethod
    def of(cls, region: RegionMap, quota: RegionQuota, ceilings: Ceilings) -> Windows:
        """Read the limits off the ceilings on MAL, MAL_j* and deviation."""
        gap = region.nation.gap(region.population, quota.seats)
        if not ceilings:
            return cls(region, quota, gap, _NO_LIMIT, _NO_LIMIT, _NO_LIMIT)
        # The margin covers the rounding of a deviation.
        per_seat = ceilings.get(_LOWEST_DEVIATION, math.inf) / 100 * region.nation.people
        return cls(
            region,
            quota,
            gap,
            _whole(ceilings.get(LOWEST_MAL, math.inf)),
            _whole(ceilings.get(LOWEST_MAL_MAX, math.inf)),
            _whole(per_seat * (1 + 1e-12) + 1),
        )

    @property
    def surplus(self) -> int:
        """Give the most that the positive gaps may add up to."""
        return (self.mal + self.gap) // 2

    @property
    def are_open(self) -> bool:
        """Tell whether gaps have no limit at all."""
        return self.mal == self.widest == self.widest_per_seat == _NO_LIMIT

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
            and self.widest_per_seat >= other.widest_per_seat
        )

    def seats(self, districts: int = 1) -> range:
        """Give the seats that so many districts can have, if the others are to hold the rest."""
        rules, others = self.region.rules, self.quota.districts - districts
        fewest = max(districts * rules.min_seats, self.quota.seats - others * rules.max_seats)
        most = min(districts * rules.max_seats, self.quota.seats - others * rules.min_seats)
        return range(fewest, most + 1)

    def people(self, districts: int, seats: int) -> tuple[int, int]:
        """Bound the people of a group of districts that has so many seats, on both sides."""
        inside = min(districts * self.widest, seats * self.widest_per_seat)
        outside = min(
            (self.quota.districts - districts) * self.widest,
            (self.quota.seats - seats) * self.widest_per_seat,
        )
        low = max(self.gap - self.surplus, -inside, self.gap - outside)
        high = min(self.surplus, inside, self.gap + outside)
        nation = self.region.nation
        fewest = -(-(low + seats * nation.people) // nation.seats)
        most = (high + seats * nation.people) // nation.seats
        return max(0, fewest), min(self.region.population, most)

    def most_people(self, districts: int = 1) -> int:
        """Bound the people of so many districts from above, whatever their seats."""
        seats, nation = self.seats(districts)[-1], self.region.nation
        high = min(self.surplus, districts * self.widest, seats * self.widest_per_seat)
        return min(self.region.population, (high + seats * nation.people) // nation.seats)


def _whole(ceiling: float) -> int:
    return math.floor(max(-1, min(ceiling, _NO_LIMIT)))
