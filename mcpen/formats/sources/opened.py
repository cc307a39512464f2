"""What opening any kind of source gives."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from mcpen.errors import InputError
from mcpen.formats.geo.geography import Geography
from mcpen.formats.tabular.guessing import find_column
from mcpen.formats.tabular.headings import X, Y
from mcpen.formats.tabular.table import Column, Table


class OpenedSource(NamedTuple):
    """A source's table of units, and the step that reads their geography once the ids are known."""

    table: Table
    read_geography: Callable[[Table, Column], Geography]
    """Takes the table without its totals rows, and its id column."""
    has_centroids: bool = False
    references: Callable[[], Collection[str]] | None = None
    """For a folder: gives the values by which its borders refer to its units."""
    merge_parts: Callable[[Table, Column], Table] | None = None
    """Takes the table and its ids, and merges the rows that are parts of one unit."""
    drop_empty: Callable[[Table], Table] | None = None
    """Takes the joined table, and drops the rows that prove to have neither outline nor people."""


def has_coordinates(table: Table) -> bool:
    """Say whether a table has any column that is plainly an x or a y."""
    try:
        return any(find_column(table, field) for field in (X, Y))
    except InputError:  # It has several.
        return True
