"""Steering the search for few splits: its levels of balance, and its tasks."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mcpen.solver.clusters.clustering import is_worth_clustering, people_held
from mcpen.solver.clusters.step import MOVES, ClusterProgress, take_step
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Floats, Labels, Problem
from mcpen.solver.kernels.multilevel.graph import Weights
from mcpen.solver.multilevel.region_graph import RegionGraph
from mcpen.solver.multilevel.spec import PartitionSpec
from mcpen.solver.multilevel.windows import BALANCE_CRITERIA
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.tasks import TaskResult, evaluate_one
from mcpen.solver.region import draw_seed, score
from mcpen.solver.resumable import Resumable

STEP_WORK = 2
"""About the work of one step, in ordinary tasks."""
_SHARE = 0.35
"""Of the search's work."""
_DEVIATIONS = 5, 3, 10, 1, 2, 7.5, 0.5, 4, 1.5, 6, 2.5, 9, 15, 0.25, 0.1
"""In percent, about the region's own. The earlier ones get more of the steps."""
_REQUIRED_CLAIM = 4
"""The claim on steps of the windows that --require leaves. The nth deviation's is 1 / sqrt(n)."""
_FIRST_STEPS, _EXTRA_SPLITS = 3, (0, 0, 0, 0, 0, 1, 1, 2)
"""After so many steps within some windows, each has one of these extra splits."""


@dataclass(frozen=True)
class ClusterStep:
    """A task that chooses clusters within a specification's windows, and draws them."""

    problem: Problem
    region: RegionGraph
    spec: PartitionSpec
    level: int
    progress: ClusterProgress
    extra_splits: int
    seed: int

    def run(self) -> TaskResult:
        problem, region = self.problem, self.region
        step = take_step(region.graph, self.spec, self.progress, self.extra_splits, self.seed)
        results = [evaluate_one(problem, region.plan(labels)) for labels in step.partitions]
        missed = TaskResult(Archive.empty(problem), 0, math.inf, np.empty(0, np.int16))
        return min([missed, *results], key=lambda result: result.shortfall)._replace(
            plans=missed.plans.join(result.plans for result in results),
            evaluations=step.moves,
            work=STEP_WORK * max(1, step.moves / MOVES),
            clusters=(self.level, step.progress),
        )


@dataclass
class _BalanceLevel:
    """Windows on the districts' people, and what is known within them."""

    spec: PartitionSpec
    claim: float
    progress: ClusterProgress
    steps: int = 0


class ClusterSearch(Resumable):
    """The clusters of one archive's search, at several levels of balance."""

    def __init__(
        self, problem: Problem, region: RegionGraph, references: Labels, random: np.random.Generator
    ) -> None:
        self._problem, self._region, self._random = problem, region, random
        self._levels: list[_BalanceLevel] = []
        self._credit = 1.0
        people = int(region.graph.vertices["people"].sum())
        for ceilings, claim in _ceilings(problem, references) if problem.subdivisions else ():
            spec = region.spec(problem, ceilings, Weights(cut_edges=1.0))
            is_new = not any(_have_same_windows(spec, level.spec) for level in self._levels)
            low, high = people_held(spec, spec.districts, spec.seats)
            if is_new and low <= people <= high:
                self._levels.append(_BalanceLevel(spec, claim, ClusterProgress()))
        if self._levels and not is_worth_clustering(region.graph, self._levels[0].spec):
            self._levels.clear()

    def __bool__(self) -> bool:
        """Tell whether splits count, and the region's subdivisions can be clustered."""
        return bool(self._levels)

    def tasks(self, work: float) -> list[ClusterStep]:
        """Fill the clusters' share of this work. Fractions of a step carry over."""
        count, self._credit = divmod(self._credit + _SHARE * work / STEP_WORK, 1)
        return [self._task() for _ in range(int(count))]

    def _task(self) -> ClusterStep:
        """Make a step at the level that has had least of its share."""
        shares = [(level.steps + 1) / level.claim for level in self._levels]
        level = self._levels[at := int(np.argmin(shares))]
        trades_off = level.steps >= _FIRST_STEPS and len(self._problem.goals) > 1
        extra = int(self._random.choice(_EXTRA_SPLITS)) if trades_off and level.progress.best else 0
        level.steps += 1
        seed = draw_seed(self._random)
        return ClusterStep(self._problem, self._region, level.spec, at, level.progress, extra, seed)

    def absorb(self, task_results: Sequence[TaskResult]) -> None:
        """Keep the best drawing of each cluster."""
        for at, progress in (result.clusters for result in task_results if result.clusters):
            self._levels[at].progress = self._levels[at].progress.joined(progress)


def _ceilings(problem: Problem, references: Labels) -> Iterator[tuple[Floats, float]]:
    """Yield the required ceilings, and tighter ones if balance is a goal, with their claims."""
    required = problem.criteria["ceiling"]
    yield required, _REQUIRED_CLAIM if np.isfinite(required[list(BALANCE_CRITERIA)]).any() else 0.5
    if len(goals := np.intersect1d(problem.goals, BALANCE_CRITERIA)):
        for ticks in score(problem, references)[0]:  # Analysts ask for the balance that they have.
            ceilings = required.copy()
            ceilings[goals] = np.minimum(required, ticks)[goals]
            yield ceilings, 1
        for rank, deviation in enumerate(_DEVIATIONS, 1):
            ceilings = required.copy()
            ceilings[arrays.DEVIATION_RANGE] = min(required[arrays.DEVIATION_RANGE], 2 * deviation)
            yield ceilings, rank**-0.5


def _have_same_windows(one: PartitionSpec, other: PartitionSpec) -> bool:
    return np.array_equal(one.windows[:2], other.windows[:2])
