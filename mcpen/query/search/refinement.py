"""Proving a claim, by refining the bound sets that its relaxation's best combination uses.

Each round either rules out a point of that combination, which raises the bound, or finds real
plans that match it, which is then the optimum.
"""

import math
from collections.abc import Callable
from enum import Enum, auto

import numpy as np

from mcpen.errors import TooHardError
from mcpen.model.kept import kept_quota
from mcpen.model.plan import Plan
from mcpen.model.proofs import ProofMethod, ProvenBound
from mcpen.model.rules import RegionQuota
from mcpen.query.proof.bound_set import BoundSet, Points
from mcpen.query.proof.claims import Claim
from mcpen.query.proof.relaxation import Combination, Relaxation
from mcpen.query.proof.stored_bounds import StoredBounds
from mcpen.query.search.quota_refinement import QuotaRefinement
from mcpen.query.search.recorder import SearchRecorder
from mcpen.solver.exact.relaxations.floors import RegionFloors
from mcpen.solver.exact.work import STEPS_PER_SECOND, Allowance

_SHARE_OF_ONE_REGION = 0.25
_STEPS_PER_ROUND, _STEPS_PER_SET = STEPS_PER_SECOND // 100, STEPS_PER_SECOND // 8_000

_Step = Callable[[QuotaRefinement, Points, Points, Allowance], bool]


class Ending(Enum):
    """Why a refinement stopped."""

    SETTLED = auto()
    """The optimum is known, or that there is no plan."""
    STUCK = auto()
    """More work would not raise the bound, though a better plan might."""
    OUT_OF_WORK = auto()


def refine(
    claim: Claim,
    recorder: SearchRecorder,
    floors: Callable[[str], RegionFloors],
    work: Allowance,
    keeps_required: bool = False,
) -> Ending:
    """Raise the bound on a claim as far as the work allows, and record every plan and proof.

    With `keeps_required` it only looks at plans that meet the run's `--require`, which finds the
    best that the run may store, but bounds no others.
    """
    try:
        relaxation = Relaxation(claim, StoredBounds(claim), floors)
    except TooHardError:
        return Ending.STUCK
    for bound_set in relaxation.sets if keeps_required else ():
        if bound_set.subproblem.quota.districts > 1 and not relaxation.is_fixed(bound_set):
            bound_set.keep_within(recorder.required(bound_set.subproblem.region))
    refinement = _Refinement(relaxation, recorder)
    try:
        return refinement.run(work)
    finally:
        if not keeps_required:
            recorder.add_proof(refinement.proof())


