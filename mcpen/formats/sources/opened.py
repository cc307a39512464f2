"""What opening any kind of source gives."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from mcpen.formats.geo.geography import Geography
from mcpen.formats.tabular.table import Column, Table


class OpenedSource(NamedTuple):
    """A source's table of units, and the step that reads their geography once the ids are known."""

    table: Table
    read_geography: Callable[[Table, Column], Geography]
    """Takes the table without its totals rows, and its id column."""
    has_centroids: bool = False
    references: Callable[[], Collection[str]] | None = None
    """For a folder: gives the values by which its borders refer to its units."""
