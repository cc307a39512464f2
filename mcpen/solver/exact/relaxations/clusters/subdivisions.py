"""A region's subdivisions as a graph, and the connected groups of them."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mcpen.solver.exact.relaxations.region_map import RegionMap


class Group(NamedTuple):
    """A connected set of subdivisions."""

    members: int
    """A bit for each subdivision."""
    people: int
    units: int


class Subdivisions:
    """The graph of a region's subdivisions. A unit in none counts as one of its own."""

    def __init__(self, region: RegionMap) -> None:
        numbers: dict[str | int, int] = {}
        names = (
            at if u.subdivision is None else u.subdivision for at, u in enumerate(region.units)
        )
        of_unit = [numbers.setdefault(name, len(numbers)) for name in names]
        self.count, self.of_unit = len(numbers), np.array(of_unit, np.int64)
        self.units: list[int] = np.bincount(self.of_unit).tolist()
        self.people = [0] * self.count
        for subdivision, unit in zip(of_unit, region.units, strict=True):
            self.people[subdivision] += unit.population
        self.borders = [Counter[int]() for _ in numbers]
        """For each subdivision, the borders of units that it shares with each other one."""
        for subdivision, neighbours in zip(of_unit, region.neighbours, strict=True):
            for other in neighbours:
                if of_unit[other] != subdivision:
                    self.borders[subdivision][of_unit[other]] += 1

    def groups_by_size(self, at_most: int) -> Iterator[list[Group]]:
        """Yield all connected groups of 1, 2, 3... subdivisions, up to `at_most` in all."""
        around = [sum(1 << other for other in borders) for borders in self.borders]
        # A group grows by its candidates. What it has seen is never a new one, so none comes twice.
        growing = [(Group(0, 0, 0), 1 << first, (2 << first) - 1) for first in range(self.count)]
        while 0 < (size := sum(candidates.bit_count() for _, candidates, _ in growing)) <= at_most:
            grown, at_most = [], at_most - size
            for (members, people, units), candidates, seen in growing:
                for new in members_of(candidates):
                    group = Group(
                        members | 1 << new, people + self.people[new], units + self.units[new]
                    )
                    later = candidates >> (new + 1) << (new + 1)
                    grown.append((group, later | around[new] & ~seen, seen | around[new]))
            growing = grown
            yield [group for group, _, _ in grown]


def members_of(members: int) -> Iterator[int]:
    """Yield the subdivisions whose bits are set, lowest first."""
    while members:
        lowest = members & -members
        yield lowest.bit_length() - 1
        members ^= lowest
