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
from mcpen.model.rules import Allocation, RegionQuota, Rules
from mcpen.model.seats import Nation
from mcpen.solver import highs
from mcpen.solver.phase1.colouring import district_range

Costs = Mapping[tuple[str, RegionQuota], int]
"""What each share would cost each region."""

Options = list[tuple[RegionQuota, RegionQuota, int]]
"""A region's shares: each with what it uses beyond the region's least, and its weight."""

_FURTHEST = 2**15
"""A weight is a cost times this, plus a distance from the anchor; so cost decides first."""
_UNREACHABLE = 2**62


class Cheapest(NamedTuple):
    cost: int
    allocations: list[Allocation]
    """The ties that are nearest to the anchor, nearest first."""


class Allocator:
    """Finds the cheapest allocations, from a bound on every share and what is known of some."""

    def __init__(self, instance: Instance, rules: Rules, anchor: Allocation, most: int) -> None:
        self.rules, self.anchor, self.most = rules, anchor, most
        self.work = 0
        """Cells of tables filled so far."""
        self.nation = Nation(instance.population, rules.seats)
        # By name, so that the order of the rows in a file plays no part.
        regions = dict(sorted(instance.regions.items()))
        self.ranges = {
            name: (own[0], own[-1]) for name in regions if (own := district_range(instance, name))
        }
        """The fewest and most districts that each region can have."""
        self.people = {name: sum(u.population for u in units) for name, units in regions.items()}
        self.overflow = {
            name: sum(max(0, self.nation.gap(u.population, rules.max_seats)) for u in units)
            for name, units in regions.items()
        }

    def bound(self, region: str, share: RegionQuota) -> int:
        """No grouping of the region into this share costs less."""
        people = self.people[region]
        gap = self.nation.gap(people, share.seats)
        # Units too large for any district force positive gaps, which negative ones must offset.
        bound = max(abs(gap), 2 * self.overflow[region] - gap)
        if share.seats in (
            share.districts * self.rules.min_seats,
            share.districts * self.rules.max_seats,
        ):
            # All districts have the same seats, and at best differ by one person.
            each, larger = divmod(people, share.districts)
            gaps = [
                abs(self.nation.gap(each + more, share.seats // share.districts)) for more in (0, 1)
            ]
            bound = max(bound, (share.districts - larger) * gaps[0] + larger * gaps[1])
        return bound

    def worst(self, region: str, share: RegionQuota) -> int:
        """More than any grouping of the region into this share costs."""
        return self.people[region] * self.nation.seats + share.seats * self.nation.people

    def cheapest(self, known: Costs) -> Cheapest:
        """The cheapest allocations, where shares that are not `known` cost their bound."""
        guess = self._relaxed_optimum
        ceiling = sum(self._cost(known, region, share) for region, share in guess.items())
        least = {region: self._least_gap(region) for region in self.ranges}
        slack = ceiling - sum(least.values())
        costs = {
            (region, share): cost
            for region in self.ranges
            for share, cost in self._affordable(known, region, least[region] + slack)
        }
        return self.cheapest_of(costs)

    def cheapest_of(self, costs: Costs) -> Cheapest:
        """The cheapest allocations that use no shares but these, settled in whole numbers."""
        own: dict[str, dict[RegionQuota, int]] = {name: {} for name in self.ranges}
        for (name, share), cost in costs.items():
            own[name][share] = cost
        lowest = {
            name: RegionQuota(*map(min, zip(*own[name], strict=True))) for name in self.ranges
        }
        used = RegionQuota(*map(sum, zip(*lowest.values(), strict=True)))
        spare = RegionQuota(self.rules.districts - used.districts, self.rules.seats - used.seats)
        options = [self._options(name, own[name], lowest[name], spare) for name in self.ranges]
        self.work += sum(map(len, options)) * (spare.districts + 1) * (spare.seats + 1)
        found = list(islice(_lightest(options, spare), self.most))
        cost = found[0][0] // _FURTHEST
        ties = (path for weight, path in found if weight // _FURTHEST == cost)
        return Cheapest(cost, [dict(zip(self.ranges, path, strict=True)) for path in ties])

    def _options(
        self, region: str, costs: Mapping[RegionQuota, int], lowest: RegionQuota, spare: RegionQuota
    ) -> Options:
        aim, options = self.anchor.get(region, RegionQuota(0, 0)), []
        for share, cost in costs.items():
            used = RegionQuota(share.districts - lowest.districts, share.seats - lowest.seats)
            distance = abs(share.districts - aim.districts) + abs(share.seats - aim.seats)
            if used.districts <= spare.districts and used.seats <= spare.seats:
                options.append(
                    (
                        share,
                        used,
                        cost * _FURTHEST + min(distance, _FURTHEST // len(self.ranges) - 1),
                    )
                )
        return options

    def _cost(self, known: Costs, region: str, share: RegionQuota) -> int:
        return known.get((region, share), self.bound(region, share))

    def _most_districts(self, region: str) -> int:
        return min(self.ranges[region][1], self.rules.districts - len(self.ranges) + 1)

    def _least_gap(self, region: str) -> int:
        fair = self.people[region] * self.rules.seats // self.nation.people
        nearest = (max(self.rules.min_seats, seats) for seats in (fair, fair + 1))
        return min(abs(self.nation.gap(self.people[region], seats)) for seats in nearest)

    def _affordable(
        self, known: Costs, region: str, most: int
    ) -> Iterator[tuple[RegionQuota, int]]:
        """The region's shares that cost no more than `most`."""
        rules, unseated = self.rules, self.nation.gap(self.people[region], 0)
        first = max(rules.min_seats, -((most - unseated) // self.nation.people))
        last = min(rules.seats, (most + unseated) // self.nation.people)
        for seats in range(first, last + 1):
            fewest = max(self.ranges[region][0], -(-seats // rules.max_seats))
            for districts in range(
                fewest, min(self._most_districts(region), seats // rules.min_seats) + 1
            ):
                share = RegionQuota(districts, seats)
                if (cost := self._cost(known, region, share)) <= most:
                    yield share, cost

    @cached_property
    def _relaxed_optimum(self) -> Allocation:
        """By MILP, the allocation with the lowest total of the regions' own gaps."""
        model, rules = pulp.LpProblem("allocation", pulp.LpMinimize), self.rules
        districts, seats, sizes = {}, {}, []
        for index, region in enumerate(self.ranges):
            k = model.add_variable(
                f"k_{index}", self.ranges[region][0], self._most_districts(region), "Integer"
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
    """For each region on, the least weight of using up so many spare districts and seats."""
    rows, columns = spare.districts + 1, spare.seats + 1
    tables = [np.full((rows, columns), _UNREACHABLE)]
    tables[0][0, 0] = 0
    for own in reversed(options):
        table = np.full((rows, columns), _UNREACHABLE)
        for _, (k, s), weight in own:
            np.minimum(
                table[k:, s:], tables[0][: rows - k, : columns - s] + weight, out=table[k:, s:]
            )
        tables.insert(0, table)
    return tables


def _lightest(
    options: list[Options], spare: RegionQuota
) -> Iterator[tuple[int, tuple[RegionQuota, ...]]]:
    """Every allocation with its weight, the lightest first: A* with an exact estimate."""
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
        for share, used, weight in options[len(path)]:
            rest = left[0] - used.districts, left[1] - used.seats
            if min(rest) >= 0 and after[rest] < _UNREACHABLE:
                heapq.heappush(heap, (spent + weight + int(after[rest]), (*path, share), rest))
