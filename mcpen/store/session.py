"""Writing: one SQLModel session is one transaction."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import NullPool, create_engine
from sqlmodel import Session, col, func, select

from mcpen.store.connection import connect, explained
from mcpen.store.database import Database
from mcpen.store.tables import Table


@contextmanager
def transaction(database: Database) -> Iterator[Session]:
    """Stores everything or nothing, and keeps other writers out meanwhile."""
    engine = create_engine("sqlite://", creator=lambda: connect(database.path), poolclass=NullPool)
    with explained(database.path), Session(engine) as session:
        # Unwritten pages stay in memory, so that readers are only kept out while they are saved.
        session.connection().exec_driver_sql("PRAGMA cache_size = -200000")
        session.connection().exec_driver_sql("BEGIN IMMEDIATE")
        yield session
        session.commit()


def insert_many(session: Session, table: type[Table], rows: Iterable[tuple[Any, ...]]) -> None:
    """Insert tuples in the order of the class's fields: some 35 times faster than `add_all`."""
    columns = list(table.model_fields)
    sql = (
        f"INSERT INTO {table.__tablename__} ({', '.join(columns)}) VALUES "
        f"({', '.join('?' * len(columns))})"
    )
    session.flush()
    driver = session.connection().connection.driver_connection
    assert driver
    driver.executemany(sql, rows)


def next_key(session: Session, column: int) -> int:
    """The first number that is free in a key column."""
    return (session.exec(select(func.max(col(column)))).one() or 0) + 1
