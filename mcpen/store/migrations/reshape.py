"""Giving an older file the very schema that a new one gets."""

import sqlite3
from contextlib import closing

from mcpen.store.schema import create_schema

_OLD = "before_upgrade"


def reshape(connection: sqlite3.Connection) -> None:
    """Create what schema.sql adds, and rebuild what it changes. No row or column is dropped.

    Tables, indexes, views and triggers that a user has added stay.
    """
    with closing(sqlite3.connect(":memory:")) as blank:
        create_schema(blank)
        wanted = _definitions(blank)
    found = _definitions(connection)
    # Or else renaming a table would rewrite the views and foreign keys that name it.
    connection.execute("PRAGMA legacy_alter_table = ON")
    for (kind, name), sql in wanted.items():
        if kind == "table" and (kind, name) not in found:
            connection.execute(sql)
        elif kind == "table" and found[kind, name] != sql:
            _rebuild(connection, name, sql)
    connection.execute("PRAGMA legacy_alter_table = OFF")
    left = _definitions(connection)  # A rebuilt table has lost its indexes and triggers.
    added_by_user = {key: sql for key, sql in found.items() if key not in wanted}
    for (kind, name), sql in wanted.items():
        if kind == "view" or (kind != "table" and left.get((kind, name)) != sql):
            connection.execute(f"DROP {kind} IF EXISTS {name}")
            connection.execute(sql)
    for key, sql in added_by_user.items():
        if key not in left:
            connection.execute(sql)


def _definitions(connection: sqlite3.Connection) -> dict[tuple[str, str], str]:
    rows = connection.execute(
        "SELECT type, name, sql FROM sqlite_master WHERE name NOT GLOB 'sqlite_*' ORDER BY rowid"
    )
    return {(kind, name): sql for kind, name, sql in rows}


def _rebuild(connection: sqlite3.Connection, table: str, sql: str) -> None:
    """Copy a table into its new shape. A new column that must have a value starts as 0."""
    connection.execute(f"ALTER TABLE {table} RENAME TO {_OLD}")
    connection.execute(sql)
    describe = 'SELECT name, "notnull" AND dflt_value IS NULL FROM pragma_table_info(?)'
    values = {name: "0" for name, required in connection.execute(describe, [table]) if required}
    values |= {name: f'"{name}"' for name, _ in connection.execute(describe, [_OLD])}
    columns = ", ".join(f'"{name}"' for name in values)
    connection.execute(
        f"INSERT INTO {table} ({columns}) SELECT {', '.join(values.values())} FROM {_OLD}"
    )
    # The old counter is kept, so that the ids of deleted rows are never used again.
    connection.execute("DELETE FROM sqlite_sequence WHERE name = ?", [table])
    connection.execute("UPDATE sqlite_sequence SET name = ? WHERE name = ?", [table, _OLD])
    connection.execute(f"DROP TABLE {_OLD}")
