"""Where tasks run."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from mcpen.solver.tasks import Harvest, Task

Runner = Callable[[Sequence[Task]], Iterator[Harvest]]
"""Runs tasks in any order, and yields their results in the order of the tasks."""


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def local_workers(count: int) -> Iterator[Runner]:
    """Threads, as kernels release the GIL. Unlike processes, they cannot outlive the run."""
    pool = ThreadPoolExecutor(count, thread_name_prefix="mcpen-search")
    try:
        yield lambda tasks: pool.map(lambda task: task.run(), tasks)
    finally:
        pool.shutdown(cancel_futures=True)
