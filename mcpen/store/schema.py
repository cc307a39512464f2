"""Creating the tables and views of schema.sql, and telling which revision of it a file has."""

import hashlib
import re
import sqlite3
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


def _source() -> str:
    return resource("schema.sql").read_text(encoding="utf-8")


@cache
def _revision_view() -> str:
    """Write the view that holds a hash of schema.sql, without its comments and spacing."""
    words = re.sub("--.*", "", _source()).split()
    digest = hashlib.sha256(" ".join(words).encode()).hexdigest()[:16]
    return f"CREATE VIEW mcpen_revision AS SELECT '{digest}' AS digest"
