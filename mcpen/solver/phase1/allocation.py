"""Phase I across regions: which numbers of districts and seats cost least in all?

Costs are MAL in ticks: the sum of the absolute gaps, as whole numbers. The answer is exact where
the tables for it are small. With hundreds of regions it is the best near a good allocation, and
the bound comes from prices.
"""

import heapq
from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from mcpen.model.instance import Instance
from mcpen.model.kept import kept_mal, kept_quota
from mcpen.model.rules import Allocation, RegionKey, RegionQuota, Rules
from mcpen.model.seat_order import SeatOrder
from mcpen.model.seats import Nation
from mcpen.solver.exact.relaxations.gaps import lowest_mal, overflow
from mcpen.solver.phase1.colouring import district_range
from mcpen.solver.phase1.combination import Band, QuotaCombinations
from mcpen.solver.phase1.pricing import priced_bound
from mcpen.solver.phase1.ties import Quotas, in_seat_order, lightest_ties
from mcpen.solver.resumable import Resumable

Costs = Mapping[RegionKey, int]
"""What each quota would cost each region."""

_MAX_DISTANCE = 2**15
"""A weight is a cost times this, plus a distance from the anchor; so cost decides first."""
_MAX_EXACT_QUOTAS, _MAX_EXACT_WORK = 20_000, 100_000_000
"""The size of an exact search that takes about half a second."""
_STEP, _REACH = RegionQuota(2, 1), RegionQuota(8, 30)
"""How far a local search moves one quota in a round, and a running total of quotas."""
_LOCAL_ROUNDS = 3


class CheapestAllocations(NamedTuple):
    """The lowest cost, and allocations that have it."""

    cost: int
    allocations: list[Allocation]
    """The ties with the fewest inversions that are nearest to the anchor, nearest first."""


