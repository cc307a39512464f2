"""Where tasks run."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING

from mcpen.model.settings import Settings

if TYPE_CHECKING:
    from mcpen.solver.phase2.tasks import Task, TaskResult

Runner = Callable[[Sequence["Task"]], Iterator["TaskResult"]]
"""Runs tasks in any order, and yields their results in the order of the tasks."""


def workers(settings: Settings) -> AbstractContextManager[Runner]:
    if settings.scheduler:
        from mcpen.solver.workers.cluster import cluster_workers

        return cluster_workers(settings.scheduler)
    return local_workers(settings.workers or _available_cores())


@contextmanager
def local_workers(count: int) -> Iterator[Runner]:
    """Threads, as kernels release the GIL. Unlike processes, they cannot outlive the run."""
    if count == 1:  # The coordinator does the work itself, so that the run keeps to one core.
        yield lambda tasks: (task.run() for task in tasks)
        return
    pool = ThreadPoolExecutor(count, thread_name_prefix="mcpen-search")

    def run(tasks: Sequence[Task]) -> Iterator[TaskResult]:
        return pool.map(lambda task: task.run(), tasks)

    try:
        yield run
    finally:
        pool.shutdown(cancel_futures=True)


def _available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
