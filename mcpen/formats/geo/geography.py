"""The geography of the units, as any kind of source gives it: borders, shapes and centroids."""

from dataclasses import dataclass, field
from typing import NamedTuple

from mcpen.formats.geo.ellipsoid import Point

RowPair = tuple[int, int]
"""Two units by their row indices in the table, the earlier first."""


class UnitShape(NamedTuple):
    """A unit's area, perimeter and GeoJSON outline, as far as they are known."""

    area: float | None = None
    perimeter: float | None = None
    outline: str | None = None


class Gap(NamedTuple):
    """A long, thin gap between two units that have no border."""

    pair: RowPair
    length: float
    """In metres, as is the width."""
    width: float
    is_enclosed: bool
    """Whether it is a thin hole in the map, and not part of a lake or open to the outside."""


@dataclass
class Geography:
    """The borders, shapes and centroids of the units, by row index."""

    ids: list[str]
    borders: dict[RowPair, float | None] | None = None
    """Each border's length, if known. None if the borders could not be read."""
    links: set[RowPair] = field(default_factory=set)
    """The borders that were added to connect islands."""
    shapes: dict[int, UnitShape] = field(default_factory=dict)
    centroids: list[Point] | None = None
    """In metres, where they come from outlines."""
    gaps: list[Gap] = field(default_factory=list)
    """The enclosed ones are among the borders."""


def ordered(a: int, b: int) -> RowPair:
    """Pair two row indices, the lower first."""
    return (a, b) if a < b else (b, a)
