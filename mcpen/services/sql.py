"""Running the user's own SQL, which can only read."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from mcpen.formats.output import check_free, write_file
from mcpen.model.plan_format import PlanFormat
from mcpen.services.common.result import Result, Rows
from mcpen.store.console import reading
from mcpen.store.database import Database

Cancelled = Callable[[], bool]
"""Asked now and then. Once it is true, the statement ends with KeyboardInterrupt."""


def _never() -> bool:
    return False


@dataclass(frozen=True)
class SqlStream(Result):
    """The rows of a statement, which may be read only once."""

    sql: str
    columns: Sequence[str]
    rows: Iterable[tuple[Any, ...]]
    notes: Sequence[str] = ()

    def as_rows(self) -> Rows:
        return Rows(self.columns, (dict(zip(self.columns, row, strict=True)) for row in self.rows))

    def _csv_order(self, columns: Sequence[str]) -> Sequence[str]:
        """Keep the columns as the statement gives them."""
        return columns


@dataclass(frozen=True)
class SqlResult(SqlStream):
    """The rows of a statement, held in memory."""

    rows: Sequence[tuple[Any, ...]]
    is_cut: bool = False
    """Whether there were more rows than the limit."""


@contextmanager
def stream_sql(database: Database, sql: str, cancelled: Cancelled = _never) -> Iterator[SqlStream]:
    """Run one statement, and read its rows as they are asked for, however many there are."""
    with reading(database, sql, cancelled) as (columns, rows):
        yield SqlStream(sql, columns, rows)


def run_sql(
    database: Database, sql: str, limit: int | None = None, cancelled: Cancelled = _never
) -> SqlResult:
    """Run one statement, and read all its rows or the first `limit`."""
    with reading(database, sql, cancelled) as (columns, rows):
        first = list(islice(rows, limit))
        is_cut = next(rows, None) is not None
    notes = [f"These are the first {limit:,} rows. --format csv gives them all."] if is_cut else []
    return SqlResult(sql, columns, first, notes, is_cut)


def export_sql(
    database: Database, result: SqlResult, path: Path, force: bool, cancelled: Cancelled = _never
) -> None:
    """Write a result to a CSV file. One that was cut is run again, for all its rows."""
    check_free(path, force)
    if result.is_cut:
        with stream_sql(database, result.sql, cancelled) as whole:
            text = "".join(whole.as_csv())
    else:
        text = "".join(result.as_csv())
    write_file(path, text.encode(PlanFormat.CSV.encoding), force)


def list_views(database: Database) -> dict[str, list[str]]:
    """List the public views, each with its columns."""
    return database.views()
