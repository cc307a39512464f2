"""Phase II: rounds of tasks, shared among the archives that are still improving.

What a round holds depends only on the rounds before it, never on the number of workers, on which
finished first, or on a break in between. So the same seed and effort give the same archives.
"""

import math
from collections.abc import Callable, Sequence

from mcpen.interrupts import uninterrupted
from mcpen.solver.budget import Budget
from mcpen.solver.search import Search
from mcpen.solver.tasks import Task
from mcpen.solver.workers import Runner

_TASKS = 380
"""The budget at effort 1."""
_TASKS_PER_ARCHIVE = 10
_ROUND = 12


class Rounds:
    """Some searches, and the budget that they share."""

    def __init__(self, searches: Sequence[Search], budget: Budget) -> None:
        self._budget = budget
        self._credit = dict.fromkeys(searches, 1.0)
        self._pending: dict[Search, Sequence[Task]] = {}
        """Dealt, but not yet absorbed. After a break they are run again."""
        self._work = 0.0

    @property
    def spent(self) -> float:
        """The fraction of the budget that is gone."""
        return self._budget.spent(self._work, max(_TASKS, _TASKS_PER_ARCHIVE * len(self._credit)))

    def run(self, runner: Runner, pulse: Callable[[], None] = lambda: None) -> None:
        """Search until all are finished or the budget is spent. `pulse` follows each round."""
        while self._budget.seconds_left and (self._pending or self._deal()):
            results = runner([task for batch in self._pending.values() for task in batch])
            for search, batch in list(self._pending.items()):
                harvests = [next(results) for _ in batch if self._budget.seconds_left]
                with uninterrupted():
                    if harvests:
                        search.absorb(harvests)
                    self._work += sum(harvest.work for harvest in harvests)
                    del self._pending[search]
            pulse()

    def _deal(self) -> bool:
        """Share a round by appetite. A search that is due less than a task saves up for one."""
        running = [s for s in self._credit if not s.finished and (self.spent < 1 or s.owed)]
        if self._budget.seconds:  # A clock would cut listings short, so they go first.
            running = [search for search in running if not search.appetite] or running
        size = max(2, round(_ROUND * math.sqrt(self._budget.scale)))
        appetite = sum(search.appetite for search in running)
        with uninterrupted():
            for search in running:
                self._credit[search] += size * search.appetite / appetite if search.appetite else 1
                due, self._credit[search] = divmod(self._credit[search], 1)
                if due:
                    self._pending[search] = search.tasks(int(due))
        return bool(running)
