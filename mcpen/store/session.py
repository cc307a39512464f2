"""Writing: one SQLModel session is one transaction."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any

from sqlalchemy import NullPool, create_engine
from sqlmodel import Session, col, func, select

from mcpen.store.connection import LOCK_WAIT_SECONDS, connect, explained
from mcpen.store.database import Database
from mcpen.store.tables import BaseRow

_MAX_PARAMETERS = 900  # Below the lowest limit that SQLite has had.


@contextmanager
def transaction(
    database: Database, wait: float = LOCK_WAIT_SECONDS, checked: bool = True
) -> Iterator[Session]:
    """Store everything or nothing, and keep other writers out meanwhile.

    Unchecked, it ignores foreign keys: SQLite would scan every plan for each district deleted.
    """
    database.check_writable()
    engine = create_engine(
        "sqlite://", creator=lambda: connect(database.path, wait=wait), poolclass=NullPool
    )
    with explained(database.path), Session(engine) as session:
        driver = raw_connection(session)
        # Unwritten pages stay in memory, so that readers are only kept out while they are saved.
        driver.execute("PRAGMA cache_size = -200000")
        driver.execute(f"PRAGMA foreign_keys = {checked:d}")
        driver.execute("BEGIN IMMEDIATE")
        yield session
        session.flush()
        driver.execute("COMMIT")


def insert_many(session: Session, table: type[BaseRow], rows: Iterable[tuple[Any, ...]]) -> None:
    """Insert tuples in the order of the class's fields: some 35 times faster than `add_all`."""
    columns = list(table.model_fields)
    sql = (
        f"INSERT INTO {table.__tablename__} ({', '.join(columns)}) VALUES "
        f"({', '.join('?' * len(columns))})"
    )
    execute_many(session, sql, rows)


def insert_columns(
    session: Session, table: type[BaseRow], columns: Mapping[str, Sequence[Any]]
) -> None:
    """Insert whole columns, many rows to a statement: for a large map, thrice as fast as rows."""
    # The driver is slow to bind None, and a column that is left out is NULL too.
    filled = {name: cells for name, cells in columns.items() if cells.count(None) < len(cells)}
    if not filled:
        return
    cells, width = list(chain.from_iterable(zip(*filled.values(), strict=True))), len(filled)
    head = f"INSERT INTO {table.__tablename__} ({', '.join(filled)}) VALUES "
    row, step = f"({', '.join('?' * width)})", _MAX_PARAMETERS // width * width
    session.flush()
    driver = raw_connection(session)
    for batch in (cells[start : start + step] for start in range(0, len(cells), step)):
        driver.execute(head + ", ".join([row] * (len(batch) // width)), batch)


def execute_many(session: Session, sql: str, rows: Iterable[tuple[Any, ...]]) -> None:
    """Run one statement for each row, on the driver itself."""
    session.flush()
    raw_connection(session).executemany(sql, rows)


def raw_connection(session: Session) -> sqlite3.Connection:
    """Give the driver's own connection, inside the session's transaction."""
    driver = session.connection().connection.driver_connection
    assert isinstance(driver, sqlite3.Connection)
    return driver


def next_key(session: Session, column: int) -> int:
    """Find the first number that is free in a key column."""
    return (session.exec(select(func.max(col(column)))).one() or 0) + 1
