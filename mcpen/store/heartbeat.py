"""Showing other machines and containers, and plain SQL, that a run's process lives."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from mcpen.errors import DatabaseError
from mcpen.store.connection import connect
from mcpen.store.owners import this_process

_BEAT_SECONDS = 10
_BEAT = "UPDATE runs SET seen_at = datetime('now') WHERE run_id = ? AND owner = ?"


@contextmanager
def heartbeat(path: Path, run_id: int) -> Iterator[None]:
    """Update `seen_at` from a thread, as compiling and Phase I can go minutes without a save."""
    stopped, owner = threading.Event(), this_process()

    def beat() -> None:
        while not stopped.wait(_BEAT_SECONDS):
            with (
                suppress(sqlite3.Error, DatabaseError),
                closing(connect(path, wait=0.5)) as connection,
            ):
                connection.execute(_BEAT, [run_id, owner])

    thread = threading.Thread(target=beat, name="mcpen-heartbeat", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopped.set()
        thread.join()
