"""A region's units and borders as arrays."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mcpen.model.instance import Instance, Unit, largest_first
from mcpen.model.rules import Rules
from mcpen.model.seats import Nation

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class RegionMap:
    """A connected region. Its units are numbered from the largest."""

    def __init__(self, instance: Instance, rules: Rules, name: str) -> None:
        self.instance, self.rules, self.name = instance, rules, name
        self.nation = Nation(instance.population, rules.seats)
        self.size = len(instance.regions[name])
        self.population = sum(unit.population for unit in instance.regions[name])

    @cached_property
    def units(self) -> list[Unit]:
        return largest_first(self.instance.regions[self.name])

    def ids(self, mask: int) -> frozenset[str]:
        """Name the units of a bit mask."""
        return frozenset(unit.id for at, unit in enumerate(self.units) if mask >> at & 1)

    @cached_property
    def people(self) -> Ints:
        return np.array([unit.population for unit in self.units], np.int64)

    @cached_property
    def points(self) -> Floats:
        """The centroids in metres, a row for each unit."""
        return np.array([unit.point for unit in self.units], np.float64)

    @cached_property
    def diagonal(self) -> float:
        """The diagonal of the box around the centroids, in metres."""
        return float(np.hypot(*np.ptp(self.points, axis=0)))

    @cached_property
    def neighbours(self) -> list[list[int]]:
        number = {unit.id: at for at, unit in enumerate(self.units)}
        neighbours: list[list[int]] = [[] for _ in number]
        for a, b in self.instance.inner_borders[self.name]:
            neighbours[number[a]].append(number[b])
            neighbours[number[b]].append(number[a])
        return neighbours
