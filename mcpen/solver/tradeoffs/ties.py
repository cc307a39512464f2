"""The best plans among those that tie at a quota's lowest MAL, by set partitioning."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mcpen.model.criteria import MOVED, D, T
from mcpen.model.outcome import SolveInput
from mcpen.model.plan import Plan
from mcpen.model.proofs import Conditions, ProofMethod, ProvenBound
from mcpen.model.rules import RegionKey
from mcpen.model.seats import Nation
from mcpen.model.settings import Settings
from mcpen.model.subproblem import (
    LOWEST_MAL,
    Ceilings,
    Objective,
    Subproblem,
    ceilings_of,
    tightest,
)
from mcpen.solver.budget import Budget
from mcpen.solver.exact.limits import MAX_UNITS
from mcpen.solver.exact.optimise import optimise
from mcpen.solver.exact.work import STEPS_PER_SECOND, Allowance
from mcpen.solver.kernels.arrays import position
from mcpen.solver.resumable import Resumable
from mcpen.solver.tradeoffs.family import Family, Partitions

_SECONDS, _MAX_SECONDS = 2, 4
"""The work of one task at effort 1, and at any effort, in seconds of a typical core."""
_MAX_TASKS = 48


class BrokenTie(NamedTuple):
    """The best plan that was found, if any, and what was proven."""

    partitions: Partitions
    bound: ProvenBound | None


@dataclass(frozen=True)
class TieBreak:
    """A task that minimises one goal under a subproblem's ceiling on MAL."""

    family: Family
    subproblem: Subproblem
    goal: Objective
    steps: float

    def run(self) -> BrokenTie:
        subproblem = replace(self.subproblem)  # A checkpoint holds the task, but not these caches.
        ticks, plan = optimise(subproblem, self.goal, Allowance(self.steps))
        labels = np.array([self._labels(plan)] if plan else [], np.int16)
        bound = ProvenBound(
            subproblem.region,
            subproblem.quota,
            self.goal,
            Conditions(subproblem.ceilings),
            ticks,
            ProofMethod.SET_PARTITIONING,
        )
        partitions = self.family.scored(labels.reshape(-1, len(subproblem.units)))
        return BrokenTie(partitions, bound if ticks > -math.inf else None)

    def _labels(self, plan: Plan) -> list[int]:
        number = {unit: n for n, district in enumerate(plan.districts) for unit in district.units}
        return [number[unit.id] for unit in self.subproblem.units]


class TieBreaker(Resumable):
    """A source of tasks for D, T and `moved`, once for each quota and MAL."""

    def __init__(self, solve_input: SolveInput, settings: Settings, budget: Budget) -> None:
        self._solve_input, self._settings, self._budget = solve_input, settings, budget
        self._tried: list[tuple[RegionKey, float]] = []

    def tasks(self, key: RegionKey, family: Family, mal: float) -> list[TieBreak]:
        """Make the tasks for a quota whose lowest MAL has so many ticks, if they are worthwhile."""
        solve_input, settings, budget = self._solve_input, self._settings, self._budget
        goals = [Objective.best(c) for c in (D, T, MOVED) if position(c) in family.problem.goals]
        is_new = mal < math.inf and (key, mal) not in self._tried
        has_room = len(self._tried) * len(goals) < _MAX_TASKS * max(1, budget.scale)
        if not (is_new and has_room and len(family.problem.units) <= MAX_UNITS):
            return []
        self._tried.append((key, mal))
        ceilings = tightest(
            required_ceilings(solve_input, settings, key[0]), {LOWEST_MAL: int(mal)}
        )
        subproblem = Subproblem(solve_input.instance, settings.rules, *key, ceilings)
        seconds = min(_SECONDS * budget.scale, _MAX_SECONDS, budget.seconds_left / 3)
        return [TieBreak(family, subproblem, goal, seconds * STEPS_PER_SECOND) for goal in goals]


def required_ceilings(solve_input: SolveInput, settings: Settings, region: str) -> Ceilings:
    """Restate what `--require` asks of a region as ceilings."""
    nation = Nation(solve_input.instance.population, settings.rules.seats)
    return ceilings_of(solve_input.bounds.get(region, ()), nation)
