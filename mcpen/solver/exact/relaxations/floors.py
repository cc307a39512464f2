"""The entry to the relaxations: ticks that no legal plan of a region's quota goes under."""

import math
from functools import cached_property
from types import MappingProxyType

from mcpen.model import criteria
from mcpen.model.instance import Instance
from mcpen.model.kept import kept_quota
from mcpen.model.plan import District, Plan
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.seats import apportion
from mcpen.model.subproblem import LOWEST_MAL, Ceilings, Objective, Subproblem
from mcpen.solver.exact.relaxations.criterion_bounds import CriterionBounds
from mcpen.solver.exact.relaxations.cut_edges import CutEdgeBounds
from mcpen.solver.exact.relaxations.dispersion import DispersionBounds
from mcpen.solver.exact.relaxations.gaps import (
    DeviationBounds,
    DeviationRangeBounds,
    HighestDeviationBounds,
    LowestDeviationBounds,
    MalBounds,
    WorstGapBounds,
)
from mcpen.solver.exact.relaxations.largest_units import LargestUnitBounds
from mcpen.solver.exact.relaxations.minority import MinorityBounds
from mcpen.solver.exact.relaxations.movement import MovementBounds
from mcpen.solver.exact.relaxations.region_map import RegionMap
from mcpen.solver.exact.relaxations.roundness import RoundnessBounds
from mcpen.solver.exact.relaxations.separation import SeparationBounds
from mcpen.solver.exact.relaxations.splits import SplitBounds
from mcpen.solver.exact.relaxations.windows import Windows
from mcpen.solver.exact.work import Allowance

_BOUNDS: dict[criteria.Criterion, type[CriterionBounds]] = {
    criteria.MAL: MalBounds,
    criteria.MAL_MAX: WorstGapBounds,
    criteria.D: DispersionBounds,
    criteria.G: LargestUnitBounds,
    criteria.T: SeparationBounds,
    criteria.CUT_EDGES: CutEdgeBounds,
    criteria.DEVIATION: DeviationBounds,
    criteria.DEVIATION_HIGH: HighestDeviationBounds,
    criteria.DEVIATION_LOW: LowestDeviationBounds,
    criteria.DEVIATION_RANGE: DeviationRangeBounds,
    criteria.SPLITS: SplitBounds,
    criteria.MOVED: MovementBounds,
    criteria.POLSBY_POPPER: RoundnessBounds,
    criteria.MINORITY: MinorityBounds,
}
_NO_CEILINGS: Ceilings = MappingProxyType({})


