"""The figures of a district that depend on its units alone, and not on its seats."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from mcpen.model.instance import Instance, Unit


class DistrictStats(NamedTuple):
    """What the criteria need to know of one district's units."""

    people: int
    largest: Unit
    dispersion: int
    """The district's part of D, in millimetres."""
    separation: int
    """The district's part of T, in millimetres."""
    polsby_popper: float
    """Its Polsby-Popper score; 1 if it has no outline, so that it is never the worst."""
    minority: int
    minority_base: int
    baselines: Mapping[str, int]
    """Its people in each district of the plan that `moved` is measured from."""

    @property
    def region(self) -> str:
        """The region that the district counts in: that of its largest unit."""
        return self.largest.region


def district_stats(instance: Instance, unit_ids: frozenset[str]) -> DistrictStats:
    """Measure the district that these units make up."""
    units = instance.largest_first(unit_ids)
    baselines: Counter[str] = Counter()
    for unit in units:
        if unit.baseline is not None:
            baselines[unit.baseline] += unit.population
    return DistrictStats(
        sum(unit.population for unit in units),
        units[0],
        _dispersion(units),
        _separation(units),
        _polsby_popper(instance, units, unit_ids),
        sum(unit.minority or 0 for unit in units),
        sum(unit.minority_base or 0 for unit in units),
        baselines,
    )


def _polsby_popper(instance: Instance, units: Sequence[Unit], ids: frozenset[str]) -> float:
    """Compute 4π × area / perimeter², where borders inside the district do not count."""
    if not (outer := sum(millimetres(unit.perimeter) for unit in units if unit.perimeter)):
        return 1.0
    inner = sum(
        millimetres(length)
        for unit in units
        for neighbour, length in instance.lengths_around.get(unit.id, ())
        if neighbour in ids
    )
    area, perimeter = sum(round(unit.area or 0) for unit in units), (outer - inner) / 1000
    return 4 * math.pi * area / (perimeter * perimeter) if perimeter > 0 else 1.0


def _dispersion(units: Sequence[Unit]) -> int:
    """Sum the distances from each unit to the centre of their bounding box."""
    xs, ys = zip(*(unit.point for unit in units), strict=True)
    x, y = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
    return millimetres(math.fsum(_length(a - x, b - y) for a, b in zip(xs, ys, strict=True)))


def _separation(largest_first: Sequence[Unit]) -> int:
    """Measure the distance between the two largest units."""
    if len(largest_first) < 2:
        return 0
    first, second = (unit.point for unit in largest_first[:2])
    return millimetres(_length(first[0] - second[0], first[1] - second[1]))


def _length(dx: float, dy: float) -> float:
    # Not math.hypot: its last digit differs between Python versions and from compiled code.
    return math.sqrt(dx * dx + dy * dy)


def millimetres(metres: float) -> int:
    """Round a length to whole millimetres, which add up exactly."""
    return round(metres * 1000)
