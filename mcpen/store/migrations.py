"""Bringing a database of an earlier format up to date."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from itertools import count
from pathlib import Path

STEPS: list[str] = []
"""The SQL that takes version 1 to 2, then that for 2 to 3, and so on."""


def format_version() -> int:
    return 1 + len(STEPS)


def migrate(path: Path, connection: sqlite3.Connection) -> None:
    """Copy the file beside itself, then take every step or none."""
    connection.execute("PRAGMA foreign_keys = OFF")  # So that a step may rebuild a table.
    connection.execute("BEGIN IMMEDIATE")
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    if version < format_version():  # Another program may have been quicker.
        _back_up(path, version)
        for step in STEPS[version - 1 :]:
            for statement in statements(step):
                connection.execute(statement)
        if connection.execute("PRAGMA foreign_key_check").fetchone():
            raise sqlite3.IntegrityError("some rows would point to nothing")
        connection.execute(f"PRAGMA user_version = {format_version()}")
    connection.execute("COMMIT")


def statements(script: str) -> Iterator[str]:
    """One at a time, since `executescript` would end the transaction."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""
    if statement.strip():
        yield statement


def _back_up(path: Path, version: int) -> None:
    names = (path.with_name(f"{path.name}.v{version}{f'-{n}' * (n > 1)}.bak") for n in count(1))
    backup = next(name for name in names if not name.exists())
    with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(backup)) as copy:
        source.backup(copy)
