"""`--method hybrid`: enumerate every partition where that fits, else anneal and search locally."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mcpen.solver.budget import Budget
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Labels, Problem
from mcpen.solver.phase2.anneal_setup import LATE_MIX, LOWEST_MAL_MIX, RunMix
from mcpen.solver.phase2.annealing import with_steps
from mcpen.solver.phase2.annealing_tasks import AnnealingTasks
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.chains import Chains
from mcpen.solver.phase2.cluster_search import STEP_WORK, ClusterSearch
from mcpen.solver.phase2.enumeration import Enumeration, start_if_short
from mcpen.solver.phase2.repair import repair
from mcpen.solver.phase2.search import Search
from mcpen.solver.phase2.tasks import Exploration, Task, TaskResult
from mcpen.solver.phase2.thinning import mal_excess, thin_if_overfull, useful_plans
from mcpen.solver.region import draw_seed, score

_EXPLORING = 0.3
"""The fraction of the tasks that go to Pareto local search, while it has plans to explore."""
_ENUMERATION_TASKS = 30
"""At effort 1, it enumerates if that is likely to take no more tasks than this."""
_LONG_ROUND = 2
"""A large region gets so many times the work a round, or its long tasks leave workers idle."""
_MIN_PRIORITY = 15
_LOW_GAIN = 40
"""With fewer useful plans a task than this, the front has all but stopped growing."""
_LOWEST_MAL_TASKS = 40
"""At effort 1, so many tasks lean towards Phase I's MAL, until it is reached."""
_PATIENCE = 60
"""At effort 1, it ends after so many tasks in a row have added no useful plan."""


