"""Phase II: rounds of tasks, shared among the archives that are still improving.

What a round holds depends only on the rounds before it, never on the number of workers or on
which finished first. So the same seed and effort give the same archives anywhere.
"""

import math
from collections.abc import Callable, Sequence

from mcpen.solver.budget import Budget
from mcpen.solver.search import Search
from mcpen.solver.tasks import Task
from mcpen.solver.workers import Runner

_TASKS = 280
"""The budget at effort 1."""
_TASKS_PER_ARCHIVE = 10
_ROUND = 12


def phase_two(
    searches: Sequence[Search], budget: Budget, run: Runner, report: Callable[[float], None]
) -> float:
    """Search until all are finished or the budget is spent. Returns the fraction that is spent."""
    allowance = max(_TASKS, _TASKS_PER_ARCHIVE * len(searches))
    size = max(2, round(_ROUND * math.sqrt(budget.scale)))
    credit = dict.fromkeys(searches, 1.0)
    work = spent = 0.0
    while budget.seconds_left and (
        running := [s for s in searches if not s.finished and (spent < 1 or s.owed)]
    ):
        if budget.seconds:  # A clock would cut listings short, so they go first.
            running = [search for search in running if not search.appetite] or running
        batches = _deal(running, size, credit)
        results = run([task for batch in batches.values() for task in batch])
        for search, batch in batches.items():
            harvests = [next(results) for _ in batch if budget.seconds_left]
            if harvests:
                search.absorb(harvests)
            work += sum(harvest.work for harvest in harvests)
        spent = budget.spent(work, allowance)
        report(spent)
    return spent


def _deal(
    running: Sequence[Search], size: int, credit: dict[Search, float]
) -> dict[Search, Sequence[Task]]:
    """Share a round by appetite. A search that is due less than a task saves up for one."""
    appetite, batches = sum(search.appetite for search in running), {}
    for search in running:
        credit[search] += size * search.appetite / appetite if search.appetite else 1
        due, credit[search] = divmod(credit[search], 1)
        if due:
            batches[search] = search.tasks(int(due))
    return batches
