"""What every service returns, so that the commands, the UI and the library say the same."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple


class Rows(NamedTuple):
    """A table for programs, with numbers in full."""

    columns: Sequence[str]
    records: Iterable[Mapping[str, Any]]


class Result(ABC):
    """The outcome of a service: its data, and the notes that a reader needs beside them."""

    notes: Sequence[str]

    @abstractmethod
    def as_rows(self) -> Rows:
        """Give the rows of `--format csv`."""

    def as_json(self) -> Any:
        """Give the value of `--format json`: the same rows, unless the result has more to say."""
        return [dict(record) for record in self.as_rows().records]
