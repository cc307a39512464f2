"""Enumerating every connected partition of a region, where that is affordable."""

from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from mcpen.solver.kernels.arrays import Floats, Problem, State, new_state
from mcpen.solver.kernels.enumeration import (
    Contraction,
    EnumerationState,
    enumerate_partitions,
    estimate_steps,
    new_enumeration,
)
from mcpen.solver.phase2.contraction import contracted_problem
from mcpen.solver.phase2.tasks import TaskResult, start_task

_MAX_UNITS = 1_000
_PROBES = 2_000
"""The random paths from which the number of steps is estimated."""


@dataclass(frozen=True)
class Enumeration:
    """A task that goes on enumerating partitions from where `enumeration` stands."""

    problem: Problem
    known: Floats
    enumeration: EnumerationState

    def run(self) -> TaskResult:
        state, local_archive = start_task(self.problem, self.known)
        enumeration, steps = deepcopy(self.enumeration), steps_per_task(self.problem)
        contraction = contraction_of(self.problem, state)
        enumerate_partitions(self.problem, state, local_archive, contraction, enumeration, steps)
        return TaskResult.of(state, local_archive)._replace(enumeration=enumeration)


def contraction_of(problem: Problem, state: State) -> Contraction:
    """Make the graph to enumerate. Without pairs it is the region's own, and works on `state`."""
    labels = np.empty(len(problem.units), np.int16)
    if not len(problem.pairs):
        return Contraction(problem, state, np.empty(0, np.int64), labels)
    graph, vertices = contracted_problem(problem)
    return Contraction(graph, new_state(graph), vertices, labels)


def steps_per_task(problem: Problem) -> int:
    """Choose as many steps as take a fraction of a second, by a fixed rule rather than a clock."""
    return 12_000_000 // (20 + len(problem.units))


def start_if_short(problem: Problem, tasks: float) -> EnumerationState | None:
    """Start an enumeration, if it is likely to take no more than so many tasks."""
    enough = float(tasks * steps_per_task(problem))
    graph = contracted_problem(problem)[0] if len(problem.pairs) else problem
    if len(graph.units) > _MAX_UNITS:
        return None
    steps = estimate_steps(graph, new_state(graph), new_enumeration(graph), _PROBES, enough)
    return new_enumeration(graph) if steps <= enough else None
