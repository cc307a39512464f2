"""The connections that every reader shares."""

import sqlite3
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from mcpen.store.connection import RetryingCursor, connect, explained
from mcpen.store.mounts import Mount

Parameters = Sequence[Any] | Mapping[str, Any]

_MAX_ID = 2**63 - 1


class BaseReader:
    """A pool of connections that can only read. Threads may share it.

    Given a `pinned` connection, the thread that makes the reader reads through that alone.
    """

    def __init__(self, path: Path, file: Path, pinned: sqlite3.Connection | None = None) -> None:
        self.path = path
        """The database as the user named it."""
        self.file = file
        """What is read: `path`, or an upgraded private copy if that is old and must stay so."""
        self._idle: list[sqlite3.Connection] = []
        self._snapshots: dict[int, sqlite3.Connection] = {}
        if pinned:
            self._snapshots[threading.get_ident()] = pinned
        self._mount = Mount(file)

    def rows(self, sql: str, parameters: Parameters = ()) -> list[sqlite3.Row]:
        """Run one SELECT. Only the store and the query compiler call this."""
        with self._cursor() as cursor:
            return cursor.execute(sql, parameters).fetchall()

    def tuples(self, sql: str, parameters: Parameters = ()) -> list[tuple[Any, ...]]:
        """Run one SELECT as `rows` does, but quicker, as its rows have no column names."""
        with self._cursor() as cursor:
            cursor.row_factory = None
            return cursor.execute(sql, parameters).fetchall()

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        """Let this thread's reads see one state, whatever is saved meanwhile. Only read in it."""
        if (thread := threading.get_ident()) in self._snapshots:
            yield
            return
        with explained(self.path):
            connection = self._snapshots[thread] = self._borrow()
        try:
            connection.execute("BEGIN")
            yield
        finally:
            connection.rollback()
            self._idle.append(self._snapshots.pop(thread))

    def columns(self, view: str) -> list[str]:
        """List the columns of a view or a table."""
        return [row[0] for row in self.rows("SELECT name FROM pragma_table_info(?)", [view])]

    def views(self) -> dict[str, list[str]]:
        """List the public views, each with its columns."""
        names = self.rows("SELECT name FROM sqlite_master WHERE name GLOB 'v_*' ORDER BY rowid")
        return {name: self.columns(name) for (name,) in names}

    @contextmanager
    def _cursor(self) -> Iterator[sqlite3.Cursor]:
        with explained(self.path):
            pinned = self._snapshots.get(threading.get_ident())
            connection = pinned or self._borrow()
            try:
                # One that fails halfway through its rows would keep the file locked.
                with closing(connection.cursor(RetryingCursor)) as cursor:
                    yield cursor
            finally:
                if not pinned:
                    self._idle.append(connection)

    def _borrow(self) -> sqlite3.Connection:
        self._mount.refuse_remote_log()  # One may have been begun since the file was opened.
        try:
            return self._idle.pop()
        except IndexError:
            connection = connect(self.file)
            connection.execute("PRAGMA query_only = ON")
            connection.row_factory = sqlite3.Row
            return connection

    def _close_connections(self) -> None:
        while self._idle:
            self._idle.pop().close()


def id_list(ids: Iterable[int]) -> str:
    """Write ids for `IN (...)`, as there may be more of them than SQLite takes parameters."""
    return ", ".join(f"{key:d}" for key in ids if 0 <= key <= _MAX_ID)
