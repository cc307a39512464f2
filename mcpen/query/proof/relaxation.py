"""A claim relaxed to a bound set for each region and quota, and their best combination.

Every legal plan of the nation is matched by a combination of points, whatever its allocation. So
the best combination bounds the goal, and it is the optimum once its points are those of plans.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import islice, starmap
from typing import TYPE_CHECKING, NamedTuple

from mcpen.errors import TooHardError
from mcpen.model.criteria import Aggregation
from mcpen.model.proofs import depend_on_seats
from mcpen.model.quotas import district_counts, network_size, possible_quotas, with_fewest_seats
from mcpen.model.rules import RegionQuota
from mcpen.model.subproblem import LOWEST_MAL, Ceilings, Objective, Subproblem
from mcpen.query.proof.bound_set import BoundSet, Points
from mcpen.query.proof.claims import Claim
from mcpen.query.proof.stored_bounds import StoredBounds
from mcpen.solver.exact.relaxations.floors import RegionFloors

if TYPE_CHECKING:
    from mcpen.query.proof.combination import Combinations

_MAX_QUOTAS, _MAX_EDGES = 8_000, 8_000_000


class Combination(NamedTuple):
    """A point from one bound set of each region, and the goal's ticks over them."""

    ticks: float
    sets: Sequence[BoundSet]
    points: Points


