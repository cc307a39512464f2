"""Creating the tables and views of schema.sql, and telling which revision of it a file has."""

import hashlib
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache

from mcpen.support.resources import resource


def create_schema(connection: sqlite3.Connection) -> None:
    """Run schema.sql a statement at a time, since `executescript` would end the transaction."""
    statement = ""
    for line in _source().splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            connection.execute(statement)
            statement = ""
    connection.execute(_revision_view())


def has_this_revision(connection: sqlite3.Connection) -> bool:
    """Tell whether the file was made from this very schema.sql, or has been brought up to it."""
    sql = "SELECT 1 FROM sqlite_master WHERE sql = ?"
    return bool(connection.execute(sql, [_revision_view()]).fetchall())


@contextmanager
def blank_database() -> Iterator[sqlite3.Connection]:
    """Make a database in memory, with the schema and no rows."""
    with closing(sqlite3.connect(":memory:")) as blank:
        create_schema(blank)
        yield blank


def column_names(connection: sqlite3.Connection, table: str) -> list[str]:
    """List a table's columns in order, generated ones too."""
    return [row[0] for row in connection.execute("SELECT name FROM pragma_table_xinfo(?)", [table])]


def definitions(connection: sqlite3.Connection) -> dict[tuple[str, str], str]:
    """Give the SQL of each table, view, index and trigger, by kind and name."""
    rows = connection.execute(
        "SELECT type, name, sql FROM sqlite_master WHERE name NOT GLOB 'sqlite_*' ORDER BY rowid"
    )
    return {(kind, name): sql for kind, name, sql in rows}


def without_comments(sql: str) -> str:
    """Drop the comments from schema.sql or a part of it, and even out its spacing."""
    return " ".join(re.sub("--.*", "", sql).split())


def _source() -> str:
    return resource("schema.sql").read_text(encoding="utf-8")


@cache
def _revision_view() -> str:
    """Write the view that holds a hash of schema.sql."""
    digest = hashlib.sha256(without_comments(_source()).encode()).hexdigest()[:16]
    return f"CREATE VIEW mcpen_revision AS SELECT '{digest}' AS digest"