class RegionFloors:
    """Lower bounds on the signed ticks of a region's legal plans, whatever their seats.

    A bound is infinite if no plan of the quota keeps within the ceilings, and minus infinity if
    nothing is known. Keep the object: it remembers what quotas have in common.
    """

    def __init__(self, instance: Instance, rules: Rules, region: str) -> None:
        self._region = RegionMap(instance, rules, region)
        self._bounds: dict[Objective, CriterionBounds | None] = {}
        self._measured: dict[tuple[Objective, int, int], float] = {}
        self._unmoved: dict[tuple[Objective, Objective, int], float] = {}

    def quick(
        self, quota: RegionQuota, objective: Objective, ceilings: Ceilings = _NO_CEILINGS
    ) -> float:
        """Bound the objective at once, with no solver and no compiled code."""
        if not self._is_possible(quota):
            return math.inf
        windows = Windows.of(self._region, quota, ceilings)
        floors = {each: self._floor(windows, each) for each in (objective, *ceilings)}
        for movement, most in ceilings.items():
            if movement.criterion == criteria.MOVED and movement.sign > 0 and 0 <= most < math.inf:
                for each, floor in floors.items():
                    floors[each] = max(floor, self._if_little_moves(windows, each, movement, most))
        if any(floors[other] > most for other, most in ceilings.items()):
            return math.inf
        # A ceiling on the opposite objective is a floor on this one.
        opposite = ceilings.get(objective._replace(sign=-objective.sign), math.inf)
        floor = max(floors[objective], -opposite)
        return floor if floor <= ceilings.get(objective, math.inf) else math.inf

    def thorough(
        self, quota: RegionQuota, objective: Objective, ceilings: Ceilings, work: Allowance
    ) -> float:
        """Bound the objective as tightly as the work allows, and no worse than `quick`."""
        floor, bounds = self.quick(quota, objective, ceilings), self._bounds_on(objective)
        if floor == math.inf or objective.is_reversed or not bounds or self._is_forced(quota):
            return floor
        windows, ceiling = (
            Windows.of(self._region, quota, ceilings),
            ceilings.get(objective, math.inf),
        )
        floor = max(floor, bounds.tightened(windows, ceiling, work))
        return floor if floor <= ceiling else math.inf

    def take_plans(self, objective: Objective) -> list[Plan]:
        """Hand over the connected plans that `thorough` has come upon.

        They have no seats as yet, and may break pairs and ceilings.
        """
        if not (bounds := self._bounds_on(objective)):
            return []
        plans = [
            Plan(tuple(District(str(n), self._region.ids(mask), 0) for n, mask in enumerate(masks)))
            for masks in bounds.found
        ]
        bounds.found.clear()
        return plans

    def _is_possible(self, quota: RegionQuota) -> bool:
        region, (districts, seats) = self._region, quota
        if seats not in region.rules.seat_range(
            districts, kept_quota(region.instance, region.name)
        ):
            return False
        if self._is_forced(quota):
            pairs = region.instance.inner_pairs[region.name]
            return all(pair.together == (districts == 1) for pair in pairs)
        return 1 < districts < region.size

    def _is_forced(self, quota: RegionQuota) -> bool:
        """Tell whether the quota leaves only one way to draw the boundaries."""
        return quota.districts in (1, self._region.size)

    def _floor(self, windows: Windows, objective: Objective) -> float:
        quota = windows.quota
        if self._is_forced(quota) and (
            not objective.needs_other_seats or len(windows.seats()) == 1
        ):
            seats = quota.seats if objective.criterion.depends_on_seats else 0
            if (key := (objective, quota.districts, seats)) not in self._measured:
                self._measured[key] = self._whole.measure(self._forced_plan(quota), objective)
            return self._measured[key]
        if not (bounds := self._bounds_on(objective)):
            return -math.inf
        return bounds.at_least(windows) if objective.sign > 0 else -bounds.at_most(windows)

    def _if_little_moves(
        self, windows: Windows, objective: Objective, movement: Objective, most: float
    ) -> float:
        """Bound an objective among the plans that stay so close to a baseline."""
        region, quota, bounds = self._region, windows.quota, self._bounds_on(movement)
        assert isinstance(bounds, MovementBounds)
        if not bounds.is_frozen(quota.districts, most):
            return bounds.lowest_mal(windows, int(most)) if objective == LOWEST_MAL else -math.inf
        if objective.needs_other_seats and len(windows.seats()) > 1:
            return -math.inf
        seats = quota.seats if objective.criterion.depends_on_seats else 0
        if (key := (objective, movement, seats)) not in self._unmoved:
            people = [region.instance.people(group) for group in bounds.groups]
            given = apportion(people, quota.seats, region.nation, region.rules)
            seated = enumerate(zip(bounds.groups, given, strict=True))
            plan = Plan(tuple(District(str(n), *district) for n, district in seated))
            self._unmoved[key] = self._whole.measure(plan, objective)
        return self._unmoved[key]

    def _bounds_on(self, objective: Objective) -> CriterionBounds | None:
        if objective not in self._bounds:
            kind = _BOUNDS.get(objective.criterion)
            self._bounds[objective] = kind(self._region, objective) if kind else None
        return self._bounds[objective]

    def _forced_plan(self, quota: RegionQuota) -> Plan:
        region = self._region
        if quota.districts == 1:
            return Plan((District("1", frozenset(unit.id for unit in region.units), quota.seats),))
        kept = [unit.kept_seats or 0 for unit in region.units]
        seats = apportion(region.people.tolist(), quota.seats, region.nation, region.rules, kept)
        seated = zip(region.units, seats, strict=True)
        return Plan(tuple(District(unit.id, frozenset([unit.id]), n) for unit, n in seated))

    @cached_property
    def _whole(self) -> Subproblem:
        """A subproblem to measure plans with, for which the quota plays no part."""
        region = self._region
        return Subproblem(region.instance, region.rules, region.name, region.rules.total)
