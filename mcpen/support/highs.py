"""HiGHS on one thread, whatever else the process has used it for.

HiGHS keeps a pool of threads for each calling thread, and fails a solve that wants another size.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray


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


def add_columns(highs: Any, costs: NDArray[Any], entries: NDArray[Any]) -> None:
    """Add variables that are at least 0, with a row of `entries` for each."""
    column, row = (index.astype(np.int32) for index in entries.nonzero())
    firsts = np.searchsorted(column, np.arange(len(costs))).astype(np.int32)
    limits = np.zeros(len(costs)), np.full(len(costs), np.inf)
    highs.addCols(len(costs), costs, *limits, len(row), firsts, row, entries[column, row])
