"""Runs of annealing in one region and quota, as a task whose result depends only on its seed."""

import math
import threading
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcpen.solver.exact.work import STEPS_PER_SECOND
from mcpen.solver.kernels.anneal import AnnealParams, new_move_buffers
from mcpen.solver.kernels.arrays import Floats, Problem, new_state
from mcpen.solver.kernels.targeted.anneal import anneal_targeted
from mcpen.solver.kernels.targeted.findings import found_labels, new_findings
from mcpen.solver.phase2.tasks import moves_per_task
from mcpen.solver.region import draw_seed
from mcpen.solver.targeted.problem import MeasuredPlans, TargetedProblem
from mcpen.solver.targeted.setup import Direction, draw_run

_STEPS_PER_SLICE = STEPS_PER_SECOND // 12
"""What one of Phase II's tasks comes to, with a second worker busy beside it."""
_MAX_NEW_PLANS, _MAX_LABELS = 200, 1_000_000


def steps_per_move(problem: Problem) -> float:
    """Give the work that a transfer counts for."""
    return _STEPS_PER_SLICE / moves_per_task(problem)


class TargetedResult(NamedTuple):
    """What a task found."""

    front: MeasuredPlans
    """The plans that none of the known ones dominates."""
    bests: MeasuredPlans
    """Each run's best plan."""


@dataclass(frozen=True)
class TargetedAnnealing:
    """A task of one or more runs."""

    target: TargetedProblem
    direction: Direction
    starts: MeasuredPlans
    known: Floats
    """The front so far, on the axes."""
    moves: int
    seed: int
    stop: threading.Event
    """Once this is set, the task returns what it has."""

    def run(self) -> TargetedResult:
        target, problem = self.target, self.target.problem
        random, starts = np.random.default_rng(self.seed), self.starts
        state, buffers = new_state(problem, draw_seed(random)), new_move_buffers(problem)
        capacity = max(1, min(_MAX_NEW_PLANS, _MAX_LABELS // target.units))
        findings = new_findings(self.known, target.units, capacity)
        baselines, moves_left = target.new_baselines(), self.moves
        while moves_left > 0 and not self.stop.is_set():
            params, run, labels = draw_run(target, self.direction, starts, moves_left, random)
            findings.best[:] = labels
            findings.counters["shortfall"] = math.inf
            for part in _slices(params, moves_per_task(problem)):
                if not self.stop.is_set():
                    anneal_targeted(problem, state, baselines, buffers, part, run, findings, labels)
            starts = MeasuredPlans.joined(starts, target.measured(findings.best[None]))
            moves_left -= _effort(problem, params)
        bests = starts.select(slice(len(self.starts.labels), None))
        return TargetedResult(target.measured(found_labels(findings)), bests)


def _slices(params: AnnealParams, length: int) -> list[AnnealParams]:
    """Cut a run into parts that each take a fraction of a second, so that it can be stopped."""
    return [
        params._replace(
            moves=min(length, params.moves - done),
            temperature=params.temperature * params.cooling**done,
        )
        for done in range(0, params.moves, length)
    ]


def _effort(problem: Problem, params: AnnealParams) -> int:
    """Count a run's work in transfers."""
    recom_cost = max(2, len(problem.units) / problem.districts / 8)
    return round(params.moves * (1 + recom_cost * params.recom_rate + 40 * params.subset_sum_rate))
