"""Creating the tables and views of schema.sql."""

import sqlite3

from mcpen.support.resources import resource


def create_schema(connection: sqlite3.Connection) -> None:
    """Run schema.sql a statement at a time, since `executescript` would end the transaction."""
    statement = ""
    for line in resource("schema.sql").read_text(encoding="utf-8").splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            connection.execute(statement)
            statement = ""
