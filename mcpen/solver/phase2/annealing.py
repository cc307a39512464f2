"""Annealing towards many weightings of the criteria."""

from dataclasses import dataclass

import numpy as np

from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.anneal import AnnealParams, anneal, new_tools, wander
from mcpen.solver.kernels.arrays import Floats, Labels, Problem, new_state
from mcpen.solver.phase2.anneal_setup import Focus, draw_setup
from mcpen.solver.phase2.tasks import TaskResult, moves_per_task, start_task
from mcpen.solver.region import draw_seed, score

_WELL_PRESSURE = 1_000


def with_steps(problem: Problem, labels: Labels, seed: int) -> Problem:
    """The problem with each criterion's step, measured on a random walk from `labels`."""
    trail = np.empty((2_000, arrays.CRITERIA_COUNT))
    wander(problem, new_state(problem, seed), labels, trail)
    changes = np.abs(np.diff(trail, axis=0))
    steps = changes.sum(axis=0) / np.maximum(1, np.count_nonzero(changes, axis=0))
    criteria = problem.criteria.copy()
    # Where no single move changes a criterion, a small part of its value stands in.
    criteria["step"] = np.where(steps > 0, steps, np.abs(trail[0]) / 100 + 1)
    return problem._replace(criteria=criteria)


@dataclass(frozen=True)
class Annealing:
    """Several short runs, each with its own aim, from one of `starts`."""

    problem: Problem
    known: Floats
    starts: Labels
    seed: int
    focus: Focus
    length: int = 1
    """In ordinary tasks."""

    def run(self) -> TaskResult:
        problem, random = self.problem, np.random.default_rng(self.seed)
        state, local_archive = start_task(problem, self.known, draw_seed(random))
        tools, (ticks, _) = new_tools(problem), score(problem, self.starts)
        moves_left = self.length * moves_per_task(problem)
        resplit_cost = max(2, len(problem.units) / problem.districts / 8)  # in other moves
        while moves_left > 0:
            aim, suited = draw_setup(problem, ticks.min(axis=0), moves_left, random, self.focus)
            start = _suited(aim, ticks) if suited else random.integers(len(ticks))
            anneal(problem, state, local_archive, tools, aim, self.starts[start].copy())
            moves_left -= round(aim.moves * (1 + resplit_cost * aim.resplits))
        return TaskResult.of(state, local_archive)._replace(work=self.length)


def _suited(aim: AnnealParams, ticks: Floats) -> int:
    over = np.maximum(0, ticks - aim.pulls["ceiling"])
    pressure = _WELL_PRESSURE if aim.well.depth else aim.tightening**aim.moves
    energies = ticks * aim.pulls["weight"] + over * aim.pulls["penalty"] * pressure
    return int(np.argmin(energies.sum(axis=1)))
