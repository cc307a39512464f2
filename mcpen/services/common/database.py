"""Which database file a front end opens, and how it shares it."""

from contextlib import AbstractContextManager
from pathlib import Path

from mcpen.store import connection, journal


def database_path(path: Path | None) -> Path:
    """Give the database to open: this one, or else the default."""
    return path or connection.default_path()


def shared_with_writers(path: Path) -> AbstractContextManager[None]:
    """Let other programs write to the database for as long as it is browsed."""
    return journal.shared(path)
