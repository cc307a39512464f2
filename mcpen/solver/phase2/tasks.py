"""Search work as pure, seeded tasks: the same result in any thread, process or machine."""

from copy import deepcopy
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Floats, Labels, Problem, State, new_state
from mcpen.solver.kernels.local_archive import LocalArchive, new_local_archive
from mcpen.solver.kernels.neighbours import explore
from mcpen.solver.kernels.partitions import EnumerationState, list_partitions
from mcpen.solver.phase2.archive import Archive

_MOVES_PER_TASK = 500_000
_MAX_FINDS = 20_000
_MAX_LABELS = 10_000_000
_PLANS_PER_TASK = 25_000
"""Searching beside so many known plans, and joining them after, costs a task's worth of time."""


class TaskResult(NamedTuple):
    """What a task brings back."""

    plans: Archive
    evaluations: int
    shortfall: float
    miss: Labels
    """The nearest miss, if the task knew no plan within the bounds and `shortfall` is finite."""
    work: float = 1
    """The part of a full task that it took."""
    explored: int = 0
    walk: EnumerationState | None = None

    @classmethod
    def of(cls, state: State, local_archive: LocalArchive) -> "TaskResult":
        evaluations = int(state.tally[0]["evaluations"])
        return cls(
            Archive.found(local_archive),
            evaluations,
            float(local_archive.shortfall[0]),
            local_archive.miss,
        )


class Task(Protocol):
    def run(self) -> TaskResult: ...


def moves_per_task(problem: Problem) -> int:
    """As many moves as take a fraction of a second, by a fixed rule rather than a clock."""
    walks_districts = problem.criteria["wanted"][[arrays.D, arrays.G, arrays.T]].any()
    size = len(problem.units) / problem.districts
    per_unit = 1 / 30 if walks_districts or problem.min_seats < problem.max_seats else 1 / 400
    return round(_MOVES_PER_TASK / (1 + size * per_unit + problem.districts / 25))


def start_task(problem: Problem, known: Floats, seed: int = 0) -> tuple[State, LocalArchive]:
    room = min(_MAX_FINDS, _MAX_LABELS // len(problem.units))
    return new_state(problem, seed), new_local_archive(problem, known, room)


@dataclass(frozen=True)
class Exploration:
    """One step of Pareto local search: offer every neighbour of these plans."""

    problem: Problem
    known: Floats
    plans: Labels

    def run(self) -> TaskResult:
        state, local_archive = start_task(self.problem, self.known)
        partners = np.empty(len(self.problem.units), np.int64)
        budget = moves_per_task(self.problem)
        explored = explore(self.problem, state, local_archive, self.plans, budget, partners)
        result = TaskResult.of(state, local_archive)
        work = (result.evaluations + 1) / budget + len(self.known) / _PLANS_PER_TASK
        # A neighbourhood too large for a whole task counts as explored, or the search would stall.
        return result._replace(explored=max(1, explored), work=work)


def offered(problem: Problem, labels: Labels) -> TaskResult:
    """Just this plan, if it meets the bounds."""
    state, local_archive = (
        new_state(problem),
        new_local_archive(problem, Archive.empty(problem).vectors, room=1),
    )
    explore(problem, state, local_archive, labels[None], 0, np.empty(len(labels), np.int64))
    return TaskResult.of(state, local_archive)


@dataclass(frozen=True)
class Enumeration:
    """Go on listing every partition, from where `walk` stands."""

    problem: Problem
    known: Floats
    walk: EnumerationState

    def run(self) -> TaskResult:
        state, local_archive = start_task(self.problem, self.known)
        walk = deepcopy(self.walk)
        list_partitions(self.problem, state, local_archive, walk, steps_per_task(self.problem))
        return TaskResult.of(state, local_archive)._replace(walk=walk)


def steps_per_task(problem: Problem) -> int:
    """As `moves_per_task`, for listing partitions."""
    return 12_000_000 // (20 + len(problem.units))
