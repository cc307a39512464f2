"""A region's subdivisions as a graph, and the connected groups of them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from mcpen.solver.exact.relaxations.region_map import Ints, RegionMap


class ConnectedGroup(NamedTuple):
    """A connected set of subdivisions."""

    members: int
    """A bit for each subdivision."""
    people: int
    units: int


class Subdivisions:
    """The graph of a region's subdivisions, from its units' people and borders, both ways."""

    def __init__(self, of_unit: Ints, people: Ints, tails: Ints, heads: Ints) -> None:
        self.units: list[int] = np.bincount(of_unit).tolist()
        self.count, totals = len(self.units), np.zeros(len(self.units), np.int64)
        np.add.at(totals, of_unit, people)
        self.people: list[int] = totals.tolist()
        self.borders = [Counter[int]() for _ in self.units]
        """For each subdivision, the borders of units that it shares with each other one."""
        ends = np.stack([of_unit[tails], of_unit[heads]], axis=1)
        for one, other in ends[ends[:, 0] != ends[:, 1]].tolist():
            self.borders[one][other] += 1

    @classmethod
    def of(cls, region: RegionMap) -> "Subdivisions":
        """Make a region's graph. A unit in no subdivision counts as one of its own."""
        numbers: dict[str | int, int] = {}
        names = (n if u.subdivision is None else u.subdivision for n, u in enumerate(region.units))
        of_unit = np.array([numbers.setdefault(name, len(numbers)) for name in names])
        borders = [(unit, other) for unit, near in enumerate(region.neighbours) for other in near]
        return cls(of_unit, region.people, *np.array(borders, np.int64).reshape(-1, 2).T)

    @cached_property
    def around(self) -> list[int]:
        """Each subdivision's neighbours, as bits."""
        return [sum(1 << other for other in borders) for borders in self.borders]

    def beside(self, members: int) -> int:
        """Give the subdivisions that border on a group."""
        return reduce(or_, (self.around[member] for member in members_of(members)), 0) & ~members

    def pieces(self, members: int) -> Iterator[int]:
        """Yield the connected pieces of a set of subdivisions."""
        while members:
            piece = new = members & -members
            while new := self.beside(new) & members & ~piece:
                piece |= new
            yield piece
            members ^= piece

    def groups_by_size(self, at_most: int) -> Iterator[list[ConnectedGroup]]:
        """Yield all connected groups of 1, 2, 3... subdivisions, up to `at_most` in all."""
        around = self.around
        # A group grows by its candidates. What it has seen is never a new one, so none comes twice.
        growing = [
            (ConnectedGroup(0, 0, 0), 1 << first, (2 << first) - 1) for first in range(self.count)
        ]
        while 0 < (size := sum(candidates.bit_count() for _, candidates, _ in growing)) <= at_most:
            grown, at_most = [], at_most - size
            for (members, people, units), candidates, seen in growing:
                for new in members_of(candidates):
                    group = ConnectedGroup(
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


def membership(groups: Sequence[int], count: int) -> Ints:
    """Turn groups' bits into rows of 0 and 1, with a column for each of `count` subdivisions."""
    width = (count + 7) // 8
    packed = np.frombuffer(b"".join(group.to_bytes(width, "little") for group in groups), np.uint8)
    rows = np.unpackbits(packed.reshape(len(groups), width), axis=1, count=count, bitorder="little")
    return rows.astype(np.int64)
