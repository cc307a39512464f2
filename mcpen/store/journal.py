"""Which journal SQLite keeps.

At rest a database is one file, with a rollback journal: safe to copy, to protect from writing and
to keep on a network folder. While a solve or the UI has it open on a local disk it uses WAL, so
that readers and the writer never wait for each other.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from mcpen.errors import DatabaseError
from mcpen.store.connection import connect, is_writable
from mcpen.store.mounts import Mount
from mcpen.store.owners import is_alive

_LIVE_OWNERS = """SELECT owner FROM runs
    WHERE status = 'running' AND seen_at >= datetime('now', '-1 minute')"""
_WAIT_SECONDS = 2


@contextmanager
def shared(path: Path) -> Iterator[None]:
    """Use WAL meanwhile, where that is safe. Where it is not, writers wait for readers."""
    try:
        with closing(connect(path, wait=_WAIT_SECONDS)) as connection:
            if Mount(path).is_local and is_writable(path):
                with suppress(sqlite3.OperationalError):
                    if not _has_run_elsewhere(connection):
                        connection.execute("PRAGMA journal_mode = WAL")
                    connection.execute("SELECT 1 FROM runs").fetchall()  # Holds the log open.
            yield
    finally:
        leave_wal(path)


def leave_wal(path: Path) -> None:
    """Fold the log back into the file, unless another program still has it open."""
    with suppress(sqlite3.Error, DatabaseError), closing(connect(path, wait=0)) as connection:
        if connection.execute("PRAGMA journal_mode").fetchone()[0] == "wal":
            connection.execute("PRAGMA journal_mode = DELETE")


def _has_run_elsewhere(connection: sqlite3.Connection) -> bool:
    """Tell whether another machine may be solving in the file. The log would shut it out."""
    return any(is_alive(owner) is None for (owner,) in connection.execute(_LIVE_OWNERS).fetchall())
