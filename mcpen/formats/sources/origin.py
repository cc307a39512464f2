"""What each kind of source gives: a table of units, and a survey of how they lie."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from mcpen.formats.earth import Point
from mcpen.formats.tabular.table import Column, Table

Rows = tuple[int, int]
"""Two units by their places in the table, the earlier first."""


class Figure(NamedTuple):
    """A unit's shape, as far as it is known."""

    area: float | None = None
    perimeter: float | None = None
    outline: str | None = None


@dataclass
class Survey:
    """The geography of the units, each known by its place in the table."""

    ids: list[str]
    borders: dict[Rows, float | None] | None = None
    """Each with its length, if known. None if they could not be read."""
    links: set[Rows] = field(default_factory=set)
    figures: dict[int, Figure] = field(default_factory=dict)
    centroids: list[Point] | None = None
    """In metres, where they come from outlines."""


class Origin(NamedTuple):
    table: Table
    survey: Callable[[Table, Column], Survey]
    """Given the table without its totals, and its ids."""
    has_centroids: bool = False


def ordered(a: int, b: int) -> Rows:
    return (a, b) if a < b else (b, a)
