"""Choosing among allocations that tie: a region with more people should not have fewer seats.

An *inversion* is a pair of regions in which it has. Inversions do not add up region by region, so
those with fewest are found by branch and bound on each region's range of seats.
"""

from __future__ import annotations

import heapq
from bisect import bisect_right, insort
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any, Generic, NamedTuple, TypeVar

from mcpen.model.seats import Nation

Seats = Sequence[int]
"""A number of seats for each region."""
Item = TypeVar("Item")

_MAX_STEPS, _MAX_PAIRS = 200, 1_000_000
"""The limits on branch and bound: its nodes, and the pairs of regions in all of them."""
_TICKS_PER_SQUARE_SEAT = 1_000_000


class SeatRanges(NamedTuple):
    """The fewest and the most seats that each region may have."""

    fewest: tuple[int, ...]
    most: tuple[int, ...]

    def at_least(self, region: int, seats: int) -> SeatRanges:
        """Raise one region's fewest."""
        return self._replace(fewest=_with(self.fewest, region, max(seats, self.fewest[region])))

    def below(self, region: int, seats: int) -> SeatRanges:
        """Lower one region's most."""
        return self._replace(most=_with(self.most, region, min(seats - 1, self.most[region])))

    def allows(self, region: int, seats: int) -> bool:
        return self.fewest[region] <= seats <= self.most[region]


class Tie(NamedTuple, Generic[Item]):
    """One of the things that tie, such as an allocation or a national plan."""

    rank: tuple[Any, ...]
    """Its place among those with as many inversions. No two share it."""
    seats: Seats
    item: Item


