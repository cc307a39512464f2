"""Runs of annealing in one region and quota, as a task whose result depends only on its seed."""

import math
import threading
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcpen.solver.exact.work import STEPS_PER_SECOND
from mcpen.solver.kernels.anneal import AnnealParams, new_move_buffers
from mcpen.solver.kernels.arrays import Floats, Labels, Problem, new_state
from mcpen.solver.kernels.targeted.anneal import anneal_targeted
from mcpen.solver.kernels.targeted.findings import found_labels, new_findings
from mcpen.solver.phase2.tasks import moves_per_task
from mcpen.solver.region import draw_seed
from mcpen.solver.targeted.problem import MeasuredPlans, TargetedProblem
from mcpen.solver.targeted.setup import Direction, RunSetup, Start, draw_run
from mcpen.solver.targeted.stages import Stage, scrambling, stages

_STEPS_PER_SLICE = STEPS_PER_SECOND // 12
"""What one of Phase II's tasks comes to, with a second worker busy beside it."""
_SUBSET_SUM_COST, _CALL_COST = 40, 500  # in transfers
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
    confirmations: int
    """How many runs from scratch ended on the known front."""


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
        target, random = self.target, np.random.default_rng(self.seed)
        annealer = _Annealer(target, self.known, self.moves, draw_seed(random), self.stop)
        starts, confirmations = self.starts, 0
        while annealer.moves_left > 0 and not self.stop.is_set():
            setup = draw_run(target, self.direction, starts, annealer.moves_left, random)
            best = target.measured(annealer.run(setup, random)[None])
            starts = MeasuredPlans.joined(starts, best)
            is_known = (self.known == best.values[0, : target.axes]).all(axis=1).any()
            confirmations += bool(setup.kind is Start.SCRAMBLED and is_known)
        bests = starts.select(slice(len(self.starts.labels), None))
        front = target.measured(found_labels(annealer.findings))
        return TargetedResult(front, bests, confirmations)


class _Annealer:
    """The kernel's arrays for one task, and the moves that it has left."""

    def __init__(
        self, target: TargetedProblem, known: Floats, moves: int, seed: int, stop: threading.Event
    ) -> None:
        self.moves_left, self._problem, self._stop = moves, target.problem, stop
        capacity = max(1, min(_MAX_NEW_PLANS, _MAX_LABELS // target.units))
        self.findings = new_findings(known, target.units, capacity)
        self._state, self._baselines = new_state(target.problem, seed), target.new_baselines()
        self._buffers = new_move_buffers(target.problem)

    def run(self, setup: RunSetup, random: np.random.Generator) -> Labels:
        """Go through a run's stages while there are moves left, and give its best plan."""
        labels, best = setup.start.copy(), self.findings.best
        if setup.kind is Start.SCRAMBLED:
            self._anneal(scrambling(self._problem, setup), labels)
        best[:], self.findings.counters["shortfall"] = labels, math.inf
        for stage in stages(self._problem, setup, best, random):
            self._anneal(stage, best.copy())
            if self.moves_left <= 0 or self._stop.is_set():
                break
        return best.copy()

    def _anneal(self, stage: Stage, labels: Labels) -> None:
        (params, run), problem = stage, self._problem
        arrays = self._state, self._baselines, self._buffers
        for part in _slices(params, moves_per_task(problem)):
            if not self._stop.is_set():
                anneal_targeted(problem, *arrays, part, run, self.findings, labels)
        self.moves_left -= _effort(problem, params)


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
    dearer = recom_cost * params.recom_rate + _SUBSET_SUM_COST * params.subset_sum_rate
    return round(params.moves * (1 + dearer)) + _CALL_COST + len(problem.units)
