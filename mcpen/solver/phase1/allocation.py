"""Phase I across regions: which numbers of districts and seats cost least in all?

Costs are MAL in ticks: the sum of the absolute gaps, as whole numbers.
"""

import heapq
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
import pulp
from numpy.typing import NDArray

from mcpen.model.instance import Instance
from mcpen.model.rules import Allocation, RegionKey, RegionQuota, Rules
from mcpen.model.seats import Nation
from mcpen.solver import highs
from mcpen.solver.exact.relaxations.gaps import lowest_mal, overflow
from mcpen.solver.phase1.colouring import district_range
from mcpen.solver.resumable import Resumable

Costs = Mapping[RegionKey, int]
"""What each quota would cost each region."""

Options = list[tuple[RegionQuota, RegionQuota, int]]
"""A region's quotas: each with what it uses beyond the region's least, and its weight."""

_MAX_DISTANCE = 2**15
"""A weight is a cost times this, plus a distance from the anchor; so cost decides first."""
_UNREACHABLE = 2**62


class CheapestAllocations(NamedTuple):
    """The lowest cost, and allocations that have it."""

    cost: int
    allocations: list[Allocation]
    """The ties that are nearest to the anchor, nearest first."""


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
        self.people = {name: sum(u.population for u in units) for name, units in regions.items()}
        self.overflow = {
            name: overflow((u.population for u in units), rules.max_seats, self.nation)
            for name, units in regions.items()
        }

    def bound(self, region: str, quota: RegionQuota) -> int:
        """Compute a lower bound on the cost of any grouping of the region into this quota."""
        people, overflowing = self.people[region], self.overflow[region]
        return lowest_mal(people, overflowing, quota, self.nation, self.rules)

    def is_possible(self, key: RegionKey) -> bool:
        """Tell whether some allocation gives a region this quota."""
        (region, quota), rules = key, self.rules
        rest = RegionQuota(rules.districts - quota.districts, rules.seats - quota.seats)
        fewest, most = self.ranges[region]
        fewest_in_all, most_in_all = self._total_range
        return (
            fewest <= quota.districts <= most
            and fewest_in_all - fewest <= rest.districts <= most_in_all - most
            and all(k * rules.min_seats <= s <= k * rules.max_seats for k, s in (quota, rest))
        )

    def possible_quotas(self) -> Iterator[RegionKey]:
        """Yield every quota that some allocation gives a region."""
        rules = self.rules
        for region, (fewest, _) in self.ranges.items():
            for districts in range(fewest, self._max_districts(region) + 1):
                others = rules.districts - districts
                first = max(districts * rules.min_seats, rules.seats - others * rules.max_seats)
                last = min(districts * rules.max_seats, rules.seats - others * rules.min_seats)
                if self.is_possible((region, RegionQuota(districts, first))):
                    for seats in range(first, last + 1):
                        yield region, RegionQuota(districts, seats)

    @cached_property
    def _total_range(self) -> tuple[int, int]:
        fewest, most = zip(*self.ranges.values(), strict=True)
        return sum(fewest), sum(most)

    def worst(self, region: str, quota: RegionQuota) -> int:
        """Compute a cost above that of any grouping of the region into this quota."""
        return self.people[region] * self.nation.seats + quota.seats * self.nation.people

    def cheapest(self, known: Costs) -> CheapestAllocations:
        """Find the cheapest allocations, where quotas that are not `known` cost their bound."""
        guess = self._relaxed_optimum
        ceiling = sum(self._cost(known, region, quota) for region, quota in guess.items())
        least = {region: self._least_gap(region) for region in self.ranges}
        slack = ceiling - sum(least.values())
        costs = {
            (region, quota): cost
            for region in self.ranges
            for quota, cost in self._affordable(known, region, least[region] + slack)
        }
        return self.cheapest_of(costs)

    def cheapest_of(self, costs: Costs) -> CheapestAllocations:
        """Find the cheapest allocations of these quotas alone, by dynamic programming."""
        by_region: dict[str, dict[RegionQuota, int]] = {name: {} for name in self.ranges}
        for (name, quota), cost in costs.items():
            by_region[name][quota] = cost
        lowest = {
            name: RegionQuota(*map(min, zip(*by_region[name], strict=True))) for name in self.ranges
        }
        used = RegionQuota(*map(sum, zip(*lowest.values(), strict=True)))
        spare = RegionQuota(self.rules.districts - used.districts, self.rules.seats - used.seats)
        options = [
            self._options(name, by_region[name], lowest[name], spare) for name in self.ranges
        ]
        self.work += sum(map(len, options)) * (spare.districts + 1) * (spare.seats + 1)
        found = list(islice(_lightest(options, spare), self.max_ties))
        cost = found[0][0] // _MAX_DISTANCE
        ties = (path for weight, path in found if weight // _MAX_DISTANCE == cost)
        return CheapestAllocations(
            cost, [dict(zip(self.ranges, path, strict=True)) for path in ties]
        )

    def _options(
        self, region: str, costs: Mapping[RegionQuota, int], lowest: RegionQuota, spare: RegionQuota
    ) -> Options:
        anchor, options = self.anchor.get(region, RegionQuota(0, 0)), []
        for quota, cost in costs.items():
            used = RegionQuota(quota.districts - lowest.districts, quota.seats - lowest.seats)
            distance = abs(quota.districts - anchor.districts) + abs(quota.seats - anchor.seats)
            if used.districts <= spare.districts and used.seats <= spare.seats:
                options.append(
                    (
                        quota,
                        used,
                        cost * _MAX_DISTANCE + min(distance, _MAX_DISTANCE // len(self.ranges) - 1),
                    )
                )
        return options

    def _cost(self, known: Costs, region: str, quota: RegionQuota) -> int:
        return known.get((region, quota), self.bound(region, quota))

    def _max_districts(self, region: str) -> int:
        return min(self.ranges[region][1], self.rules.districts - len(self.ranges) + 1)

    def _least_gap(self, region: str) -> int:
        fair = self.people[region] * self.rules.seats // self.nation.people
        nearest = (max(self.rules.min_seats, seats) for seats in (fair, fair + 1))
        return min(abs(self.nation.gap(self.people[region], seats)) for seats in nearest)

    def _affordable(
        self, known: Costs, region: str, max_cost: int
    ) -> Iterator[tuple[RegionQuota, int]]:
        """Yield the region's quotas that cost no more than `max_cost`."""
        rules, unseated = self.rules, self.nation.gap(self.people[region], 0)
        first = max(rules.min_seats, -((max_cost - unseated) // self.nation.people))
        last = min(rules.seats, (max_cost + unseated) // self.nation.people)
        for seats in range(first, last + 1):
            fewest = max(self.ranges[region][0], -(-seats // rules.max_seats))
            for districts in range(
                fewest, min(self._max_districts(region), seats // rules.min_seats) + 1
            ):
                quota = RegionQuota(districts, seats)
                if (cost := self._cost(known, region, quota)) <= max_cost:
                    yield quota, cost

    @cached_property
    def _relaxed_optimum(self) -> Allocation:
        """The allocation with the lowest total of the regions' own gaps, found by MILP."""
        model, rules = pulp.LpProblem("allocation", pulp.LpMinimize), self.rules
        districts, seats, sizes = {}, {}, []
        for index, region in enumerate(self.ranges):
            k = model.add_variable(
                f"k_{index}", self.ranges[region][0], self._max_districts(region), "Integer"
            )
            s = model.add_variable(f"s_{index}", rules.min_seats, rules.seats, "Integer")
            size = model.add_variable(f"m_{index}", 0)
            gap = self.nation.gap(self.people[region], 0) / self.nation.people - s
            model += s >= rules.min_seats * k
            model += s <= rules.max_seats * k
            model += size >= gap
            model += size >= -gap
            model += size >= 2 * self.overflow[region] / self.nation.people - gap
            districts[region], seats[region] = k, s
            sizes.append(size)
        model += pulp.lpSum(districts.values()) == rules.districts
        model += pulp.lpSum(seats.values()) == rules.seats
        model += pulp.lpSum(sizes)
        highs.minimise(model, mip_max_nodes=10_000)
        return {
            r: RegionQuota(round(districts[r].value()), round(seats[r].value()))
            for r in self.ranges
        }


def _costs_to_go(options: list[Options], spare: RegionQuota) -> list[NDArray[np.int64]]:
    """Tabulate, from each region on, the least weight that uses up so many districts and seats."""
    rows, columns = spare.districts + 1, spare.seats + 1
    tables = [np.full((rows, columns), _UNREACHABLE)]
    tables[0][0, 0] = 0
    for region_options in reversed(options):
        table = np.full((rows, columns), _UNREACHABLE)
        for _, (k, s), weight in region_options:
            np.minimum(
                table[k:, s:], tables[0][: rows - k, : columns - s] + weight, out=table[k:, s:]
            )
        tables.insert(0, table)
    return tables


def _lightest(
    options: list[Options], spare: RegionQuota
) -> Iterator[tuple[int, tuple[RegionQuota, ...]]]:
    """Yield every allocation with its weight, the lightest first: A* with an exact estimate."""
    tables = _costs_to_go(options, spare)
    heap: list[tuple[int, tuple[RegionQuota, ...], tuple[int, int]]] = [
        (int(tables[0][spare]), (), spare)
    ]
    while heap:
        estimate, path, left = heapq.heappop(heap)
        if len(path) == len(options):
            yield estimate, path
            continue
        spent, after = estimate - int(tables[len(path)][left]), tables[len(path) + 1]
        for quota, used, weight in options[len(path)]:
            rest = left[0] - used.districts, left[1] - used.seats
            if min(rest) >= 0 and after[rest] < _UNREACHABLE:
                heapq.heappush(heap, (spent + weight + int(after[rest]), (*path, quota), rest))
