"""Search work as pure, seeded tasks: the same result in any thread, process or machine."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcpen.solver.clusters.step import ClusterProgress
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Floats, Labels, Problem, State, new_state
from mcpen.solver.kernels.enumeration import EnumerationState
from mcpen.solver.kernels.local_archive import LocalArchive, new_local_archive
from mcpen.solver.kernels.neighbourhood import explore_neighbourhoods
from mcpen.solver.multilevel.chain import Chain
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.runner import Runnable

_MOVES_PER_TASK = 500_000
_WALK_PER_UNIT = 1 / 5
_MATCHED_DISTRICTS = 20
_MAX_NEW_PLANS = 20_000
_MAX_LABELS = 10_000_000
_PLANS_PER_TASK = 25_000
"""Searching beside so many known plans, and joining them after, costs a task's worth of time."""


class TaskResult(NamedTuple):
    """The plans that a task found, and how far it got."""

    plans: Archive
    evaluations: int
    shortfall: float
    miss: Labels
    """The nearest miss, if the task knew no plan within the bounds and `shortfall` is finite."""
    work: float = 1
    """The part of a full task that it took."""
    explored: int = 0
    """How many of its plans an `Exploration` got through."""
    enumeration: EnumerationState | None = None
    """Where an `Enumeration` stopped."""
    chain: Chain | None = None
    """Where a `ChainStep` stopped."""
    clusters: tuple[int, ClusterProgress] | None = None
    """The level of balance that a `ClusterStep` worked at, and what it learnt."""

    @classmethod
    def of(cls, state: State, local_archive: LocalArchive) -> "TaskResult":
        evaluations = int(state.counters[0]["evaluations"])
        return cls(
            Archive.found(local_archive),
            evaluations,
            float(local_archive.shortfall[0]),
            local_archive.miss,
        )


Task = Runnable[TaskResult]


def moves_per_task(problem: Problem) -> int:
    """Choose as many moves as take a fraction of a second, by a fixed rule rather than a clock."""
    scans_districts = problem.criteria["wanted"][[arrays.D, arrays.G, arrays.T]].any()
    size = len(problem.units) / problem.districts
    per_unit = 1 / 30 if scans_districts or problem.min_seats < problem.max_seats else 1 / 400
    # Moving a unit with its partners takes a walk through both districts.
    per_unit += _WALK_PER_UNIT * _share_with_partners(problem)
    # With many districts a match for the one that changed may lie at the end of a long path.
    matching = (problem.districts / _MATCHED_DISTRICTS) ** 2 * bool(problem.baselines)
    matching *= problem.districts > _MATCHED_DISTRICTS
    return round(_MOVES_PER_TASK / (1 + size * per_unit + problem.districts / 25 + matching))


def _share_with_partners(problem: Problem) -> float:
    together = int(problem.pairs["together"].sum())  # Each pair is there both ways.
    return min(1, together / 2 / len(problem.units))


def start_task(problem: Problem, known: Floats, seed: int = 0) -> tuple[State, LocalArchive]:
    """Allocate a task's plan, and an archive for the plans that beat the `known` vectors."""
    capacity = min(_MAX_NEW_PLANS, _MAX_LABELS // len(problem.units))
    return new_state(problem, seed), new_local_archive(problem, known, capacity)


@dataclass(frozen=True)
class Exploration:
    """A task of Pareto local search: *add* every transfer and exchange of these plans."""

    problem: Problem
    known: Floats
    plans: Labels

    def run(self) -> TaskResult:
        state, local_archive = start_task(self.problem, self.known)
        partners = np.empty(len(self.problem.units), np.int64)
        budget = moves_per_task(self.problem)
        explored = explore_neighbourhoods(
            self.problem, state, local_archive, self.plans, budget, partners
        )
        result = TaskResult.of(state, local_archive)
        work = (result.evaluations + 1) / budget + len(self.known) / _PLANS_PER_TASK
        # A neighbourhood too large for a whole task counts as explored, or the search would stall.
        return result._replace(explored=max(1, explored), work=work)


def evaluate_one(problem: Problem, labels: Labels) -> TaskResult:
    """Score one plan. The result holds it if it meets the bounds, or else has it as a miss."""
    state = new_state(problem)
    local_archive = new_local_archive(problem, Archive.empty(problem).vectors, capacity=1)
    explore_neighbourhoods(
        problem, state, local_archive, labels[None], 0, np.empty(len(labels), np.int64)
    )
    return TaskResult.of(state, local_archive)