class HybridSearch(Search):
    """The default search for one archive.

    It starts from the reference plans, and from a repair of Phase I's grouping or, in a large
    region, a balanced partition.
    """

    def __init__(
        self,
        problem: Problem,
        limit: int,
        grouping: Labels,
        random: np.random.Generator,
        budget: Budget,
        references: Labels | None = None,
    ) -> None:
        enumeration_tasks = _ENUMERATION_TASKS * budget.scale
        plans = grouping[None][:0] if references is None else references
        self._chains = Chains.if_useful(problem, plans, budget.scale, random)
        if self._chains:
            self._start = self._chains.balanced_plan(grouping)
        else:
            self._start = repair(problem, grouping, random)
        super().__init__(with_steps(problem, self._start, draw_seed(random)), limit)
        self._random = random
        self._clusters = (
            ClusterSearch(problem, self._chains.region, plans, random) if self._chains else None
        )
        self._patience = math.inf if budget.seconds else _PATIENCE * budget.effort
        self._archive = self._archive_of(self._start).join(self._archives_of_references(references))
        self._annealing = AnnealingTasks(self.problem, plans, self.given, budget, random)
        self._enumeration = start_if_short(problem, enumeration_tasks)
        self._enumeration_tasks_left = 2 * enumeration_tasks  # The estimate may be low.
        self._exploring: list[NDArray[np.intp]] = []
        self._neighbourhoods = 1_000
        """About how many plans one task can explore."""
        self._phase_one_mal = score(problem, grouping[None])[0][0, arrays.MAL]
        self._lowest_mal_tasks_left = _LOWEST_MAL_TASKS * max(1, budget.scale)
        self._searched = False
        self._tasks_without_gain = 0
        self._gain = 100.0
        """How many useful plans a task has lately added."""

    @property
    def archive(self) -> Archive:
        return self._archive

    @property
    def priority(self) -> float:
        return 0 if self._enumeration else _MIN_PRIORITY + math.sqrt(self._gain)

    @property
    def must_finish(self) -> bool:
        """Whether it goes on: half an enumeration is finished, or else followed by a search."""
        return self._enumeration is not None or not self._searched

    def tasks(self, count: int) -> Sequence[Task]:
        problem, known = self.problem, self._archive.vectors
        if self._enumeration:
            return [Enumeration(problem, known, self._enumeration)]
        if self._chains and self._searched:
            count *= _LONG_ROUND
        drawing = self._clusters.tasks(count) if self._clusters else []
        count = max(0, count - STEP_WORK * len(drawing))
        steps = self._chains.tasks(count, self._archive, self._fallback) if self._chains else []
        count = max(0 if steps or drawing else 1, count - round(sum(step.work for step in steps)))
        if not (self._searched or len(known)):  # So that a first plan within the bounds comes soon.
            count = min(count, 2)
        self._exploring = self._batches(int(count * _EXPLORING + self._random.random()))
        explorations = [
            Exploration(problem, known, self._archive.labels[rows]) for rows in self._exploring
        ]
        tasks: list[Task] = [*explorations, *drawing, *steps]
        tasks += self._annealing.tasks(
            count - len(explorations),
            self._archive,
            self._fallback,
            self._run_mix(),
            not self._searched,
        )
        self._lowest_mal_tasks_left -= count
        return tasks

    @property
    def _fallback(self) -> Labels:
        """The plan to go on from while none meets the bounds."""
        return self._start if self.miss is None else self.miss

    def _run_mix(self) -> RunMix:
        if self._lowest_mal_tasks_left > 0 and (self.lowest_mal or 0) > self._phase_one_mal:
            return LOWEST_MAL_MIX
        trades_off = arrays.MAL in self.problem.goals
        return LATE_MIX if trades_off and self._gain < _LOW_GAIN else RunMix()

    def _batches(self, max_tasks: int) -> list[NDArray[np.intp]]:
        """Split unexplored plans among tasks: those on two-criterion fronts first, then low MAL."""
        archive = self._archive
        excess = np.maximum(1, mal_excess(self.problem, archive.vectors))
        rank = excess * self._random.random(len(archive))
        rank[archive.on_pair_front] -= rank.max(initial=0)
        rows = np.flatnonzero(~archive.explored)
        rows = rows[np.argsort(rank[rows], kind="stable")]
        count = min(max_tasks, math.ceil(len(rows) / self._neighbourhoods))
        return [rows[first::count][: 2 * self._neighbourhoods] for first in range(count)]

    def _absorb(self, task_results: Sequence[TaskResult]) -> None:
        if self._enumeration:
            self._absorb_enumeration(*task_results)
        else:
            self._absorb_search(task_results)
        self._archive = thin_if_overfull(self.problem, self._archive, self.limit, self.given)

    def _absorb_enumeration(self, result: TaskResult) -> None:
        assert result.enumeration
        self._archive = self._archive.join([result.plans])
        self._enumeration_tasks_left -= 1
        self.finished = self.exhaustive = not result.enumeration.depth[0]
        self._enumeration = result.enumeration if self._enumeration_tasks_left > 0 else None

    def _absorb_search(self, task_results: Sequence[TaskResult]) -> None:
        self._searched = True
        if self._chains:
            self._chains.absorb(task_results)
        if self._clusters:
            self._clusters.absorb(task_results)
        explored: list[int] = []
        for rows, result in zip(self._exploring, task_results, strict=False):
            explored.extend(rows[: result.explored])
            if result.explored < len(rows):
                self._neighbourhoods = result.explored
            else:
                self._neighbourhoods = max(self._neighbourhoods, len(rows))
        before = self._archive.mark_explored(explored)
        self._archive = before.join(result.plans for result in task_results)
        first_new = len(self._archive) - self._archive.newcomers
        gain = int(useful_plans(self.problem, self._archive)[first_new:].sum())
        self._gain = (self._gain + gain / len(task_results)) / 2
        self._tasks_without_gain = (
            0 if gain or not len(before) else self._tasks_without_gain + len(task_results)
        )
        self.finished = self._tasks_without_gain >= self._patience and bool(
            self._archive.explored.all()
        )
