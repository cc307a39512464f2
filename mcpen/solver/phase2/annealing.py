"""Annealing towards many weightings of the criteria."""

import math
from dataclasses import dataclass

import numpy as np

from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.anneal import AnnealParams, anneal, new_move_buffers, random_walk
from mcpen.solver.kernels.arrays import Floats, Labels, Problem, new_state
from mcpen.solver.phase2.anneal_setup import RunMix, draw_setup
from mcpen.solver.phase2.tasks import TaskResult, moves_per_task, start_task
from mcpen.solver.region import draw_seed, score

_BALANCE_PENALTY_FACTOR = 1_000


def with_steps(problem: Problem, labels: Labels, seed: int) -> Problem:
    """Add each criterion's step to the problem, as measured on a random walk from `labels`."""
    trace = np.empty((2_000, arrays.CRITERIA_COUNT))
    random_walk(problem, new_state(problem, seed), labels, trace)
    changes = np.abs(np.diff(trace, axis=0))
    steps = changes.sum(axis=0) / np.maximum(1, np.count_nonzero(changes, axis=0))
    criteria = problem.criteria.copy()
    # Where no single move changes a criterion, a small part of its value stands in.
    criteria["step"] = np.where(steps > 0, steps, np.abs(trace[0]) / 100 + 1)
    return problem._replace(criteria=criteria)


@dataclass(frozen=True)
class Annealing:
    """A task of several short runs, each with its own objective, from one of `starts`."""

    problem: Problem
    known: Floats
    starts: Labels
    seed: int
    mix: RunMix
    length: float = 1
    """Its work, as a multiple of an ordinary task's."""

    def run(self) -> TaskResult:
        problem, random = self.problem, np.random.default_rng(self.seed)
        state, local_archive = start_task(problem, self.known, draw_seed(random))
        buffers, (ticks, _) = new_move_buffers(problem), score(problem, self.starts)
        best, moves_left = ticks.min(axis=0), math.ceil(self.length * moves_per_task(problem))
        recom_cost = max(2, len(problem.units) / problem.districts / 8)  # in other moves
        while moves_left > 0:
            params, from_best = draw_setup(problem, best, moves_left, random, self.mix)
            start = _best_start(params, ticks) if from_best else random.integers(len(ticks))
            anneal(problem, state, local_archive, buffers, params, self.starts[start].copy())
            moves_left -= round(params.moves * (1 + recom_cost * params.recom_rate))
        return TaskResult.of(state, local_archive)._replace(work=self.length)


def _best_start(params: AnnealParams, ticks: Floats) -> int:
    """Find the plan with the lowest energy under the run's final penalties."""
    over = np.maximum(0, ticks - params.terms["ceiling"])
    penalty_factor = (
        _BALANCE_PENALTY_FACTOR if params.balance.strength else params.tightening**params.moves
    )
    energies = ticks * params.terms["weight"] + over * params.terms["penalty"] * penalty_factor
    return int(np.argmin(energies.sum(axis=1)))
