"""What every service returns, so that the commands, the UI and the library say the same."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from mcpen.formats.output import csv_text
from mcpen.store.records import ADDED_COLUMNS

_ROWS_PER_CHUNK = 5_000
_LAST_COLUMNS = (*ADDED_COLUMNS, "proven", "bound", "query")
"""What a CSV of plans has after the columns of release 0.1.0, in this order."""


def released_first(columns: Collection[str]) -> list[str]:
    """Order a CSV's columns so that those of release 0.1.0 keep their positions."""
    if set(ADDED_COLUMNS).isdisjoint(columns):  # A run's `proven` is a released column.
        return list(columns)
    last = [column for column in _LAST_COLUMNS if column in columns]
    return [column for column in columns if column not in last] + last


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

    def as_csv(self) -> Iterator[str]:
        """Give the text of `--format csv` in chunks, so that a long result is never held whole."""
        columns, records = self.as_rows()
        columns = self._csv_order(columns)
        rows = ([record[name] for name in columns] for record in records)
        yield csv_text(columns, islice(rows, _ROWS_PER_CHUNK))
        while chunk := list(islice(rows, _ROWS_PER_CHUNK)):
            yield csv_text(None, chunk)

    def _csv_order(self, columns: Sequence[str]) -> Sequence[str]:
        return released_first(columns)
