"""`--method hybrid`: list every partition where that fits, else anneal and search locally."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mcpen.solver.budget import Budget
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Flags, Labels, Problem, new_state
from mcpen.solver.kernels.partitions import EnumerationState, estimate_steps, new_enumeration
from mcpen.solver.phase2.anneal_setup import CHASING, SETTLED, Focus
from mcpen.solver.phase2.annealing import Annealing, with_steps
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.repair import repair
from mcpen.solver.phase2.search import Search
from mcpen.solver.phase2.tasks import Enumeration, Exploration, Task, TaskResult, steps_per_task
from mcpen.solver.phase2.thinning import bounded, remoteness
from mcpen.solver.region import draw_seed, score

_STARTS = 200
_EXPLORING = 0.3
"""The share of the tasks that go to Pareto local search, while it has plans to explore."""
_MAX_LISTED_UNITS = 1_000
_PROBES = 2_000
_LISTING_TASKS = 30
"""At effort 1, it lists every partition if that is likely to take no more tasks than this."""
_UNITS_PER_LENGTH, _LONGEST, _SUITED_IF_LONG = 800, 3, 0.6
_LEAST_APPETITE = 15
_TRICKLE = 40
"""Useful plans a task."""
_CHASE = 40
"""At effort 1, so many tasks lean towards Phase I's MAL, until it is reached."""
_PATIENCE = 60
"""At effort 1, it ends after so many tasks in a row have added no useful plan."""


class HybridSearch(Search):
    def __init__(
        self,
        problem: Problem,
        limit: int,
        grouping: Labels,
        random: np.random.Generator,
        budget: Budget,
    ) -> None:
        listing_tasks = _LISTING_TASKS * budget.scale
        self._start = repair(problem, grouping, random)
        super().__init__(with_steps(problem, self._start, draw_seed(random)), limit)
        self._random, self._patience = (
            random,
            math.inf if budget.seconds else _PATIENCE * budget.effort,
        )
        self._archive = self._archive_of(self._start)
        self._walk = _walk_if_short(problem, listing_tasks)
        self._listing_tasks_left = 2 * listing_tasks  # The estimate may be low.
        self._exploring: list[NDArray[np.intp]] = []
        self._neighbourhoods = 1_000
        """About how many plans one task can explore."""
        self._target = score(problem, grouping[None])[0][0, arrays.MAL]
        self._chase_left = _CHASE * max(1, budget.scale)
        self._searched = False
        self._fruitless = 0
        self._gain = 100.0
        """How many useful plans a task has lately added."""

    @property
    def archive(self) -> Archive:
        return self._archive

    @property
    def priority(self) -> float:
        return 0 if self._walk else _LEAST_APPETITE + math.sqrt(self._gain)

    @property
    def must_finish(self) -> bool:
        """Half a listing is of little use: it is finished, or else followed by a search."""
        return self._walk is not None or not self._searched

    def tasks(self, count: int) -> Sequence[Task]:
        problem, known = self.problem, self._archive.vectors
        if self._walk:
            return [Enumeration(problem, known, self._walk)]
        if not (self._searched or len(known)):  # So that a first plan within the bounds comes soon.
            count = min(count, 2)
        self._exploring = self._batches(int(count * _EXPLORING + self._random.random()))
        tasks: list[Task] = [
            Exploration(problem, known, self._archive.labels[rows]) for rows in self._exploring
        ]
        # A large map needs long runs to change its outlines, but a first plan should come soon.
        length = min(_LONGEST, max(1, round(len(problem.units) / _UNITS_PER_LENGTH)))
        length, focus = length if self._searched else 1, self._focus()
        focus = focus._replace(suited=_SUITED_IF_LONG) if length > 1 else focus
        self._chase_left -= count
        for _ in range(math.ceil((count - len(tasks)) / length)):
            seed = draw_seed(self._random)
            tasks.append(Annealing(problem, known, self._starts(), seed, focus, length))
        return tasks

    def _focus(self) -> Focus:
        if self._chase_left > 0 and (self.lowest_mal or 0) > self._target:
            return CHASING
        trades_off = arrays.MAL in self.problem.goals
        return SETTLED if trades_off and self._gain < _TRICKLE else Focus()

    def _batches(self, most: int) -> list[NDArray[np.intp]]:
        """Unexplored plans for at most so many tasks: two-criterion fronts, then low MAL."""
        archive = self._archive
        rank = np.maximum(1, remoteness(self.problem, archive.vectors)) * self._random.random(
            len(archive)
        )
        rank[archive.on_pair_front] -= rank.max(initial=0)
        rows = np.flatnonzero(~archive.explored)
        rows = rows[np.argsort(rank[rows], kind="stable")]
        count = min(most, math.ceil(len(rows) / self._neighbourhoods))
        return [rows[first::count][: 2 * self._neighbourhoods] for first in range(count)]

    def _starts(self) -> Labels:
        """The best plan on each criterion, and a sample of the fronts and of the low MAL."""
        archive = self._archive
        if not len(archive):
            return np.stack([self._start if self.miss is None else self.miss])
        pools = np.flatnonzero(archive.on_pair_front), np.flatnonzero(self._useful(archive))
        size = min(_STARTS, 1 + 200_000 // len(self.problem.units)) // 2 + 1
        samples = [self._random.choice(pool, min(size, len(pool)), replace=False) for pool in pools]
        rows = np.unique(np.concatenate([archive.vectors.argmin(axis=0), *samples]))
        return archive.labels.take(rows, axis=0)

    def _useful(self, archive: Archive) -> Flags:
        return archive.on_pair_front | (remoteness(self.problem, archive.vectors) <= 1)

    def _absorb(self, task_results: Sequence[TaskResult]) -> None:
        if self._walk:
            self._absorb_listing(*task_results)
        else:
            self._absorb_search(task_results)
        self._archive = bounded(self.problem, self._archive, self.limit)

    def _absorb_listing(self, result: TaskResult) -> None:
        assert result.walk
        self._archive = self._archive.join([result.plans])
        self._listing_tasks_left -= 1
        self.finished = self.exhaustive = not result.walk.depth[0]
        self._walk = result.walk if self._listing_tasks_left > 0 else None

    def _absorb_search(self, task_results: Sequence[TaskResult]) -> None:
        self._searched = True
        explored: list[int] = []
        for rows, result in zip(self._exploring, task_results, strict=False):
            explored.extend(rows[: result.explored])
            if result.explored < len(rows):
                self._neighbourhoods = result.explored
            else:
                self._neighbourhoods = max(self._neighbourhoods, len(rows))
        before = self._archive.mark_explored(explored)
        self._archive = before.join(result.plans for result in task_results)
        gain = int(
            self._useful(self._archive)[len(self._archive) - self._archive.newcomers :].sum()
        )
        self._gain = (self._gain + gain / len(task_results)) / 2
        self._fruitless = 0 if gain or not len(before) else self._fruitless + len(task_results)
        self.finished = self._fruitless >= self._patience and bool(self._archive.explored.all())


def _walk_if_short(problem: Problem, tasks: float) -> EnumerationState | None:
    """The start of a listing, if it is likely to take no more than so many tasks."""
    enough = float(tasks * steps_per_task(problem))
    if len(problem.units) > _MAX_LISTED_UNITS:
        return None
    steps = estimate_steps(problem, new_state(problem), new_enumeration(problem), _PROBES, enough)
    return new_enumeration(problem) if steps <= enough else None
