"""Connecting to a database file, and saying what is wrong where that fails."""

import os
import re
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self, cast

from mcpen.errors import DamagedError, DatabaseBusyError, DatabaseError, ReadOnlyError
from mcpen.store.mounts import Mount
from mcpen.support.progress import LOG

LOCK_WAIT_SECONDS = 120
_SLICE_SECONDS, _QUIET_SECONDS = 0.25, 3

_ADVICE = {
    "SQLITE_FULL": "Free some disk space and try again. What was stored before is safe.",
    "SQLITE_IOERR": "Check that the disk works and has space. What was stored before is safe.",
    "SQLITE_READONLY": "Make the file and its folder writable, or use a copy with --db.",
    "SQLITE_CANTOPEN": "Check that you may use the file and its folder, or name another with --db.",
    "SQLITE_BUSY": "Finish that program's transaction, and try again.",
    "SQLITE_CONSTRAINT": "A run that is still going has dropped that plan. Ask again.",
    "SQLITE_NOTADB": "It is not an mcpen database, and was left as it is. Name another with --db.",
    "SQLITE_CORRUPT": "Restore the file from a copy, or solve again into another with --db.",
}
_FAILURES = {
    "SQLITE_READONLY": ReadOnlyError,
    "SQLITE_BUSY": DatabaseBusyError,
    "SQLITE_CORRUPT": DamagedError,
}
_NOT_TEXT = re.compile("Could not decode to UTF-8 column ('[^']*')")


def default_path() -> Path:
    """Name the database to use where --db is not given."""
    return Path(os.environ.get("MCPEN_DB") or "mcpen.db")


class RetryingConnection(sqlite3.Connection):
    """A connection that waits for locks in slices, since Ctrl-C cannot reach into SQLite."""

    path: Path
    wait: float

    def execute(self, sql: str, parameters: Any = (), /) -> sqlite3.Cursor:
        return self.cursor(RetryingCursor).execute(sql, parameters)


class RetryingCursor(sqlite3.Cursor):
    """The cursor of a `RetryingConnection`."""

    def execute(self, sql: str, parameters: Any = (), /) -> Self:
        connection = cast(RetryingConnection, self.connection)
        started, announced = time.monotonic(), False
        while True:
            try:
                return super().execute(sql, parameters)
            except UnicodeDecodeError as error:  # SQLite's own message quotes the name.
                raise DamagedError.of(connection.path, "Its schema has a garbled name.") from error
            except sqlite3.OperationalError as error:
                waited = time.monotonic() - started
                if "BUSY" not in error.sqlite_errorname or waited >= connection.wait:
                    raise
            if waited > _QUIET_SECONDS and not announced:
                LOG.info("Waiting for another program that holds %s.", connection.path)
                announced = True
            time.sleep(0.01)  # SQLite itself does not wait where that could deadlock.


def connect(path: Path, mode: str = "rw", wait: float = LOCK_WAIT_SECONDS) -> sqlite3.Connection:
    """Open a connection that starts no transaction by itself.

    Readers use `rw` too, so that they can roll back what a killed writer left. SQLite falls back
    to reading where the file is write-protected.
    """
    Mount(path).refuse_remote_log()
    connection = sqlite3.connect(
        f"{path.absolute().as_uri()}?mode={mode}",
        uri=True,
        timeout=min(wait, _SLICE_SECONDS),
        factory=RetryingConnection,
        isolation_level=None,
        check_same_thread=False,
    )
    connection.path, connection.wait = path, wait
    connection.execute("PRAGMA foreign_keys = ON")
    return connection


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn trouble with the file into advice. Other database errors are bugs, and pass."""
    try:
        yield
    except Exception as error:
        cause = getattr(error, "orig", error)  # SQLAlchemy wraps the driver's errors.
        if isinstance(cause, sqlite3.OperationalError) and (bad := _NOT_TEXT.match(str(cause))):
            raise DamagedError.of(path, f"A stored value of {bad[1]} is not text.") from error
        kind = "_".join(getattr(cause, "sqlite_errorname", "").split("_")[:2])
        if kind not in _ADVICE or (kind == "SQLITE_CONSTRAINT" and "FOREIGN" not in str(cause)):
            raise
        failure = _FAILURES.get(kind, DatabaseError)
        reason = "another program has held it for too long" if kind == "SQLITE_BUSY" else cause
        raise failure(f"Cannot use the database {path}: {reason}.", _ADVICE[kind]) from error


def is_writable(path: Path) -> bool:
    """Tell whether the file and its folder may be written. Root too heeds a read-only mode."""
    file = path.resolve()
    places = file, file.parent
    return all(os.access(place, os.W_OK) and place.stat().st_mode & 0o222 for place in places)
