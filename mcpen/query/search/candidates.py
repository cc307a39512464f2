"""The regions and quotas in which annealing may find a plan that beats a claim."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from mcpen.errors import TooHardError
from mcpen.model.criteria import CUT_EDGES, Aggregation
from mcpen.model.instance import Instance
from mcpen.model.proofs import depend_on_seats
from mcpen.model.quotas import with_fewest_seats
from mcpen.model.rules import RegionQuota
from mcpen.model.subproblem import Ceilings, Objective, Subproblem, tightest
from mcpen.query.proof.bound_set import BoundSet, Points
from mcpen.query.proof.claims import Claim
from mcpen.query.proof.relaxation import Relaxation
from mcpen.query.proof.stored_bounds import StoredBounds
from mcpen.solver.region import Region
from mcpen.solver.targeted.population import Population
from mcpen.solver.targeted.problem import TargetedProblem


@dataclass(eq=False)
class Candidate:
    """One region and quota, with its bounds, its plans so far and the work that it has had."""

    bound_set: BoundSet
    limits: Ceilings
    """What each of its plans must keep within."""
    is_fixed: bool
    """Whether `includes` names its plan. The bound set then has that plan's point."""
    population: Population | None = None
    """None until it is opened."""
    is_new: bool = False
    """Whether no plan with so many districts was stored, so that its first plans say little."""
    tasks: int = 0
    idle_tasks: int = 0
    """Those since it last gained."""
    confirmations: int = 0
    """How often, since then, a run from scratch has found one of its best plans again."""

    @property
    def region(self) -> str:
        return self.bound_set.subproblem.region

    @property
    def quota(self) -> RegionQuota:
        return self.bound_set.subproblem.quota

    @property
    def points(self) -> Points:
        """The values on the axes of its best plans within the limits."""
        if self.population:
            return self.population.points
        return self.bound_set.points[: int(self.is_fixed)]

    @property
    def is_settled(self) -> bool:
        """Whether annealing has nothing left to find in it."""
        if not self.population or self.population.target.is_forced:
            return True
        matched = (self.points[:, None] <= self.bound_set.points).all(axis=2)
        return bool(matched.any(axis=0).all())


class Candidates:
    """A claim, split into what each region must keep to and what regions share."""

    def __init__(self, claim: Claim, required: Callable[[str], Ceilings]) -> None:
        self.claim, self._required = claim, required
        self.instance, self.rules = (
            claim.scope.database.instance(claim.scope.run),
            claim.scope.run.rules,
        )
        self.is_regional = bool(claim.scope.archive) or len(self.instance.regions) == 1
        ceilings = claim.conditions.ceilings
        self.shared = {
            objective: most
            for objective, most in ceilings.items()
            if objective == claim.goal or not (self.is_regional or _binds_each_region(objective))
        }
        """The ceilings on the goal, and on all else that regions trade off."""
        self._alone = {o: most for o, most in ceilings.items() if o not in self.shared}
        terms = (term for objective in (claim.goal, *self.shared) for term in objective.terms)
        self.axes = (claim.goal,) if self.is_regional else tuple(dict.fromkeys(terms))
        self._fixed = {str(part.region): part for part in claim.parts}
        self._targets: dict[str, TargetedProblem] = {}
        relaxation = self._relaxation()
        self.ignores_seats = bool(relaxation and relaxation.ignores_seats)
        """Whether each quota stands for every total of seats, and has the fewest."""
        sets = relaxation.sets if relaxation else self._stored_sets()
        self.all = [self._candidate(bound_set) for bound_set in sets]
        self.families: dict[tuple[str, int], list[Candidate]] = {}
        """By region and districts, those that are not fixed. A family shares its partitions."""
        for candidate in (candidate for candidate in self.all if not candidate.is_fixed):
            key = candidate.region, candidate.quota.districts
            self.families.setdefault(key, []).append(candidate)

    @property
    def total(self) -> RegionQuota:
        """What the quotas of an answer add up to."""
        if archive := self.claim.scope.archive:
            return archive.quota
        fewest = with_fewest_seats(self.instance, self.rules, self.rules.districts)
        return fewest if self.ignores_seats else self.rules.total

    def region(self, name: str, quota: RegionQuota) -> Region:
        """Give a region with the claim's pairs beside the run's."""
        return Region(self._paired, self.rules, name, quota)

    def target(self, candidate: Candidate) -> TargetedProblem:
        """Restate the claim for the kernels, with no quota or limits of its own as yet."""
        if (name := candidate.region) not in self._targets:
            limited = (*self._alone, *self._required(name), Objective.best(CUT_EDGES))
            objectives = list(dict.fromkeys([*self.axes, *limited]))
            region = self.region(name, candidate.quota)
            self._targets[name] = TargetedProblem.of(region, objectives, len(self.axes))
        return self._targets[name]

    @cached_property
    def _paired(self) -> Instance:
        if not (pairs := self.claim.conditions.pairs):
            return self.instance
        return replace(self.instance, pairs=tuple(sorted({*self.instance.pairs, *pairs})))

    def _relaxation(self) -> Relaxation | None:
        """Find the quotas that could beat the claim. None if the stored ones must do."""
        try:
            relaxation = Relaxation(self.claim, StoredBounds(self.claim))
        except TooHardError:
            return None
        required = (o for region in self.instance.regions for o in self._required(region))
        if relaxation.ignores_seats and depend_on_seats(required):
            return None
        relaxation.narrow()
        return relaxation

    def _stored_sets(self) -> Iterator[BoundSet]:
        """Yield the quotas that the run has, with no bounds, and the parts that are fixed."""
        database, run = self.claim.scope.database, self.claim.scope.run
        keys = {(archive.region, archive.quota) for archive in database.archives(run)}
        for region, quota in sorted(keys | database.leading_allocation(run).items()):
            if region not in self._fixed:
                yield BoundSet(Subproblem(self.instance, self.rules, region, quota), self.axes)
        for region, part in self._fixed.items():
            subproblem = Subproblem(self.instance, self.rules, region, part.quota)
            plan, bound_set = database.load_plan(part), BoundSet(subproblem, self.axes)
            fits = all(subproblem.measure(plan, o) <= most for o, most in self._alone.items())
            ticks = [subproblem.measure(plan, axis) for axis in self.axes]
            bound_set.raise_floors(ticks if fits else [math.inf])
            yield bound_set

    def _candidate(self, bound_set: BoundSet) -> Candidate:
        """Limit a quota to what the others leave it, except on the goal: its best plans stay."""
        subproblem, goal = bound_set.subproblem, self.claim.goal
        on_goal = (goal,) if self.is_regional else (goal, *goal.terms)
        rooms = {o: most for o, most in subproblem.ceilings.items() if o not in on_goal}
        required = self._required(subproblem.region) if subproblem.quota.districts > 1 else {}
        limits = tightest(rooms, self._alone, required)
        return Candidate(bound_set, limits, subproblem.region in self._fixed)


def _binds_each_region(objective: Objective) -> bool:
    return objective.criterion.aggregation is Aggregation.WORST and not objective.is_reversed
