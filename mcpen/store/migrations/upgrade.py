"""Bringing a database up to the format of schema.sql, in one transaction.

An upgrade has three stages:

1. `reshape` gives the file the tables, columns, indexes and views of schema.sql, once
   `rename_clashes` has moved aside anything of the user's that has one of their names.
2. The `STEPS` since the file's format fill in the new columns, with Python where SQL cannot.
3. `fill_criteria` scores every stored plan on the criteria that its run lacks, and `fill_labels`
   labels the districts that have no label.

So a new table, view, optional column or criterion needs no code here. Once a format has been
released, any change to schema.sql needs the next `user_version` and a step, even an empty one.
Until then, a file from before a revision of schema.sql goes through stages 1 and 3.
"""

import sqlite3
from collections.abc import Callable
from pathlib import Path

from mcpen.store.backup import Backup
from mcpen.store.labels import fill_labels
from mcpen.store.migrations import format_2
from mcpen.store.migrations.clashes import rename_clashes
from mcpen.store.migrations.criteria import fill_criteria
from mcpen.store.migrations.migration import Migration
from mcpen.store.migrations.reshape import reshape
from mcpen.store.schema import has_this_revision

STEPS: list[Callable[[Migration], None]] = [format_2.fill_breach_data]
"""What takes the data from format 1 to 2, then from 2 to 3, and so on."""


def current_format() -> int:
    """Give the format that this mcpen writes."""
    return 1 + len(STEPS)


def stored_format(connection: sqlite3.Connection) -> int:
    """Read the format of an open file."""
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def is_older(connection: sqlite3.Connection) -> bool:
    """Tell whether an open file has an earlier format, or another revision of this one."""
    if (version := stored_format(connection)) == current_format():
        return not has_this_revision(connection)
    return version < current_format()


def upgrade(path: Path, connection: sqlite3.Connection, backup: Backup | None = None) -> None:
    """Take every step or none. The backup is left only if the file has changed."""
    connection.execute("PRAGMA foreign_keys = OFF")  # So that a table can be rebuilt.
    connection.execute("PRAGMA cache_size = -200000")
    connection.execute("BEGIN IMMEDIATE")
    try:
        if is_older(connection):  # Or else another program was quicker.
            version = stored_format(connection)
            if backup:
                backup.write()
            _take_steps(path, connection, version)
            if backup:
                backup.keep(version)
        connection.execute("COMMIT")
    except BaseException:
        # Ctrl-C may come just after the commit, and SQLite ends some failed transactions itself.
        if backup and (connection.in_transaction or is_older(connection)):
            backup.discard()
        connection.rollback()
        raise


def _take_steps(path: Path, connection: sqlite3.Connection, version: int) -> None:
    dangling = _count_dangling_rows(connection)  # Earlier damage is for `verify` to report.
    rename_clashes(connection, version)
    reshape(connection)
    migration = Migration(path, connection)
    for step in STEPS[version - 1 :]:
        step(migration)
    fill_criteria(migration)
    fill_labels(connection)
    if _count_dangling_rows(connection) > dangling:
        raise sqlite3.IntegrityError("some rows would point to nothing")
    connection.execute(f"PRAGMA user_version = {current_format()}")


def _count_dangling_rows(connection: sqlite3.Connection) -> int:
    return len(connection.execute("PRAGMA foreign_key_check").fetchall())
