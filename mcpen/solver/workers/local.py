"""Running tasks in threads on this machine."""

import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from mcpen.solver.runner import Runnable, Runner, TaskOutput

_SWITCH_SECONDS = 0.0005
"""How long a thread waits for the GIL before it asks. Python's 5 ms is longer than most kernels."""


@contextmanager
def local_workers(count: int) -> Iterator[Runner]:
    """Run tasks in threads, as kernels release the GIL. Threads cannot outlive the run."""
    if count == 1:  # The coordinator does the work itself, so that the run keeps to one core.
        yield lambda tasks: (task.run() for task in tasks)
        return
    pool = ThreadPoolExecutor(count, thread_name_prefix="mcpen-search")

    def run(tasks: Sequence[Runnable[TaskOutput]]) -> Iterator[TaskOutput]:
        return pool.map(lambda task: task.run(), tasks)

    usual = sys.getswitchinterval()
    try:
        sys.setswitchinterval(min(usual, _SWITCH_SECONDS))
        yield run
    finally:
        sys.setswitchinterval(usual)
        pool.shutdown(cancel_futures=True)
