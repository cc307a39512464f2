"""Writing: one SQLModel session is one transaction."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import NullPool, create_engine
from sqlmodel import Session, col, func, select

from mcpen.store.connection import LOCK_WAIT_SECONDS, connect, explained
from mcpen.store.database import Database
from mcpen.store.tables import BaseRow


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
        driver = _driver(session)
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


def execute_many(session: Session, sql: str, rows: Iterable[tuple[Any, ...]]) -> None:
    """Run one statement for each row, on the driver itself."""
    session.flush()
    _driver(session).executemany(sql, rows)


def _driver(session: Session) -> sqlite3.Connection:
    driver = session.connection().connection.driver_connection
    assert isinstance(driver, sqlite3.Connection)
    return driver


def next_key(session: Session, column: int) -> int:
    """Find the first number that is free in a key column."""
    return (session.exec(select(func.max(col(column)))).one() or 0) + 1
