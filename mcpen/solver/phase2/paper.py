"""`--method paper`: Pareto local search from ten random repairs, joined (section 3.3)."""

from collections.abc import Sequence

import numpy as np

from mcpen.solver.budget import Budget
from mcpen.solver.kernels.arrays import Labels, Problem
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.repair import repair
from mcpen.solver.phase2.search import Search
from mcpen.solver.phase2.tasks import Exploration, Task, TaskResult
from mcpen.solver.phase2.thinning import select_kept, thin_if_overfull
from mcpen.solver.resumable import Resumable

SEEDS = 10
_ITERATION_SIZE = 300
"""The most plans that an iteration explores, at effort 1.

Unbounded, iterations grow so fast that the budget ends a few moves from the start.
"""


class ParetoLocalSearch(Resumable):
    """Pareto local search from one start."""

    def __init__(
        self, problem: Problem, start: Labels, best: Archive, limit: int, iteration_size: int
    ) -> None:
        self.problem, self.limit, self.iteration_size = problem, limit, iteration_size
        self.best = best.mark_explored(range(len(best)))
        self.initial: Labels = start[None]
        """What is still to explore of this iteration's initial archive."""

    def absorb(self, result: TaskResult) -> None:
        """Join a task's plans to the best known archive."""
        self.best = self.best.join([result.plans])
        self.initial = self.initial[result.explored :]
        if not len(self.initial):
            self._start_iteration()

    def _start_iteration(self) -> None:
        """Make the neighbours that survived the join the next initial archive."""
        self.best = thin_if_overfull(self.problem, self.best, self.limit)
        new = np.flatnonzero(~self.best.explored)
        chosen = new[
            select_kept(self.problem, self.best.select(~self.best.explored), self.iteration_size)
        ]
        self.initial = self.best.labels[chosen]
        self.best = self.best.mark_explored(chosen)


class PaperSearch(Search):
    """The paper's search for one archive: a local search for each seed, and their join."""

    def __init__(
        self,
        problem: Problem,
        limit: int,
        grouping: Labels,
        random: np.random.Generator,
        budget: Budget,
        references: Labels | None = None,
    ) -> None:
        super().__init__(problem, limit)
        size = max(1, round(_ITERATION_SIZE * budget.scale))
        starts = [repair(problem, grouping, random) for _ in range(SEEDS)]
        self._seeds = [
            ParetoLocalSearch(problem, start, self._archive_of(start), limit, size)
            for start in starts
        ]
        self._references = self._archives_of_references(references)
        """They join the archive, but the paper's search does not start from them."""

    @property
    def archive(self) -> Archive:
        return Archive.empty(self.problem).join(self.parts)

    @property
    def parts(self) -> list[Archive]:
        return [*(seed.best for seed in self._seeds), *self._references]

    @property
    def _running(self) -> list[ParetoLocalSearch]:
        return [seed for seed in self._seeds if len(seed.initial)]

    def tasks(self, count: int) -> Sequence[Task]:
        return [
            Exploration(self.problem, seed.best.vectors, seed.initial) for seed in self._running
        ]

    def _absorb(self, task_results: Sequence[TaskResult]) -> None:
        for seed, result in zip(self._running, task_results, strict=False):
            seed.absorb(result)
        self.finished = not self._running