@dataclass(frozen=True)
class SeatOrder:
    """The regions' people, by which their seats are judged."""

    people: Sequence[int]

    @cached_property
    def _rising(self) -> list[int]:
        return sorted(range(len(self.people)), key=self.people.__getitem__)

    def inversions(self, seats: Seats) -> int:
        """Count the pairs of regions in which the one with more people has fewer seats."""
        return self._certain(SeatRanges(tuple(seats), tuple(seats)))

    def inverted(self, seats: Seats) -> Iterator[tuple[int, int]]:
        """Yield those pairs, each with the region of more people first."""
        return ((a, b) for a, b in self._pairs() if seats[a] < seats[b])

    def first(
        self,
        ranges: SeatRanges,
        best_within: Callable[[SeatRanges], Sequence[Tie[Item]]],
        count: int,
        known: Sequence[Tie[Item]] = (),
        *,
        only_fewest: bool = False,
        max_steps: int = _MAX_STEPS,
        on_giving_up: Callable[[], object] = lambda: None,
    ) -> list[Item]:
        """Find the first `count` ties by their inversions, and then by rank.

        `best_within` gives the first `count` by rank alone. With `only_fewest`, ties with more
        inversions than the first are left out. If the steps run out, it calls `on_giving_up`, and
        gives the best of those that it met or that were `known`.
        """
        steps = min(max_steps, _MAX_STEPS, _MAX_PAIRS // len(self.people) ** 2)
        search = _BranchAndBound(self, best_within, count, steps)
        search.note(known)
        level = self._certain(ranges)
        while search.settle(ranges, level) and len(search.within(level)) < count:
            if only_fewest and search.within(level):
                break
            level += 1
        if search.has_given_up:
            on_giving_up()
        found = sorted(search.seen.values(), key=lambda seen: (seen[0], seen[1].rank))[:count]
        return [tie.item for level, tie in found if not only_fewest or level == found[0][0]]

    def narrowed(self, ranges: SeatRanges, level: int) -> SeatRanges | None:
        """Drop seats that would make more inversions than `level`. None means that all would."""
        if (certain := self._certain(ranges)) > level:
            return None
        fewest, most = list(ranges.fewest), list(ranges.most)
        if certain == level:
            kept = [(a, b) for a, b in self._pairs() if most[a] >= fewest[b]]
            for a, b in kept:
                fewest[a] = max(fewest[a], fewest[b])
            for a, b in reversed(kept):
                most[b] = min(most[b], most[a])
        is_empty = any(low > high for low, high in zip(fewest, most, strict=True))
        return None if is_empty else SeatRanges(tuple(fewest), tuple(most))

    def _pairs(self) -> Iterator[tuple[int, int]]:
        """Yield each pair of a larger and a smaller region, by the people of the larger."""
        people, rising = self.people, self._rising
        return ((a, b) for n, a in enumerate(rising) for b in rising[:n] if people[b] < people[a])

    def _certain(self, ranges: SeatRanges) -> int:
        """Count the inversions that all seats within the ranges have."""
        count, smaller = 0, list[int]()
        for _, group in groupby(self._rising, self.people.__getitem__):
            equals = list(group)
            count += sum(len(smaller) - bisect_right(smaller, ranges.most[r]) for r in equals)
            for region in equals:
                insort(smaller, ranges.fewest[region])
        return count


def unevenness(people: int, seats: int, nation: Nation) -> int:
    """Square the difference between a region's seats and its share of them, as a whole number.

    Over the regions, the sum is least where spare seats are spread evenly, and in order of people.
    """
    return _TICKS_PER_SQUARE_SEAT * nation.gap(people, seats) ** 2 // nation.people**2


class _BranchAndBound(Generic[Item]):
    """The state of `SeatOrder.first`."""

    def __init__(
        self,
        order: SeatOrder,
        best_within: Callable[[SeatRanges], Sequence[Tie[Item]]],
        count: int,
        steps: int,
    ) -> None:
        self._order, self._best_within, self._count, self._steps = order, best_within, count, steps
        self.has_given_up = False
        self._solved: dict[SeatRanges, Sequence[Tie[Item]]] = {}
        self.seen: dict[tuple[Any, ...], tuple[int, Tie[Item]]] = {}
        """Each tie that has been met, by rank, with its inversions."""

    def note(self, ties: Sequence[Tie[Item]]) -> None:
        self.seen |= {tie.rank: (self._order.inversions(tie.seats), tie) for tie in ties}

    def within(self, level: int) -> list[tuple[Any, ...]]:
        """List the ranks of the ties met that have no more inversions than this."""
        return sorted(rank for rank, (inversions, _) in self.seen.items() if inversions <= level)

    def settle(self, whole: SeatRanges, level: int) -> bool:
        """Meet the best ties with up to `level` inversions. Tell whether to try a higher level."""
        heap: list[tuple[tuple[Any, ...], SeatRanges]] = [((), whole)]
        while heap:
            floor, wide = heapq.heappop(heap)
            if self._has_enough(level, floor):
                break
            if self._steps <= 0:
                self.has_given_up = True
                return False
            if not (ranges := self._order.narrowed(wide, level)):
                continue
            self._steps -= 1
            ties = self._solve(ranges)
            if len(ties) < self._count and ranges == whole:
                return False  # Those are all the ties that there are.
            if len(ties) == self._count and not self._has_enough(level, ties[-1].rank):
                seats = next(tie.seats for tie in ties if self.seen[tie.rank][0] > level)
                for part in self._split(ranges, seats):
                    heapq.heappush(heap, (ties[0].rank, part))
        return True

    def _solve(self, ranges: SeatRanges) -> Sequence[Tie[Item]]:
        if ranges not in self._solved:
            self._solved[ranges] = self._best_within(ranges)
            self.note(self._solved[ranges])
        return self._solved[ranges]

    def _has_enough(self, level: int, rank: tuple[Any, ...]) -> bool:
        """Tell whether ties that rank after this are too late to be among the first."""
        ranks = self.within(level)
        return len(ranks) >= self._count and ranks[self._count - 1] <= rank

    def _split(self, ranges: SeatRanges, seats: Seats) -> list[SeatRanges]:
        """Split the ranges in three on an inversion of these seats, which the last part keeps."""
        pairs = self._order.inverted(seats)
        avoidable = ((a, b) for a, b in pairs if ranges.most[a] >= ranges.fewest[b])
        larger, smaller = max(avoidable, key=lambda pair: seats[pair[1]] - seats[pair[0]])
        line = seats[smaller]
        short = ranges.below(larger, line)
        return [
            ranges.at_least(larger, line),
            short.below(smaller, line),
            short.at_least(smaller, line),
        ]


def _with(values: tuple[int, ...], at: int, value: int) -> tuple[int, ...]:
    return (*values[:at], value, *values[at + 1 :])
