"""What the searches of Phase II have in common."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Labels, Problem
from mcpen.solver.phase2.archive import Archive, goal_column
from mcpen.solver.phase2.tasks import Task, TaskResult, evaluate_one
from mcpen.solver.resumable import Resumable


class Search(Resumable, ABC):
    """A search that fills one archive in rounds: it hands out tasks, and takes in their results."""

    def __init__(self, problem: Problem, limit: int) -> None:
        self.problem = problem
        self.limit = limit
        self.evaluations = 0
        self.finished = False
        self.exhaustive = False
        """Whether its archive is the whole front, as when every partition has been seen."""
        self.floor = -math.inf
        """No plan has a lower MAL, in ticks."""
        self.shortfall = math.inf
        self.miss: Labels | None = None
        """While no plan meets the bounds, the one that comes nearest."""
        self.given = Archive.empty(problem).vectors
        """The vectors of the reference plans that meet the bounds. It never ends worse."""

    @property
    def priority(self) -> float:
        """Its claim on the next round's tasks, relative to the others'. 0 asks for one task."""
        return 0

    @property
    def must_finish(self) -> bool:
        """Whether it goes on for now, even though the effort is spent."""
        return False

    @property
    @abstractmethod
    def archive(self) -> Archive:
        """All that it has found. This may be over the limit."""

    @property
    def parts(self) -> list[Archive]:
        """The archive, as it is held between rounds."""
        return [self.archive]

    @property
    def size(self) -> int:
        """About how many plans it would store now."""
        largest = max(self.parts, key=len)
        return min(len(largest), max(self.limit, int(largest.on_pair_front.sum())))

    @property
    def lowest_mal(self) -> float | None:
        """The lowest MAL found, in ticks, if MAL is a goal and there is a plan."""
        columns = (goal_column(self.problem, part.vectors, arrays.MAL) for part in self.parts)
        return min(
            (float(mal.min()) for mal in columns if mal is not None and len(mal)), default=None
        )

    def end_at_floor(self) -> None:
        """Finish, if MAL is the only goal and a plan has reached its bound."""
        mal = self.lowest_mal if len(self.problem.goals) == 1 else None
        if mal is not None and mal <= self.floor:
            self.finished = self.exhaustive = True

    @abstractmethod
    def tasks(self, count: int) -> Sequence[Task]:
        """Make the next tasks: at least one, and about `count` if there is use for them."""

    @abstractmethod
    def _absorb(self, task_results: Sequence[TaskResult]) -> None: ...

    def absorb(self, task_results: Sequence[TaskResult]) -> None:
        """Take in the results of the last tasks, in their order. Time may cut them short."""
        for result in task_results:
            self._count(result)
        self._absorb(task_results)
        self.end_at_floor()

    def _count(self, result: TaskResult) -> None:
        self.evaluations += result.evaluations
        if result.shortfall < self.shortfall:
            self.shortfall, self.miss = result.shortfall, result.miss

    def _archive_of(self, start: Labels) -> Archive:
        """Make an archive of the start, so that there is a plan or a miss however soon it stops."""
        result = evaluate_one(self.problem, start)
        self._count(result)
        return result.plans

    def _archives_of_references(self, references: Labels | None) -> list[Archive]:
        """Make an archive of each reference plan, and note their vectors."""
        archives = [self._archive_of(plan) for plan in (() if references is None else references)]
        self.given = np.concatenate([self.given, *(archive.vectors for archive in archives)])
        return archives
