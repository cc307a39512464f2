"""Phase I: the optimum of the paper's model (6)–(16), by decomposition.

Pick the allocations whose regions' bounds add up to least. Let each region try to reach its
bound. One that cannot costs more from then on, and the allocations are picked again.
"""

from dataclasses import dataclass

from mcpen.model.instance import Instance
from mcpen.model.rules import Allocation, Rules, Share
from mcpen.solver import grouping
from mcpen.solver.allocation import Allocator, Cheapest
from mcpen.solver.budget import Budget
from mcpen.solver.grouping import Grouping
from mcpen.solver.region import Region

MOST_ALLOCATIONS = 8

# The budget, at effort 1. It counts work rather than time, so that a run can be repeated.
_MOST_ROUNDS = 60
_MOST_VARIABLES = 150  # in a region's MILP; HiGHS settles no larger ones in useful time
_NODES_PER_MILP = 10_000
_NODES_IN_ALL = 30_000


@dataclass(frozen=True)
class PhaseOne:
    bound: int
    """No plan has a lower MAL, in ticks."""
    allocations: list[Allocation]
    """Those that tie at the lowest cost found, nearest to the anchor first."""
    groupings: dict[str, dict[Share, Grouping]]


def phase_one(
    instance: Instance,
    rules: Rules,
    seed: int,
    budget: Budget,
    anchor: Allocation | None = None,
    fixed: Allocation | None = None,
) -> PhaseOne:
    """Solve for the `fixed` allocation, or for all. Ties nearest to `anchor` come first."""
    allocator = Allocator(
        instance, rules, anchor or _proportional(instance, rules), MOST_ALLOCATIONS
    )
    ledger = _Ledger(instance, allocator, seed, budget)
    if fixed:
        ledger.settle([fixed])
        bound = sum(ledger.groupings[region][share].bound for region, share in fixed.items())
        return PhaseOne(bound, [fixed], ledger.groupings)
    for _ in range(_MOST_ROUNDS):
        if not ledger.settle(ledger.cheapest_found().allocations) or not budget.seconds_left:
            break
    return PhaseOne(ledger.lowest_bound(), ledger.best_tried(), ledger.groupings)


def _proportional(instance: Instance, rules: Rules) -> Allocation:
    allocation = {}
    for region, units in instance.regions.items():
        part = sum(unit.population for unit in units) / instance.population
        allocation[region] = Share(round(part * rules.districts), round(part * rules.seats))
    return allocation


class _Ledger:
    """What is known of each share that has been tried."""

    def __init__(self, instance: Instance, allocator: Allocator, seed: int, budget: Budget) -> None:
        self.instance, self.allocator, self.seed, self.budget = instance, allocator, seed, budget
        self.groupings: dict[str, dict[Share, Grouping]] = {name: {} for name in instance.regions}
        self.nodes_left = round(_NODES_IN_ALL * budget.effort)

    def settle(self, allocations: list[Allocation]) -> bool:
        """Try the shares that are new. Returns whether there were any."""
        untried = [
            (region, share)
            for allocation in allocations
            for region, share in allocation.items()
            if share not in self.groupings[region]
        ]
        for region, share in dict.fromkeys(untried):
            self.groupings[region][share] = self._group(region, share)
        return bool(untried)

    def _group(self, name: str, share: Share) -> Grouping:
        region = Region(self.instance, self.allocator.rules, name, share)
        found = grouping.search(region, self.allocator.bound(name, share), self.seed)
        small = len(region.units) * share.districts <= _MOST_VARIABLES
        if not found.settled and small and self.nodes_left > 0 and self.budget.seconds_left:
            allowed = min(self.nodes_left, round(_NODES_PER_MILP * self.budget.effort) + 1)
            found, nodes = grouping.prove(region, found, allowed, self.budget.seconds_left)
            self.nodes_left -= nodes
        return found

    def cheapest_found(self) -> Cheapest:
        """Shares that were tried cost what was found for them, and others their bound."""
        return self.allocator.cheapest(self._costs())

    def best_tried(self) -> list[Allocation]:
        return self.allocator.cheapest_of(self._costs()).allocations

    def lowest_bound(self) -> int:
        bounds = {
            region: {share: found.bound for share, found in tried.items()}
            for region, tried in self.groupings.items()
        }
        return self.allocator.cheapest(bounds).cost

    def _costs(self) -> dict[str, dict[Share, int]]:
        return {
            region: {share: found.cost for share, found in tried.items()}
            for region, tried in self.groupings.items()
        }
