"""The interface between a search and whatever runs its tasks."""

from collections.abc import Iterator, Sequence
from typing import Protocol, TypeVar

TaskOutput = TypeVar("TaskOutput")
_Output_co = TypeVar("_Output_co", covariant=True)


class Runnable(Protocol[_Output_co]):
    """A task that depends on nothing but its fields. It and its result can be pickled."""

    def run(self) -> _Output_co: ...


class Runner(Protocol):
    """Whatever runs tasks."""

    def __call__(self, tasks: Sequence[Runnable[TaskOutput]]) -> Iterator[TaskOutput]:
        """Run tasks in any order, and yield their results in the order of the tasks."""
