"""What a run has proven already, applied to the bound sets of a claim."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from mcpen.model.proofs import Conditions, ProvenBound, ProvenFront, depend_on_seats
from mcpen.model.rules import RegionQuota
from mcpen.model.subproblem import LOWEST_MAL, Objective, Subproblem
from mcpen.query.proof.bound_set import BoundSet, Points
from mcpen.query.proof.claims import Claim


class StoredBounds:
    """The stored bounds and whole fronts that may bear on a claim."""

    def __init__(self, claim: Claim) -> None:
        self._claim, self._run, self._database = claim, claim.scope.run, claim.scope.database
        several = len(self._database.instance(self._run).regions) > 1
        self._only = claim.scope.region if several else None
        """The region, unless the claim is about the whole nation."""
        self._bounds: dict[tuple[str | None, int], list[ProvenBound]] = {}
        for bound in self._database.proven_bounds(self._run, self._only):
            self._bounds.setdefault((bound.region, bound.quota.districts), []).append(bound)

    def national_bound(self) -> float:
        """Give the best stored bound on a claim about the nation, Phase I's included."""
        claim, run = self._claim, self._run
        if self._only:
            return -math.inf
        ticks = [
            bound.ticks
            for bound in self._bounds.get((None, run.districts), ())
            if bound.goal == claim.goal or bound.ticks == math.inf
            if claim.conditions.implies(bound.conditions)
        ]
        if run.mal_bound is not None and run.has_whole_number_bound:
            lowest_mal = LOWEST_MAL.ticks(run.mal_bound, run.nation)
            ticks += [lowest_mal] if claim.goal == LOWEST_MAL else []
            if claim.conditions.ceilings.get(LOWEST_MAL, math.inf) < lowest_mal:
                ticks.append(math.inf)
        return max(ticks, default=-math.inf)

    def apply(self, bound_set: BoundSet) -> None:
        """Tighten a bound set by the most telling whole front, and by every stored bound."""
        subproblem = bound_set.subproblem
        key = subproblem.region, subproblem.quota.districts
        fronts = [front for front in self._fronts.get(key, ()) if _tells_of(front, bound_set)]
        if fronts and subproblem.quota.districts > 1:
            front = max(fronts, key=lambda front: _coverage(front, bound_set))
            bound_set.set_front(self._points(front, bound_set))
        for bound in self._bounds.get(key, ()):
            if _covers(bound.quota, [bound.goal], bound.conditions, subproblem):
                below = bound.goal.just_below(bound.ticks) if bound.ticks < math.inf else math.inf
                bound_set.rule_out(bound.conditions.within({bound.goal: below}).ceilings)

    @cached_property
    def _fronts(self) -> dict[tuple[str, int], list[ProvenFront]]:
        stored = self._database.proven_fronts(self._run, self._only)
        fronts: dict[tuple[str, int], list[ProvenFront]] = {}
        for front in [*self._exact_archives(), *stored]:
            fronts.setdefault((front.region, front.quota.districts), []).append(front)
        return fronts

    def _exact_archives(self) -> Iterator[ProvenFront]:
        """Yield the archives that are whole. They follow the seat rule, and any `--require`."""
        run, rules = self._run, self._run.rules
        goals = [Objective.best(criterion) for criterion in run.criteria]
        for archive in () if run.solve_settings.require else self._database.archives(run):
            limits = (archive.districts * seats for seats in (rules.min_seats, rules.max_seats))
            seats_forced = archive.seats in limits
            whole = tuple(goal for goal in goals if seats_forced or not goal.needs_other_seats)
            if archive.exact and whole:
                yield ProvenFront(archive.region, archive.quota, whole, Conditions())

    def _points(self, front: ProvenFront, bound_set: BoundSet) -> Points:
        """Place a front on the axes, with a point for the plans beyond each of its ceilings."""
        axes, ceilings = bound_set.axes, bound_set.subproblem.ceilings
        goals = [g for g in _usable_goals(front, bound_set.subproblem) if g in (*axes, *ceilings)]
        ticks = self._ticks(front, goals)
        ticks = ticks[(ticks <= [ceilings.get(goal, math.inf) for goal in goals]).all(axis=1)]
        beyond = [(o, most) for o, most in front.conditions.ceilings.items() if o in axes]
        points = np.full((len(ticks) + len(beyond), len(axes)), -math.inf)
        for column, goal in enumerate(goals):
            if goal in axes:
                points[: len(ticks), axes.index(goal)] = ticks[:, column]
        for row, (objective, most) in enumerate(beyond, len(ticks)):
            points[row, axes.index(objective)] = objective.just_above(most)
        return points

    def _ticks(self, front: ProvenFront, goals: Sequence[Objective]) -> Points:
        criteria, nation = [goal.criterion for goal in goals], self._run.nation
        rows = self._database.quota_values(self._run, front.region, front.quota, criteria)
        ticks = np.array(rows, np.float64).reshape(len(rows), len(goals))
        for column, goal in enumerate(goals):
            ticks[:, column] = goal.tick_array(ticks[:, column], nation)
        return ticks


def _covers(
    quota: RegionQuota, goals: Sequence[Objective], conditions: Conditions, subproblem: Subproblem
) -> bool:
    """Tell whether a proof's seats and pairs take in all the subproblem's plans."""
    same_seats = quota == subproblem.quota or not depend_on_seats([*goals, *conditions.ceilings])
    return same_seats and conditions.pairs <= set(subproblem.extra_pairs)


def _usable_goals(front: ProvenFront, subproblem: Subproblem) -> list[Objective]:
    """List the front's goals that have stored values, and hold for the subproblem's seats."""
    same_seats = front.quota == subproblem.quota
    return [g for g in front.goals if not g.baseline and (same_seats or not depend_on_seats([g]))]


def _coverage(front: ProvenFront, bound_set: BoundSet) -> list[bool]:
    """Flag each axis, and then each ceiling, on which the front has values that can be used."""
    usable = _usable_goals(front, bound_set.subproblem)
    return [each in usable for each in (*bound_set.axes, *bound_set.subproblem.ceilings)]


def _tells_of(front: ProvenFront, bound_set: BoundSet) -> bool:
    subproblem, axes = bound_set.subproblem, bound_set.axes
    accounted_for = all(
        objective in axes or subproblem.ceilings.get(objective, math.inf) <= most
        for objective, most in front.conditions.ceilings.items()
    )
    shares_axis = any(goal in axes for goal in _usable_goals(front, subproblem))
    return accounted_for and shares_axis and _covers(front.quota, [], front.conditions, subproblem)
