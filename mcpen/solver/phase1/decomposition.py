"""Phase I: the optimum of the paper's model (6)–(16), by decomposition.

Pick the allocations whose regions' bounds add up to least. Let each region try to reach its
bound. One that cannot costs more from then on, and the allocations are picked again.
"""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import replace

from mcpen.model.instance import Instance
from mcpen.model.pairs import MergedInstance, merged
from mcpen.model.rules import Allocation, RegionKey, RegionQuota, Rules
from mcpen.solver.budget import Budget
from mcpen.solver.kernels.arrays import Labels
from mcpen.solver.phase1 import grouping
from mcpen.solver.phase1.allocation import Allocator
from mcpen.solver.phase1.grouping import Grouping
from mcpen.solver.phase1.kept import beside_kept
from mcpen.solver.region import Region
from mcpen.solver.resumable import Resumable

_MAX_ALLOCATIONS = 8

# The budget, at effort 1. It counts work rather than time, so that a run can be repeated.
_MAX_QUOTAS, _QUOTAS_PER_REGION = 150, 3  # that have two districts or more; the higher counts
_FEW_REGIONS = 20  # more regions than this share the work that so many would have
_MAX_CELLS = 2_000_000_000
_MAX_BRANCHING_UNITS = 40
_STEPS_PER_REGION = 8_000_000
_MAX_VARIABLES = 250  # in a region's MILP; HiGHS gets nowhere on larger ones in useful time
_NODES_PER_MILP = 500
_NODES_IN_ALL = 2_000
_MIN_MILP_SECONDS = 0.1
_STEPS_A_SECOND = 10_000_000
"""The rate by which a time limit caps branch and bound."""


