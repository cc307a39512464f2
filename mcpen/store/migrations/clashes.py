"""Renaming what a user has added to an older file, where the new schema needs its name."""

import re
import sqlite3
from collections.abc import Collection
from itertools import count

from mcpen.store.schema import blank_database, column_names
from mcpen.support.progress import LOG

# All that each released format had, with each table's number of columns. Any more are the user's.
_RELEASED_TABLES = {
    1: {
        "instances": 4, "units": 15, "outlines": 2, "borders": 4, "pairs": 3, "runs": 22,
        "checkpoints": 3, "votes": 5, "archives": 8, "allocations": 6, "districts": 6,
        "district_spans": 3, "plans": 21, "plan_districts": 5, "plan_parts": 2, "breaches": 4,
        "saved_plans": 2, "picks": 3,
    },
}  # fmt: skip
_RELEASED_VIEWS_AND_INDEXES = {
    1: {
        "plans_by_archive", "plans_by_parent", "national_plans", "reference_plans",
        "plans_by_part", "district_units", "v_runs", "v_allocations", "v_archives", "v_plans",
        "v_districts", "v_assignments", "v_parts", "v_breaches", "v_units", "v_borders",
        "v_pairs", "v_votes", "v_picks",
    },
}  # fmt: skip
_OBJECTS = """SELECT lower(name), type, sql FROM sqlite_master
    WHERE type <> 'trigger' AND name NOT GLOB 'sqlite_*'"""


def rename_clashes(connection: sqlite3.Connection, version: int) -> None:
    """Add `_user` to the name of each such table, view, index or column, and say so."""
    if version not in _RELEASED_TABLES:
        return
    tables = _RELEASED_TABLES[version]
    with blank_database() as blank:
        wanted = {name: column_names(blank, name) for name, _, _ in blank.execute(_OBJECTS)}
    found = {name for name, _, _ in connection.execute(_OBJECTS)}
    for name in sorted(
        found & wanted.keys() - tables.keys() - _RELEASED_VIEWS_AND_INDEXES[version]
    ):
        _rename_object(connection, name, _free_name(name, found))
    for table in tables.keys() & found:
        columns = [column.lower() for column in column_names(connection, table)]
        for column in columns[tables[table] :]:
            if column in wanted[table]:
                new_name = _free_name(column, columns)
                connection.execute(f"ALTER TABLE {table} RENAME COLUMN {column} TO {new_name}")
                _announce(f"column {table}.{column}", new_name)


def _rename_object(connection: sqlite3.Connection, name: str, new_name: str) -> None:
    ((_, kind, sql),) = connection.execute(f"{_OBJECTS} AND lower(name) = ?", [name])
    if kind == "table":
        connection.execute(f"ALTER TABLE {name} RENAME TO {new_name}")
    else:
        connection.execute(f"DROP {kind} {name}")
        connection.execute(re.sub(rf"\b{name}\b", new_name, sql, count=1, flags=re.IGNORECASE))
    _announce(f"{kind} {name}", new_name)


def _free_name(name: str, taken: Collection[str]) -> str:
    names = (f"{name}_user" if n == 1 else f"{name}_user_{n}" for n in count(1))
    return next(candidate for candidate in names if candidate not in taken)


def _announce(what: str, new_name: str) -> None:
    LOG.warning("Your own %s becomes %s, as mcpen now needs that name.", what, new_name)
