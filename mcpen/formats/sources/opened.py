"""What opening any kind of source gives."""

from collections.abc import Callable
from typing import NamedTuple

from mcpen.formats.geo.geography import Geography
from mcpen.formats.tabular.table import Column, Table


class OpenedSource(NamedTuple):
    """A source's table of units, and the step that reads their geography once the ids are known."""

    table: Table
    read_geography: Callable[[Table, Column], Geography]
    """Takes the table without its totals rows, and its id column."""
    has_centroids: bool = False