class _Refinement:
    """The rounds of one refinement, and the bound that they have reached."""

    def __init__(self, relaxation: Relaxation, recorder: SearchRecorder) -> None:
        self._relaxation, self._recorder, self._claim = relaxation, recorder, relaxation.claim
        self._quotas: dict[BoundSet, QuotaRefinement] = {}
        self._archives = recorder.database.archives(recorder.run)
        self._bound = -math.inf

    def proof(self) -> ProvenBound:
        """State the bound that has been reached."""
        claim, scope, method = self._claim, self._claim.scope, ProofMethod.COMBINATION
        quota = scope.archive.quota if scope.archive else scope.run.rules.total
        return ProvenBound(scope.region, quota, claim.goal, claim.conditions, self._bound, method)

    def run(self, work: Allowance) -> Ending:
        """Refine until the claim is settled, no set can be refined, or the work is spent."""
        while combination := self._relaxation.lowest():
            self._bound = max(self._bound, combination.ticks)
            work.spend(_STEPS_PER_ROUND + _STEPS_PER_SET * len(self._relaxation.sets))
            if not work.left:
                return Ending.OUT_OF_WORK
            # Most quotas drop out on a quick bound, so none is given more until those are had.
            plans, has_changed = self._realise(combination, work, QuotaRefinement.refine_quickly)
            if not has_changed:
                plans, has_changed = self._realise(combination, work, QuotaRefinement.refine)
            if combination.sets and len(plans) == len(combination.sets):
                self._keep(plans)
                if math.isfinite(combination.ticks):
                    return Ending.SETTLED
            if not has_changed:
                return Ending.STUCK if work.left else Ending.OUT_OF_WORK
        self._bound = self._claim.best
        return Ending.SETTLED

    def _realise(
        self, combination: Combination, work: Allowance, step: _Step
    ) -> tuple[dict[BoundSet, Plan | None], bool]:
        """Look for a plan to match each point, and tell whether anything was learnt on the way.

        Small regions go first. Each may use the room that those before it left under the ceilings.
        """
        plans: dict[BoundSet, Plan | None] = {}
        points, has_changed = combination.points.copy(), False
        share = 1 if self._relaxation.is_regional else _SHARE_OF_ONE_REGION
        for at in np.argsort([len(s.subproblem.units) for s in combination.sets], kind="stable"):
            bound_set, point = combination.sets[at], combination.points[at]
            if self._relaxation.is_fixed(bound_set):
                plans[bound_set] = None
                continue
            quota, target = self._refinement_of(bound_set), self._target(points, at)
            while not (found := quota.plan_within(target)) and quota.has_point(point) and work.left:
                if not step(quota, point, target, work.part(share)):
                    break
                has_changed = True
            if found:
                plans[bound_set], points[at] = found
        return plans, has_changed

    def _target(self, points: Points, at: int) -> Points:
        """Give the most that one region may come to on each axis, at no loss to the combination."""
        relaxation, target = self._relaxation, np.array(points[at])
        for column, axis in enumerate(() if relaxation.is_regional else relaxation.axes):
            values = points[:, column]
            if not axis.criterion.additive and axis.is_reversed:
                target[column] = target[column] if at == values.argmin() else math.inf
            elif not axis.criterion.additive:
                target[column] = values.max()
            elif axis not in self._claim.goal.terms and np.isfinite(values).all():
                target[column] += relaxation.ceilings[axis] - values.sum()
        return target

    def _refinement_of(self, bound_set: BoundSet) -> QuotaRefinement:
        if bound_set not in self._quotas:
            region, quota = bound_set.subproblem.region, bound_set.subproblem.quota
            stored_as = [quota]
            if self._relaxation.ignores_seats:
                alike = (a for a in self._archives if (a.region, a.districts) == (region, quota[0]))
                stored_as = [archive.quota for archive in alike]
            floors = self._relaxation.floors(region)
            self._quotas[bound_set] = QuotaRefinement(bound_set, floors, self._recorder, stored_as)
        return self._quotas[bound_set]

    def _keep(self, plans: dict[BoundSet, Plan | None]) -> None:
        """Record a combination's plans, with seats that add up to the nation's."""
        quotas = {bound_set: bound_set.subproblem.quota for bound_set in plans}
        if self._relaxation.ignores_seats:
            quotas = self._with_all_seats(quotas)
        for bound_set, plan in plans.items():
            if plan:
                self._quotas[bound_set].keep_as(quotas[bound_set], [plan])

    def _with_all_seats(self, quotas: dict[BoundSet, RegionQuota]) -> dict[BoundSet, RegionQuota]:
        """Give each further seat to the region with the largest gap that has room for it."""
        rules, nation = self._relaxation.rules, self._claim.scope.run.nation
        people = {s: sum(unit.population for unit in s.subproblem.units) for s in quotas}
        seats = {bound_set: quota.seats for bound_set, quota in quotas.items()}
        kept = {s: kept_quota(s.subproblem.instance, s.subproblem.region) for s in quotas}
        for _ in range(rules.seats - sum(seats.values())):
            with_room = (
                s for s in seats if seats[s] + 1 in rules.seat_range(quotas[s][0], kept[s])
            )
            seats[max(with_room, key=lambda s: nation.gap(people[s], seats[s]))] += 1
        return {s: RegionQuota(quota.districts, seats[s]) for s, quota in quotas.items()}
