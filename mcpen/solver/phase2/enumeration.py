"""Enumerating every connected partition of a region, where that is affordable."""

from copy import deepcopy
from dataclasses import dataclass

from mcpen.solver.kernels.arrays import Floats, Problem, new_state
from mcpen.solver.kernels.enumeration import (
    EnumerationState,
    enumerate_partitions,
    estimate_steps,
    new_enumeration,
)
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
        enumeration = deepcopy(self.enumeration)
        enumerate_partitions(
            self.problem, state, local_archive, enumeration, steps_per_task(self.problem)
        )
        return TaskResult.of(state, local_archive)._replace(enumeration=enumeration)


def steps_per_task(problem: Problem) -> int:
    """Choose as many steps as take a fraction of a second, by a fixed rule rather than a clock."""
    return 12_000_000 // (20 + len(problem.units))


def start_if_short(problem: Problem, tasks: float) -> EnumerationState | None:
    """Start an enumeration, if it is likely to take no more than so many tasks."""
    enough = float(tasks * steps_per_task(problem))
    if len(problem.units) > _MAX_UNITS:
        return None
    steps = estimate_steps(problem, new_state(problem), new_enumeration(problem), _PROBES, enough)
    return new_enumeration(problem) if steps <= enough else None