class Relaxation:
    """The bound sets of the plans that would refute a claim: those that beat its best.

    Raises TooHardError if the allocations are too many to go through.
    """

    def __init__(
        self,
        claim: Claim,
        stored: StoredBounds,
        floors: Callable[[str], RegionFloors] | None = None,
    ) -> None:
        self.claim, self._parts = claim, {str(part.region): part for part in claim.parts}
        scope, goal = claim.scope, claim.goal
        self.instance, self.rules = scope.database.instance(scope.run), scope.run.rules
        better = {goal: goal.just_below(claim.best)} if claim.best < math.inf else {}
        self.ceilings = dict(claim.conditions.within(better).ceilings)
        self.is_regional = bool(scope.archive) or len(self.instance.regions) == 1
        shared = [o for o in self.ceilings if not (self.is_regional or _binds_each_region(o))]
        self._shared = list(dict.fromkeys([goal, *shared]))
        """The objectives on which regions trade off. Other ceilings bind each region alone."""
        terms = (term for objective in self._shared for term in objective.terms)
        self.axes = (goal,) if self.is_regional else tuple(dict.fromkeys(terms))
        self.ignores_seats = not (
            self.is_regional or self._allocation or depend_on_seats([goal, *self.ceilings])
        )
        self.floors = floors or cache(partial(RegionFloors, self.instance, self.rules))
        """The relaxations of each region, which remember what they have worked out."""
        self.sets = self._possible_sets()
        self.narrow()
        for bound_set in self.sets if not self.is_regional else ():
            self._raise_floors(bound_set)
        for bound_set in self.sets:
            if not self.is_fixed(bound_set):
                stored.apply(bound_set)

    def is_fixed(self, bound_set: BoundSet) -> bool:
        """Tell whether the set stands for one plan, which `includes` names."""
        return bound_set.subproblem.region in self._parts

    def narrow(self) -> None:
        """Give each set the ceilings that the other regions leave it, and drop hopeless sets."""
        self.sets = [bound_set for bound_set in self.sets if len(bound_set.points)]
        left: Sequence[Ceilings | None]
        if self.is_regional:
            left = [self.ceilings] * len(self.sets)
        else:
            left = self._combinations().ceilings_left() if self._covers_nation else []
        for bound_set, ceilings in zip(self.sets, left, strict=False):
            if ceilings is not None:
                bound_set.keep_within(ceilings)
        alive = (s for s, ceilings in zip(self.sets, left, strict=False) if ceilings is not None)
        self.sets = [bound_set for bound_set in alive if len(bound_set.points)]

    def lowest(self) -> Combination | None:
        """Find the best combination within the ceilings. If there is none, the claim is true.

        Where that is too hard, its ticks are a weaker bound and it has no points.
        """
        self.narrow()
        if not (self.sets and (self.is_regional or self._covers_nation)):
            return None
        if self.is_regional:
            return Combination(float(self.sets[0].points[0, 0]), self.sets, self.sets[0].points)
        if not (found := self._combinations().lowest(self.claim.goal)):
            return None
        ticks, places, points = found
        return Combination(ticks, [self.sets[place] for place in places], points)

    def _combinations(self) -> Combinations:
        from mcpen.query.proof.combination import Combinations  # Slow to import.

        ceilings = {o: most for o, most in self.ceilings.items() if o in self._shared}
        return Combinations(self.sets, self._total, ceilings)

    @property
    def _total(self) -> RegionQuota:
        fewest = with_fewest_seats(self.instance, self.rules, self.rules.districts)
        return fewest if self.ignores_seats else self.rules.total

    @property
    def _covers_nation(self) -> bool:
        return len({bound_set.subproblem.region for bound_set in self.sets}) == len(
            self.instance.regions
        )

    @cached_property
    def _allocation(self) -> dict[str, RegionQuota]:
        """Give the quotas that `--allocation` or `includes` fixes."""
        database, run = self.claim.scope.database, self.claim.scope.run
        fixed = database.leading_allocation(run) if run.solve_settings.allocation else {}
        return {**fixed, **{region: part.quota for region, part in self._parts.items()}}

    def _possible_sets(self) -> list[BoundSet]:
        if archive := self.claim.scope.archive:
            return [self._bound_set(archive.region, archive.quota)]
        quotas = list(islice(self._national_quotas(), _MAX_QUOTAS + 1))
        if len(quotas) > _MAX_QUOTAS or not any(map(_binds_each_region, self.ceilings)):
            self._check_size(quotas)  # No ceiling will make them fewer.
        sets = [s for s in starmap(self._bound_set, quotas) if len(s.points)]
        if len({bound_set.subproblem.region for bound_set in sets}) < len(self.instance.regions):
            return []
        self._check_size([(s.subproblem.region, s.subproblem.quota) for s in sets])
        return sets

    def _check_size(self, quotas: Sequence[tuple[str, RegionQuota]]) -> None:
        if len(quotas) > _MAX_QUOTAS or network_size(quotas, self._total) > _MAX_EDGES:
            raise TooHardError("There are too many allocations to bound the goal over them all.")

    def _national_quotas(self) -> Iterator[tuple[str, RegionQuota]]:
        """Yield the quotas. Where seats play no part, every district has the fewest."""
        if not self.ignores_seats:
            highest_mal = self.ceilings.get(LOWEST_MAL, math.inf)
            yield from possible_quotas(self.instance, self.rules, self._allocation, highest_mal)
            return
        for region, counts in district_counts(self.instance, self.rules, {}).items():
            for districts in counts:
                yield region, with_fewest_seats(self.instance, self.rules, districts, region)

    def _bound_set(self, region: str, quota: RegionQuota) -> BoundSet:
        alone = {
            o: most
            for o, most in self.ceilings.items()
            if self.is_regional or _binds_each_region(o)
        }
        by_id = self.instance.by_id
        pairs = (
            p
            for p in self.claim.conditions.pairs
            if by_id[p.a].region == by_id[p.b].region == region
        )
        subproblem = Subproblem(
            self.instance, self.rules, region, quota, alone, tuple(sorted(pairs))
        )
        self._raise_floors(bound_set := BoundSet(subproblem, self.axes))
        return bound_set

    def _raise_floors(self, bound_set: BoundSet) -> None:
        """Apply the quick relaxations, within the set's ceilings as they now stand."""
        subproblem, ceilings = bound_set.subproblem, bound_set.subproblem.ceilings
        objectives = list(dict.fromkeys([*self.axes, *ceilings]))
        if part := self._parts.get(subproblem.region):
            plan = self.claim.scope.database.load_plan(part)
            ticks = [subproblem.measure(plan, objective) for objective in objectives]
        else:
            floors = self.floors(subproblem.region)
            ticks = [
                floors.quick(subproblem.quota, objective, ceilings) for objective in objectives
            ]
        fits = all(
            low <= ceilings.get(o, math.inf) for o, low in zip(objectives, ticks, strict=True)
        )
        bound_set.raise_floors(ticks[: len(self.axes)] if fits else [math.inf])


def _binds_each_region(objective: Objective) -> bool:
    """Tell whether the nation keeps a ceiling on the objective just if every region does."""
    return objective.criterion.aggregation is Aggregation.WORST and not objective.is_reversed
