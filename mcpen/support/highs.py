"""HiGHS on one thread, whatever else the process has used it for.

HiGHS keeps a pool of threads for each calling thread, and fails a solve that wants another size.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import highspy


@contextmanager
def fresh_thread_pool() -> Iterator[None]:
    """Drop HiGHS's pool before and after a solve, so that each gets the size that it asks for."""
    highspy.Highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(True)


class _SingleThreadHighs(highspy.Highs):  # type: ignore[misc]
    def run(self) -> Any:
        with fresh_thread_pool():
            return super().run()


def new_highs() -> Any:
    """Make a silent solver, for programs that change between solves."""
    highs = _SingleThreadHighs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs
