"""Tightening one bound set by set partitioning, or by relaxations where that is too large."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mcpen.model.plan import Plan
from mcpen.model.proofs import Conditions, ProofMethod, ProvenBound, ProvenFront
from mcpen.model.rules import RegionQuota
from mcpen.model.subproblem import Objective, Subproblem
from mcpen.query.proof.bound_set import BoundSet, Points
from mcpen.query.search.recorder import SearchRecorder
from mcpen.solver.exact.optimise import optimise, pareto_front
from mcpen.solver.exact.relaxations.floors import RegionFloors
from mcpen.solver.exact.work import STEPS_PER_SECOND, Allowance, OutOfWorkError
from mcpen.store.records import RunStatus

_FRONT_COLUMNS, _FRONT_STEPS = 400_000, STEPS_PER_SECOND // 2
_MAX_STORED_FRONT = 300
_MAX_FAILURES = 5
_QUICK_FRONT_STEPS, _QUICK_STEPS = STEPS_PER_SECOND // 25, STEPS_PER_SECOND // 8
_MAX_QUICK_ATTEMPTS = 4
_PARTITIONING_SHARE, _ONE_AXIS_PARTITIONING_SHARE = 0.6, 0.9
_STEPS_PER_PLAN = STEPS_PER_SECOND // 1_500


class QuotaRefinement:
    """A bound set, with the real plans that have been found for it and what has been tried.

    Plans are stored with the seats of each of `stored_as`, which may differ from the set's own
    where no objective depends on seats.
    """

    def __init__(
        self,
        bound_set: BoundSet,
        floors: RegionFloors,
        recorder: SearchRecorder,
        stored_as: Sequence[RegionQuota],
    ) -> None:
        self.bound_set, self._floors, self._recorder = bound_set, floors, recorder
        self._stored_as, self._axes = stored_as, bound_set.axes
        self._plans: list[Plan] = []
        self._vectors: Points = np.empty((0, len(self._axes)))
        self._attempts: list[Points] = []
        self._failures: list[Points] = []
        """The attempts that set partitioning could not settle."""
        self._quick_attempts: list[Points] = []
        self._front_budgets = [_QUICK_FRONT_STEPS, _FRONT_STEPS] if len(self._axes) > 1 else []

    def plan_within(self, target: Points) -> tuple[Plan, Points] | None:
        """Find a known plan that is within a target on every axis, with its ticks."""
        fitting = np.flatnonzero((self._vectors <= target).all(axis=1))
        if not len(fitting):
            return None
        best = fitting[np.lexsort(self._vectors[fitting].T)[0]]
        return self._plans[best], self._vectors[best]

    def has_point(self, point: Points) -> bool:
        return bool((self.bound_set.points == point).all(axis=1).any())

    def refine_quickly(self, point: Points, target: Points, work: Allowance) -> bool:
        """Try to rule out the point in a fraction of a second. False if at a loss."""
        if len(self._front_budgets) > 1 and self._list_front(work):
            return True
        ceilings = self._next(point, target, self._quick_attempts)
        if ceilings is None or len(self._quick_attempts) >= _MAX_QUICK_ATTEMPTS:
            return False
        self._quick_attempts.append(ceilings)
        self._relax(ceilings, work.part(1, _QUICK_STEPS))
        return True

    def refine(self, point: Points, target: Points, work: Allowance) -> bool:
        """Try to find a plan within the target, or to rule out the point. False if at a loss."""
        if self._front_budgets and self._list_front(work):
            return True
        ceilings = self._next(point, target, self._attempts)
        if ceilings is None or len(self._failures) >= _MAX_FAILURES:
            return self._relax_further(point, work)
        self._attempts.append(ceilings)
        self._minimise(ceilings, work)
        return True

    def _list_front(self, work: Allowance) -> bool:
        """List the whole front on the axes, if the next budget for that is enough."""
        subproblem, work = self.bound_set.subproblem, work.part(1, self._front_budgets.pop(0))
        try:
            plans, values, complete = pareto_front(subproblem, self._axes, work, _FRONT_COLUMNS)
        except OutOfWorkError:
            return False
        self._plans += plans
        self._vectors = np.concatenate([self._vectors, values])
        stored = len(plans) <= _MAX_STORED_FRONT and self._keep(plans, work)
        if complete:
            self._front_budgets.clear()
            self.bound_set.set_front(values)
            is_final = self._recorder.run.status == RunStatus.FINISHED  # Or archives may change.
            if stored and is_final and not any(axis.baseline for axis in self._axes):
                key = subproblem.region, subproblem.quota
                self._recorder.add_proof(ProvenFront(*key, self._axes, _conditions(subproblem)))
        return complete

    def _next(self, point: Points, target: Points, tried: list[Points]) -> Points | None:
        """Choose ceilings for all axes but the first: the loosest, then by halves to the target.

        A bound under loose ceilings holds for more points, but may not rule out this one.
        """
        held = self.bound_set.subproblem.ceilings
        loosest = np.array([held.get(axis, math.inf) for axis in self._axes[1:]])
        point, tightest = point[1:], np.minimum(target[1:], loosest)
        too_loose = [*self._vectors[self._vectors[:, 0] <= target[0], 1:]]
        too_loose += [attempt for attempt in tried if (attempt >= point).all()]
        if not too_loose:
            return loosest
        with np.errstate(invalid="ignore"):
            halfway = (point + np.min(too_loose, axis=0)) / 2
        whole = [axis.criterion.whole for axis in self._axes[1:]]
        halfway = np.where(whole, np.floor(halfway), halfway)
        for ceilings in (
            np.where(np.isfinite(halfway), np.maximum(halfway, tightest), tightest),
            tightest,
        ):
            if not any((ceilings == attempt).all() for attempt in tried):
                return np.asarray(ceilings)
        return None

    def _minimise(self, ceilings: Points, work: Allowance) -> None:
        """Bound the first axis under ceilings on the others, and keep any plan that turns up."""
        subproblem = self._under(ceilings)
        share = _PARTITIONING_SHARE if len(ceilings) else _ONE_AXIS_PARTITIONING_SHARE
        ticks, plan = optimise(subproblem, self._axes[0], work.part(share))
        self._raise_bound(subproblem, ticks, ProofMethod.SET_PARTITIONING)
        if not (ticks == math.inf or (plan and self._add_plan(subproblem, plan, work) == ticks)):
            self._failures.append(ceilings)
            self._relax(ceilings, work)

    def _relax_further(self, point: Points, work: Allowance) -> bool:
        """Go on with the tightest relaxation that covers the point. Returns whether that helped."""
        covering = [ceilings for ceilings in self._failures if (ceilings >= point[1:]).all()]
        return bool(covering) and self._relax(min(covering, key=tuple), work)

    def _relax(self, ceilings: Points, work: Allowance) -> bool:
        """Bound the first axis by relaxations. Returns whether that gave a new bound or plan."""
        subproblem, known = self._under(ceilings), len(self._plans)
        ticks = self._floors.thorough(subproblem.quota, self._axes[0], subproblem.ceilings, work)
        is_news = self._raise_bound(subproblem, ticks, ProofMethod.RELAXATION)
        for plan in self._floors.take_plans(self._axes[0]):
            seated = subproblem.by_seat_rule(plan) if _keeps_pairs(subproblem, plan) else None
            if seated and seated not in self._plans:
                self._add_plan(self.bound_set.subproblem, seated, work)
        return is_news or len(self._plans) > known

    def _under(self, ceilings: Points) -> Subproblem:
        return self.bound_set.subproblem.within(
            dict(zip(self._axes[1:], ceilings.tolist(), strict=True))
        )

    def _raise_bound(self, subproblem: Subproblem, ticks: float, method: ProofMethod) -> bool:
        """Apply and record a bound on the first axis, if it is news."""
        goal = self._axes[0]
        highest = subproblem.ceilings.get(goal, math.inf)
        ticks = min(ticks, goal.just_above(highest) if highest < math.inf else math.inf)
        below = goal.just_below(ticks) if ticks < math.inf else math.inf
        if ticks == -math.inf or not self.bound_set.rule_out({**subproblem.ceilings, goal: below}):
            return False
        key, conditions = (subproblem.region, subproblem.quota), _conditions(subproblem, goal)
        self._recorder.add_proof(ProvenBound(*key, goal, conditions, ticks, method))
        return True

    def _add_plan(self, subproblem: Subproblem, plan: Plan, work: Allowance) -> float | None:
        """Keep a plan, and give its ticks on the first axis if it meets every ceiling."""
        if any(subproblem.measure(plan, o) > most for o, most in subproblem.ceilings.items()):
            return None
        self._keep([plan], work)
        self._plans.append(plan)
        vector = [subproblem.measure(plan, axis) for axis in self._axes]
        self._vectors = np.concatenate([self._vectors, [vector]])
        return vector[0]

    def _keep(self, plans: Sequence[Plan], work: Allowance) -> bool:
        """Hand plans to the recorder. Returns whether it has them all, with the set's own seats."""
        kept = {quota: self.keep_as(quota, plans) for quota in self._stored_as}
        work.spend(_STEPS_PER_PLAN * len(plans) * len(kept))
        return kept.get(self.bound_set.subproblem.quota, False)

    def keep_as(self, quota: RegionQuota, plans: Sequence[Plan]) -> bool:
        """Hand plans to the recorder, with their seats given out afresh if the quota differs."""
        subproblem = replace(self.bound_set.subproblem, quota=quota)
        seated = (plan if plan.quota == quota else subproblem.by_seat_rule(plan) for plan in plans)
        return self._recorder.add_plans(subproblem.region, seated)


def _keeps_pairs(subproblem: Subproblem, plan: Plan) -> bool:
    district = plan.assignment
    return all((district[p.a] == district[p.b]) == p.together for p in subproblem.pairs)


def _conditions(subproblem: Subproblem, goal: Objective | None = None) -> Conditions:
    ceilings = {o: most for o, most in subproblem.ceilings.items() if o != goal}
    return Conditions(ceilings, frozenset(subproblem.extra_pairs))
