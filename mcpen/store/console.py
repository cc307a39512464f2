"""Users' own SQL, which can only read."""

import math
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

from mcpen.errors import InputError
from mcpen.store.connection import connect, explained
from mcpen.store.database import Database

_READING = {
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
}
_DESCRIBING = {
    "table_info",
    "table_xinfo",
    "table_list",
    "index_list",
    "index_info",
    "foreign_key_list",
}
_STEPS_BETWEEN_CHECKS = 20_000


class Selection(NamedTuple):
    """The result of a statement, read as its rows are asked for."""

    columns: list[str]
    """Each name once: a repeated one gets a number."""
    rows: Iterator[tuple[Any, ...]]


@contextmanager
def reading(
    database: Database, sql: str, cancelled: Callable[[], bool] = lambda: False
) -> Iterator[Selection]:
    """Run one statement. If it is cancelled, by Ctrl-C too, this raises KeyboardInterrupt."""
    with closing(connect(database.file, "ro")) as connection:
        connection.set_authorizer(_authorise)
        connection.set_progress_handler(cancelled, _STEPS_BETWEEN_CHECKS)
        connection.text_factory = lambda text: text.decode(errors="replace")
        try:
            with explained(database.path):
                cursor = connection.execute(sql)
                if cursor.description is None:
                    raise InputError("That is not a query.", "Try: SELECT * FROM v_runs")
                rows = (tuple(map(_portable, row)) for row in cursor)
                yield Selection(_distinct([column[0] for column in cursor.description]), rows)
        except (sqlite3.Error, ValueError) as error:
            raise _explain(database, error) from None


def _portable(value: object) -> object:
    """Turn bytes and infinity into text, as JSON and CSV have neither."""
    if isinstance(value, bytes):
        return value.hex()
    return str(value) if isinstance(value, float) and math.isinf(value) else value


def _authorise(action: int, subject: str | None, *_: str | None) -> int:
    describes = action == sqlite3.SQLITE_PRAGMA and (subject or "").lower() in _DESCRIBING
    # SQLite asks this of itself when it sets up a table-valued function; the file is read-only.
    sets_up = action == sqlite3.SQLITE_UPDATE and subject == "sqlite_master"
    return sqlite3.SQLITE_OK if action in _READING or describes or sets_up else sqlite3.SQLITE_DENY


def _explain(database: Database, error: Exception) -> BaseException:
    code = getattr(error, "sqlite_errorname", "")
    if code == "SQLITE_INTERRUPT":
        return KeyboardInterrupt()
    if code == "SQLITE_AUTH" or "not authorized" in str(error) or "cannot modify" in str(error):
        return InputError("This SQL can only read.", "Use SELECT or WITH.")
    return InputError(
        f"SQL error: {str(error).rstrip('.')}.", f"The views are {', '.join(database.views())}."
    )


def _distinct(names: list[str]) -> list[str]:
    distinct: list[str] = []
    for name in names:
        spellings = (name if n == 1 else f"{name}_{n}" for n in range(1, len(names) + 2))
        distinct.append(next(spelling for spelling in spellings if spelling not in distinct))
    return distinct