class PhaseOne(Resumable):
    """Phase I's result, for the `fixed` allocation or over all. Making one solves it.

    Of allocations that tie, it takes those with fewest inversions, nearest to `anchor` first.
    """

    def __init__(
        self,
        instance: Instance,
        rules: Rules,
        seed: int,
        budget: Budget,
        anchor: Allocation | None = None,
        fixed: Allocation | None = None,
        pulse: Callable[[], None] = lambda: None,
    ) -> None:
        self.groupings: dict[RegionKey, Grouping] = {}
        """What is known of each quota that has been tried."""
        self._instance, self._seed, self._budget, self._fixed = instance, seed, budget, fixed
        self.allocator = Allocator(
            merged(instance).instance,
            rules,
            anchor or _proportional(instance, rules),
            _MAX_ALLOCATIONS,
        )
        self._nodes_left = round(_NODES_IN_ALL * budget.effort)
        self.allocations = self._solve(pulse)
        """Those that tie at the lowest cost found."""
        self.bound = self._lowest_bound()
        """No plan has a lower MAL, in ticks."""

    def fork(self) -> "PhaseOne":
        """Make a copy that can be worked on, and dropped if that is interrupted."""
        twin = copy(self)
        twin.groupings, twin.allocator = dict(self.groupings), copy(self.allocator)
        return twin

    def alternative(
        self, connected: Mapping[RegionKey, float], best: tuple[float, int]
    ) -> Allocation | None:
        """Find an allocation that may do better, given what `connected` plans cost.

        `best` is the cost and the inversions to beat.
        """
        if self._fixed or not self._has_work_left():
            return None
        found = {key: int(min(cost, self.allocator.worst(*key))) for key, cost in connected.items()}
        cheapest = self.allocator.cheapest(self._costs() | found)
        if (cheapest.cost, self.allocator.inversions(cheapest.allocations[0])) >= best:
            return None
        self._try_quotas(cheapest.allocations[:1], lambda: None)
        return cheapest.allocations[0]

    def adopt(self, key: RegionKey, labels: Labels, cost: int) -> None:
        """Take a connected plan as a quota's grouping, unless a cheaper one is known."""
        known = self.groupings.get(key)
        if not known or cost < known.cost:
            bound = known.bound if known else self.allocator.bound(*key)
            self.groupings[key] = Grouping(labels, cost, bound)

    def _solve(self, pulse: Callable[[], None]) -> list[Allocation]:
        if self._fixed:
            self._try_quotas([self._fixed], pulse)
            return [self._fixed]
        tried: list[Allocation] = []
        while not tried or (self._has_work_left() and self._budget.seconds_left):
            pulse()
            cheapest = self.allocator.cheapest(self._costs(), lambda: self._budget.seconds_left)
            tried += cheapest.allocations
            if not self._try_quotas(cheapest.allocations, pulse):
                break
        costs = self._costs()
        best = min(tried, key=lambda allocation: sum(costs[key] for key in allocation.items()))
        return self.allocator.cheapest_of(costs, near=best).allocations

    def _has_work_left(self) -> bool:
        effort = max(1, self._budget.effort)
        tried = sum(quota.districts > 1 for _, quota in self.groupings)
        most = max(_MAX_QUOTAS, _QUOTAS_PER_REGION * len(self._instance.regions))
        return tried < most * effort and self.allocator.work < _MAX_CELLS * effort

    def _lowest_bound(self) -> int:
        bounds = {key: found.bound for key, found in self.groupings.items()}
        if self._fixed:
            return sum(bounds[key] for key in self._fixed.items())
        return self.allocator.lowest_cost(bounds)

    def _costs(self) -> dict[RegionKey, int]:
        return {key: found.cost for key, found in self.groupings.items()}

    def _try_quotas(self, allocations: list[Allocation], pulse: Callable[[], None]) -> bool:
        """Group each region for its quotas that are new. Returns whether there were any."""
        untried = [
            key
            for allocation in allocations
            for key in allocation.items()
            if key not in self.groupings
        ]
        merging = merged(self._instance)
        for key in dict.fromkeys(untried):
            pulse()
            self.groupings[key] = self._group(merging, *key)
        return bool(untried)

    def _group(self, merging: MergedInstance, name: str, quota: RegionQuota) -> Grouping:
        """Group a region's units, treating those that must be together as one."""
        whole, representative = merging
        region = Region(whole, self.allocator.rules, name, quota)
        found = beside_kept(region, self.allocator.bound(name, quota), self._group_merged)
        if whole is self._instance:
            return found
        position = {unit.id: at for at, unit in enumerate(region.units)}
        units = replace(region, instance=self._instance).units
        return replace(
            found, labels=found.labels[[position[representative[unit.id]] for unit in units]]
        )

    def _group_merged(self, region: Region, bound: int) -> Grouping:
        """Anneal; then, short of the bound, try branch and bound and then the region's MILP."""
        quota, budget = region.quota, self._budget
        regions = len(self._instance.regions)
        share = min(1, _FEW_REGIONS / regions)
        found = grouping.search(region, bound, self._seed, budget, share)
        seconds = budget.seconds_left / max(1, regions - _FEW_REGIONS)
        if not found.is_optimal and len(region.units) <= _MAX_BRANCHING_UNITS and seconds:
            steps = min(
                _STEPS_PER_REGION * max(1, budget.effort) * share, _STEPS_A_SECOND * seconds
            )
            found = grouping.by_branch_and_bound(region, found, round(steps))
        small = len(region.units) * quota.districts <= _MAX_VARIABLES
        seconds = min(seconds, budget.seconds_left)
        if not found.is_optimal and small and self._nodes_left > 0 and seconds > _MIN_MILP_SECONDS:
            allowed = min(self._nodes_left, round(_NODES_PER_MILP * max(1, budget.effort)))
            found, nodes = grouping.by_milp(region, found, allowed, seconds)
            self._nodes_left -= max(nodes, _NODES_PER_MILP // 5)  # The root alone takes a while.
        return found


def _proportional(instance: Instance, rules: Rules) -> Allocation:
    """Round each region's proportional part of the districts and seats."""
    allocation = {}
    for region, units in instance.regions.items():
        part = sum(unit.population for unit in units) / instance.population
        allocation[region] = RegionQuota(round(part * rules.districts), round(part * rules.seats))
    return allocation
