"""Putting combinations that tie in the order of their regions' seats."""

from collections.abc import Callable, Sequence

import numpy as np

from mcpen.errors import TooHardError
from mcpen.model.seat_order import SeatOrder, SeatRanges, Tie
from mcpen.query.national import ranking
from mcpen.query.national.keys import Key
from mcpen.query.national.measures import Ints
from mcpen.query.national.ranking import Candidates
from mcpen.query.national.work import Work

_WORK = ranking.AMPLE // 5


class SeatRanking:
    """The order of combinations: by `head`, by inversions, by `tail`, and then by `last`.

    The last key of `tail` must be the regions' unevenness.
    """

    def __init__(
        self,
        order: SeatOrder,
        regions: Ints,
        seats: Ints,
        head: Sequence[Key],
        tail: Sequence[Key],
        last: Callable[[Ints], str],
    ) -> None:
        """Rank combinations of options, each of which has an entry in `regions` and `seats`."""
        self._order, self._regions, self._seats = order, regions, seats
        self._head, self._tail, self._last = head, tail, last
        self.is_cut_short = False
        """Whether the result has inversions that a longer search might have avoided."""

    def best(self, candidates: Candidates, count: int, work: Work) -> list[Ints]:
        """Find the first `count` combinations."""
        found = ranking.best(candidates, [*self._head, *self._tail], count, self._last, work)
        if not self._has_inversions(found):
            return found
        # All that beat the last on the head are known. Others can only tie with it.
        for key in self._head:
            candidates = [key.at_most(space, float(key.of(found[-1]))) for space in candidates]
        found += self._first_of_ties(_tightened(candidates), count)
        distinct = {frozenset(options.tolist()): options for options in found}
        found = sorted(distinct.values(), key=self._place)[:count]
        self.is_cut_short &= self._has_inversions(found)
        return found

    def _has_inversions(self, found: Sequence[Ints]) -> bool:
        return any(self._order.inversions(self._seats_of(options)) for options in found)

    def _give_up(self) -> None:
        self.is_cut_short = True

    def _first_of_ties(self, tied: Candidates, count: int) -> list[Ints]:
        """Find the first by inversions and the tail; or the most even, if that is much work."""
        work, found = Work(_WORK), list[Ints]()

        def best_within(ranges: SeatRanges) -> list[Tie[Ints]]:
            fewest, most = np.array(ranges)[:, self._regions]
            allowed = (fewest <= self._seats) & (self._seats <= most)
            narrowed = _tightened([space.only(allowed) for space in tied])
            best = ranking.best(narrowed, self._tail, count, self._last, work)
            found.extend(best)
            return [Tie(self._rank(options), self._seats_of(options), options) for options in best]

        try:
            found += ranking.lowest(tied, self._tail[-1], count, work)
            self._order.first(self._ranges(tied), best_within, count, on_giving_up=self._give_up)
        except TooHardError:
            self._give_up()
        return found

    def _ranges(self, tied: Candidates) -> SeatRanges:
        options = np.concatenate([space.options for space in tied])
        fewest = np.full(len(self._order.people), self._seats.max())
        most = np.zeros_like(fewest)
        np.minimum.at(fewest, self._regions[options], self._seats[options])
        np.maximum.at(most, self._regions[options], self._seats[options])
        return SeatRanges(tuple(fewest.tolist()), tuple(most.tolist()))

    def _seats_of(self, options: Ints) -> list[int]:
        seats: list[int] = self._seats[np.sort(options)].tolist()
        return seats

    def _rank(self, options: Ints) -> tuple[float | str, ...]:
        return *(float(key.of(options)) for key in self._tail), self._last(options)

    def _place(self, options: Ints) -> tuple[float | str, ...]:
        head = (float(key.of(options)) for key in self._head)
        return *head, self._order.inversions(self._seats_of(options)), *self._rank(options)


def _tightened(candidates: Candidates) -> Candidates:
    return [tight for space in candidates if len((tight := space.tightened()).options)]
