"""Phase II: rounds of tasks, shared among the archives that are still improving.

In a round each search has a turn, in which it takes in its last tasks' results and schedules the
next. The workers meanwhile run the other searches' tasks. What is scheduled depends only on the
turns before, never on the number of workers, on which finished first, or on an interruption. So the
same seed and effort give the same archives.
"""

import math
from collections.abc import Callable, Sequence

from mcpen.solver.budget import Budget
from mcpen.solver.phase2.search import Search
from mcpen.solver.phase2.tasks import Task
from mcpen.solver.resumable import Resumable
from mcpen.solver.runner import Runner
from mcpen.support.interrupts import uninterrupted

_TASKS, _TASKS_PER_ARCHIVE, _MAX_TASKS = 360, 10, 800
"""The budget at effort 1: so many tasks, and more for each archive, up to a cap."""
_ROUND, _LARGEST_ROUND = 12, 64
"""In tasks. An interruption loses the round, so even a long run keeps it short."""
_ENUMERATION_TIME = 0.6
"""The fraction of a time limit in which enumerations come first."""


class Rounds(Resumable):
    """Some searches, and the budget that they share."""

    def __init__(self, searches: Sequence[Search], budget: Budget) -> None:
        self._budget = budget
        self._credit = dict.fromkeys(searches, 1.0)
        self._pending: dict[Search, Sequence[Task]] = {}
        """Scheduled, but not yet absorbed. After an interruption they are run again."""
        self._work, self._turn = 0.0, 0

    @property
    def spent(self) -> float:
        """The fraction of the budget that is gone."""
        tasks = min(_MAX_TASKS, _TASKS + _TASKS_PER_ARCHIVE * len(self._credit))
        return self._budget.spent(self._work, tasks)

    def run(
        self,
        runner: Runner,
        pulse: Callable[[], None] = lambda: None,
        is_solved: Callable[[], bool] = lambda: False,
    ) -> None:
        """Search until all are finished, the budget is spent or `is_solved` says so.

        `pulse` follows each task.
        """
        searches = list(self._credit)
        results = {search: runner(tasks) for search, tasks in self._pending.items()}
        while self._budget.seconds_left and (self._pending or self._running(is_solved)):
            search = searches[self._turn]
            task_results = []
            for _ in self._pending.get(search, ()):
                if self._budget.seconds_left:
                    task_results.append(next(results[search]))
                    pulse()
            with uninterrupted():
                if task_results:
                    search.absorb(task_results)
                self._work += sum(result.work for result in task_results)
                self._pending.pop(search, None)
                if tasks := self._schedule(search, self._running(is_solved)):
                    self._pending[search] = tasks
                self._turn = (self._turn + 1) % len(searches)
            results[search] = runner(tasks)

    def _running(self, is_solved: Callable[[], bool]) -> list[Search]:
        going = self.spent < 1 and not is_solved()
        return [
            search
            for search in self._credit
            if not search.finished and (going or search.must_finish)
        ]

    def _schedule(self, search: Search, running: list[Search]) -> Sequence[Task]:
        """Give a search its part of a round, by priority. Fractions of a task carry over."""
        # A clock would cut enumerations short, so they go first, unless others would starve.
        if self._budget.seconds and self.spent < _ENUMERATION_TIME:
            running = [other for other in running if not other.priority] or running
        if search not in running or not self._budget.seconds_left:
            return ()
        size = min(_LARGEST_ROUND, max(2, round(_ROUND * math.sqrt(self._budget.scale))))
        if len(running) > _LARGEST_ROUND:  # Most turns would otherwise pass with no task.
            size = len(running)
        allowance = search.priority and size * search.priority / sum(s.priority for s in running)
        due, self._credit[search] = divmod(self._credit[search] + (allowance or 1), 1)
        return search.tasks(int(due)) if due else ()
