"""Giving an older file the very schema that a new one gets."""

import re
import sqlite3

from mcpen.store.schema import blank_database, column_names, definitions

_OLD = "mcpen_before_upgrade"
_TOKEN = re.compile(r"""--[^\n]*|/\*.*?\*/|'[^']*'|"[^"]*"|`[^`]*`|\[[^]]*]|.""", re.DOTALL)
"""A comment, something quoted, or any other character of SQL."""


def reshape(connection: sqlite3.Connection) -> None:
    """Create what schema.sql adds, and rebuild what it changes. No row or column is dropped.

    Tables, columns, indexes, views and triggers that a user has added stay.
    """
    with blank_database() as blank:
        wanted = definitions(blank)
    found = definitions(connection)
    # Or else renaming a table would rewrite the views and foreign keys that name it.
    connection.execute("PRAGMA legacy_alter_table = ON")
    for (kind, name), sql in wanted.items():
        if kind == "table" and (kind, name) not in found:
            connection.execute(sql)
        elif kind == "table" and found[kind, name] != sql:
            _rebuild(connection, name, found[kind, name], sql)
    connection.execute("PRAGMA legacy_alter_table = OFF")
    left = definitions(connection)  # A rebuilt table has lost its indexes and triggers.
    added_by_user = {key: sql for key, sql in found.items() if key not in wanted}
    for (kind, name), sql in wanted.items():
        if kind == "view" or (kind != "table" and left.get((kind, name)) != sql):
            connection.execute(f"DROP {kind} IF EXISTS {name}")
            connection.execute(sql)
    for key, sql in added_by_user.items():
        if key not in left:
            connection.execute(sql)


def _rebuild(connection: sqlite3.Connection, table: str, old_sql: str, sql: str) -> None:
    """Copy a table into its new shape, with the user's own columns last.

    A new column that must have a value starts as 0.
    """
    connection.execute(f"ALTER TABLE {table} RENAME TO {_OLD}")
    connection.execute(sql)
    new_columns = column_names(connection, table)
    for name, definition in zip(column_names(connection, _OLD), _clauses(old_sql), strict=False):
        if name not in new_columns:
            connection.execute(f"ALTER TABLE {table} ADD COLUMN {definition}")
    describe = 'SELECT name, "notnull" AND dflt_value IS NULL FROM pragma_table_info(?)'
    values = {name: "0" for name, required in connection.execute(describe, [table]) if required}
    values |= {name: _quoted(name) for name, _ in connection.execute(describe, [_OLD])}
    columns = ", ".join(map(_quoted, values))
    connection.execute(
        f"INSERT INTO {table} ({columns}) SELECT {', '.join(values.values())} FROM {_OLD}"
    )
    # The old counter is kept, so that the ids of deleted rows are never used again.
    connection.execute("DELETE FROM sqlite_sequence WHERE name = ?", [table])
    connection.execute("UPDATE sqlite_sequence SET name = ? WHERE name = ?", [table, _OLD])
    connection.execute(f"DROP TABLE {_OLD}")


def _clauses(create_table: str) -> list[str]:
    """Split a CREATE TABLE into its columns' definitions, in order, and then its constraints."""
    clauses, depth = [""], 0
    for token in _TOKEN.findall(create_table):
        if token == ")":
            depth -= 1
        if token == "," and depth == 1:
            clauses.append("")
        elif depth:
            clauses[-1] += " " if token.startswith(("--", "/*")) else token
        if token == "(":
            depth += 1
    return [clause.strip() for clause in clauses]


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
