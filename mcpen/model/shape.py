"""What the criteria need to know of a district's units, whatever its seats."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from mcpen.model.instance import Instance, Unit


class Shape(NamedTuple):
    people: int
    largest: Unit
    spread: int
    """The district's part of D, in millimetres."""
    reach: int
    """The district's part of T, in millimetres."""

    @property
    def region(self) -> str:
        """A district that spans regions counts in that of its largest unit."""
        return self.largest.region


def shape_of(instance: Instance, unit_ids: frozenset[str]) -> Shape:
    units = instance.largest_first(unit_ids)
    return Shape(instance.people(unit_ids), units[0], _spread(units), _reach(units))


def _spread(units: Sequence[Unit]) -> int:
    """The sum of the distances from each unit to the centre of their bounding box."""
    xs, ys = [unit.x for unit in units], [unit.y for unit in units]
    x, y = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
    return _millimetres(math.fsum(_length(unit.x - x, unit.y - y) for unit in units))


def _reach(largest_first: Sequence[Unit]) -> int:
    """The distance between the two largest units."""
    if len(largest_first) < 2:
        return 0
    first, second = largest_first[:2]
    return _millimetres(_length(first.x - second.x, first.y - second.y))


def _length(dx: float, dy: float) -> float:
    # Not math.hypot: its last digit differs between Python versions and from compiled code.
    return math.sqrt(dx * dx + dy * dy)


def _millimetres(metres: float) -> int:
    return round(metres * 1000)
