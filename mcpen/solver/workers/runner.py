"""The interface between a search and whatever runs its tasks."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # It loads numba.
    from mcpen.solver.phase2.tasks import Task, TaskResult

Runner = Callable[[Sequence["Task"]], Iterator["TaskResult"]]
"""Runs tasks in any order, and yields their results in the order of the tasks."""
