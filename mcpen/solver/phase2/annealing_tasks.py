"""Steering the annealing of one archive: how long its tasks are, and where they start."""

import math
from collections.abc import Iterator

import numpy as np

from mcpen.solver.budget import Budget
from mcpen.solver.kernels.arrays import Floats, Labels, Problem
from mcpen.solver.multilevel.region_graph import suits_multilevel
from mcpen.solver.phase2.anneal_setup import RunMix
from mcpen.solver.phase2.annealing import Annealing
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.pairing import has_zones, with_district_shifted
from mcpen.solver.phase2.thinning import best_improvement, useful_plans
from mcpen.solver.region import draw_seed
from mcpen.solver.resumable import Resumable

_STARTS = 200
_IMPROVING_GIVEN = 0.2
"""In a large region, the fraction of the tasks that must stay as good as a reference plan."""
_SHIFTING = 0.25
"""The fraction of the tasks that shift a district between zones, where there are several."""
_UNITS_PER_LENGTH, _MAX_LENGTH, _LONG_FROM_BEST = 800, 3, 0.6
_FULL_TASK_SECONDS = 2
"""A search with less time than this has shorter tasks."""


class AnnealingTasks(Resumable):
    """A source of tasks of annealing. `given` holds the vectors of the legal `references`."""

    def __init__(
        self,
        problem: Problem,
        references: Labels,
        given: Floats,
        budget: Budget,
        random: np.random.Generator,
    ) -> None:
        self._problem, self._references, self._random = problem, references, random
        self._given = (
            given if suits_multilevel(len(problem.units), problem.districts) else given[:0]
        )
        self._has_zones = has_zones(problem)
        self._shortening = min(1, (budget.seconds or math.inf) / _FULL_TASK_SECONDS)

    def tasks(
        self, work: int, archive: Archive, fallback: Labels, mix: RunMix, is_first: bool
    ) -> Iterator[Annealing]:
        """Fill so much work with tasks that start from the archive, or else from `fallback`."""
        problem, random = self._problem, self._random
        # A large map needs long runs to change its outlines, but a first plan should come soon.
        length = min(_MAX_LENGTH, max(1, round(len(problem.units) / _UNITS_PER_LENGTH)))
        length = 1 if is_first else length
        mix = mix._replace(from_best=_LONG_FROM_BEST) if length > 1 else mix
        for _ in range(math.ceil(work / length)):
            seed, bounded, starts = draw_seed(random), problem, self._starts(archive, fallback)
            if len(self._given) and random.random() < _IMPROVING_GIVEN:
                given = self._given[random.integers(len(self._given))]
                bounded = _no_worse_than(problem, given)
                starts = archive.labels[best_improvement(archive.vectors, given)]
            yield Annealing(bounded, archive.vectors, starts, seed, mix, length * self._shortening)

    def _starts(self, archive: Archive, fallback: Labels) -> Labels:
        """Choose the best plan on each criterion, and a sample of useful ones."""
        problem, random = self._problem, self._random
        if self._has_zones and random.random() < _SHIFTING:
            plan = random.choice(archive.labels) if len(archive) else fallback
            if (shifted := with_district_shifted(problem, plan, random)) is not None:
                return shifted[None]
        if not len(archive):
            return np.vstack([fallback, self._references])
        pools = map(np.flatnonzero, (archive.on_pair_front, useful_plans(problem, archive)))
        size = min(_STARTS, 1 + 200_000 // len(problem.units)) // 2 + 1
        samples = [random.choice(pool, min(size, len(pool)), replace=False) for pool in pools]
        rows = np.unique(np.concatenate([archive.vectors.argmin(axis=0), *samples]))
        return archive.labels.take(rows, axis=0)


def _no_worse_than(problem: Problem, vector: Floats) -> Problem:
    """Put a ceiling on each goal at a plan's value."""
    criteria = problem.criteria.copy()
    criteria["ceiling"][problem.goals] = vector
    return problem._replace(criteria=criteria)