class Allocator(Resumable):
    """A search for the cheapest allocations, from a bound on every quota and the costs of some."""

    def __init__(self, instance: Instance, rules: Rules, anchor: Allocation, max_ties: int) -> None:
        self.rules, self.anchor, self.max_ties = rules, anchor, max_ties
        self.work = 0
        """Cells of tables filled so far."""
        self.nation = Nation(instance.population, rules.seats)
        # By name, so that the order of the rows in a file plays no part.
        regions = dict(sorted(instance.regions.items()))
        self.ranges = {
            name: (allowed[0], allowed[-1])
            for name in regions
            if (allowed := district_range(instance, name))
        }
        """The fewest and most districts that each region can have."""
        self.people = {name: instance.region_people[name] for name in regions}
        self._order = SeatOrder(list(self.people.values()))
        self._kept = {name: kept_quota(instance, name) for name in regions}
        self._all_kept = kept_quota(instance)
        self._kept_cost = {name: kept_mal(instance, name, self.nation) for name in regions}
        free = {
            r: [u.population for u in units if not u.kept_seats] for r, units in regions.items()
        }
        self._free_people = {name: sum(free[name]) for name in regions}
        """This and the next leave out the kept districts."""
        self.overflow = {
            name: overflow(free[name], rules.max_seats, self.nation) for name in regions
        }
        self._total_range = [sum(ends) for ends in zip(*self.ranges.values(), strict=True)]
        self._centre = self._greedy()
        """The latest good allocation, around which the next search starts."""

    def bound(self, region: str, quota: RegionQuota) -> int:
        """Compute a lower bound on the cost of any grouping of the region into this quota."""
        free, cost = quota.less(self._kept[region]), self._kept_cost[region]
        if not free.districts:
            return cost
        people, overflowing = self._free_people[region], self.overflow[region]
        return cost + lowest_mal(people, overflowing, free, self.nation, self.rules)

    def district_counts(self, region: str) -> range:
        """Give the numbers of districts that some allocation gives a region."""
        (fewest, most), (fewest_in_all, most_in_all) = self.ranges[region], self._total_range
        first = max(fewest, self.rules.districts - (most_in_all - most))
        return range(first, min(most, self.rules.districts - (fewest_in_all - fewest)) + 1)

    def seat_counts(self, region: str, districts: int) -> range:
        """Give the seats that so many districts of a region can hold, and leave the rest enough."""
        return self.rules.regional_seats(districts, self._kept[region], self._all_kept)

    def is_possible(self, key: RegionKey) -> bool:
        """Tell whether some allocation gives a region this quota."""
        region, (districts, seats) = key
        counts = self.district_counts(region)
        return districts in counts and seats in self.seat_counts(region, districts)

    def possible_quotas(self) -> Iterator[RegionKey]:
        """Yield every quota that some allocation gives a region."""
        for region in self.ranges:
            for districts in self.district_counts(region):
                for seats in self.seat_counts(region, districts):
                    yield region, RegionQuota(districts, seats)

    def worst(self, region: str, quota: RegionQuota) -> int:
        """Compute a cost above that of any grouping of the region into this quota."""
        return self.people[region] * self.nation.seats + quota.seats * self.nation.people

    def cheapest(
        self, known: Costs, has_time: Callable[[], object] = lambda: True
    ) -> CheapestAllocations:
        """Find the cheapest allocations, where quotas that are not `known` cost their bound."""
        for _ in range(_LOCAL_ROUNDS):
            before = sum(self._cost(known, key) for key in self._centre.items())
            nearby = {key: self._cost(known, key) for key in self._nearby()}
            combinations = self._combinations(nearby, self._centre)
            weight, quotas = self._lightest(combinations)[0]
            self._centre = dict(zip(self.ranges, quotas, strict=True))
            if weight // _MAX_DISTANCE == before or not has_time():
                break
        return self._cheapest(self._exactly(known) or combinations)

    def cheapest_of(self, costs: Costs, near: Allocation | None = None) -> CheapestAllocations:
        """Find the cheapest allocations of these quotas alone.

        Given one of them as `near`, it looks only around that if there are too many.
        """
        combinations = self._combinations(costs)
        if near and combinations.work > _MAX_EXACT_WORK:
            combinations = self._combinations(costs, near)
        return self._cheapest(combinations)

    def lowest_cost(self, known: Costs) -> int:
        """Bound the cost of any allocation, where quotas that are not `known` cost their bound."""
        if exact := self._exactly(known):
            return self._lightest(exact)[0][0] // _MAX_DISTANCE
        by_region = self._by_region(known)
        corners = [self._corners(region, by_region[region]) for region in self.ranges]
        return priced_bound(corners, self.rules.total, self.nation.people)

    def inversions(self, allocation: Allocation) -> int:
        """Count the pairs of regions in which the one with more people has fewer seats."""
        return self._order.inversions([allocation[region].seats for region in self.ranges])

    def _exactly(self, known: Costs) -> QuotaCombinations | None:
        """Set out all allocations that cost no more than the centre, unless they are much work."""
        least = {region: self._least_gap(region) for region in self.ranges}
        slack = sum(self._cost(known, key) for key in self._centre.items()) - sum(least.values())
        within = (key for region in least for key in self._within(region, least[region] + slack))
        if len(keys := list(islice(within, _MAX_EXACT_QUOTAS + 1))) > _MAX_EXACT_QUOTAS:
            return None
        costs = {
            key: cost for key in keys if (cost := self._cost(known, key)) <= least[key[0]] + slack
        }
        combinations = self._combinations(costs)
        return combinations if combinations.work <= _MAX_EXACT_WORK else None

    def _combinations(self, costs: Costs, near: Allocation | None = None) -> QuotaCombinations:
        weights, farthest = [], max(0, _MAX_DISTANCE // len(self.ranges) - 1)
        for region, quotas in self._by_region(costs).items():
            districts, seats = self.anchor.get(region, RegionQuota(0, 0))
            distances = {q: abs(q.districts - districts) + abs(q.seats - seats) for q in quotas}
            weights.append(
                {
                    q: cost * _MAX_DISTANCE + min(distances[q], farthest)
                    for q, cost in quotas.items()
                }
            )
        reach = _REACH._replace(seats=max(_REACH.seats, _STEP.districts * self.rules.min_seats))
        band = Band([near[region] for region in self.ranges], reach) if near else None
        return QuotaCombinations(weights, self.rules.total, band)

    def _lightest(self, combinations: QuotaCombinations) -> list[tuple[int, Quotas]]:
        self.work += combinations.work
        return lightest_ties(combinations, _MAX_DISTANCE, self.max_ties)

    def _cheapest(self, combinations: QuotaCombinations) -> CheapestAllocations:
        found = self._lightest(combinations)
        ties = in_seat_order(combinations, found, self._order, _MAX_DISTANCE, self.max_ties)
        return CheapestAllocations(
            found[0][0] // _MAX_DISTANCE, [dict(zip(self.ranges, q, strict=True)) for q in ties]
        )

    def _by_region(self, costs: Costs) -> dict[str, dict[RegionQuota, int]]:
        by_region: dict[str, dict[RegionQuota, int]] = {name: {} for name in self.ranges}
        for (name, quota), cost in costs.items():
            by_region[name][quota] = cost
        return by_region

    def _cost(self, known: Costs, key: RegionKey) -> int:
        return known[key] if key in known else self.bound(*key)

    def _least_gap(self, region: str) -> int:
        fair = self.people[region] * self.rules.seats // self.nation.people
        nearest = (max(self.rules.min_seats, seats) for seats in (fair, fair + 1))
        return min(abs(self.nation.gap(self.people[region], seats)) for seats in nearest)

    def _within(self, region: str, max_gap: int) -> Iterator[RegionKey]:
        """Yield the quotas that leave the region as a whole no larger a gap than this."""
        unseated, people = self.nation.gap(self.people[region], 0), self.nation.people
        first, last = -((max_gap - unseated) // people), (max_gap + unseated) // people
        for districts in self.district_counts(region):
            counts = self.seat_counts(region, districts)
            for seats in range(max(first, counts.start), min(last + 1, counts.stop)):
                yield region, RegionQuota(districts, seats)

    def _nearby(self) -> Iterator[RegionKey]:
        """Yield the quotas that are a step from the centre's."""
        for region, centre in self._centre.items():
            allowed = self.district_counts(region)
            for districts in around(centre.districts, _STEP.districts, allowed):
                for seats in around(centre.seats, _STEP.seats, self.seat_counts(region, districts)):
                    yield region, RegionQuota(districts, seats)

    def _excess(self, region: str, seats: int) -> int:
        """Compute the gap that so many seats leave, less what the largest units force anyway."""
        free_seats = seats - self._kept[region].seats
        return self.nation.gap(self._free_people[region], free_seats) - self.overflow[region]

    def _corners(self, region: str, known: Mapping[RegionQuota, int]) -> dict[RegionQuota, int]:
        """Bound the cost of each quota that could be the region's cheapest under some prices.

        Where it is not known, a cost is at least the overflow plus the size of the excess. That is
        V-shaped in the seats, so it is least at the tip, at an end, or beside a known quota.
        """
        tip = self._excess(region, 0) // self.nation.people
        quotas = {RegionQuota(k, s + step) for k, s in known for step in (-1, 1)}
        quotas = {quota for quota in quotas if self.is_possible((region, quota))}
        for districts in self.district_counts(region):
            counts = self.seat_counts(region, districts)
            corners = {counts[0], counts[-1], *around(tip, 1, counts)}
            quotas.update(RegionQuota(districts, seats) for seats in corners)
        forced = self.overflow[region] + self._kept_cost[region]
        return {q: forced + abs(self._excess(region, q.seats)) for q in sorted(quotas)} | dict(
            known
        )

    def _greedy(self) -> Allocation:
        """Give out the districts, and then the seats, each to the region that needs it most."""

        def misfit(region: str, districts: int) -> int:
            counts = self.seat_counts(region, districts)
            return max(0, self._excess(region, counts[-1]), -self._excess(region, counts[0]))

        districts = _shared_out(
            {region: self.district_counts(region) for region in self.ranges},
            self.rules.districts,
            lambda r, k: (misfit(r, k + 1) - misfit(r, k), -self.people[r] / (k + 0.5)),
        )
        seats = _shared_out(
            {region: self.seat_counts(region, districts[region]) for region in self.ranges},
            self.rules.seats,
            lambda region, seats: (-self._excess(region, seats),),
        )
        return {region: RegionQuota(districts[region], seats[region]) for region in self.ranges}


def around(count: int, step: int, allowed: range) -> range:
    """Give the allowed counts within a step of the one that is nearest to this."""
    nearest = min(max(count, allowed[0]), allowed[-1])
    return range(max(allowed.start, nearest - step), min(allowed.stop, nearest + step + 1))


def _shared_out(
    allowed: Mapping[str, range], total: int, rank: Callable[[str, int], tuple[float, ...]]
) -> dict[str, int]:
    """Start each region at its fewest, and add one at a time where `rank` is lowest."""
    given = {region: counts[0] for region, counts in allowed.items()}
    claims = [(rank(r, count), r) for r, count in given.items() if count + 1 in allowed[r]]
    heapq.heapify(claims)
    for _ in range(total - sum(given.values())):
        _, region = heapq.heappop(claims)
        given[region] += 1
        if given[region] + 1 in allowed[region]:
            heapq.heappush(claims, (rank(region, given[region]), region))
    return given
