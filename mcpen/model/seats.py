"""Apportionment: how a region's seats follow from the people in its districts."""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

from mcpen.model.rules import Rules


class Nation(NamedTuple):
    """The totals that every gap is measured against, in a regional plan too."""

    people: int
    seats: int

    def gap(self, people: int, seats: int) -> int:
        """Compute the share of people less the share of seats, times both totals."""
        return people * self.seats - seats * self.people

    def deviation_percent(self, people: int, seats: int) -> float:
        """Give how far a district's people per seat are above the nation's, in percent."""
        return 100 * self.gap(people, seats) / (self.people * seats)

    def gap_percent(self, people: int, seats: int) -> float:
        """Compute the gap in percentage points. Positive means under-represented."""
        return 100 * self.gap(people, seats) / (self.people * self.seats)


def apportion(
    people: Sequence[int], seats: int, nation: Nation, rules: Rules, kept: Sequence[int] = ()
) -> list[int]:
    """Apportion `seats` among districts, given in the order of their numbers.

    A district with a number above 0 in `kept` gets that many. Each other starts at the minimum.
    Each further seat goes to the district with the largest gap that still has room, or to the first
    of several. Where the limits and `seats` disagree, as they may for a reference plan, the limits
    win.
    """
    kept = kept or [0] * len(people)
    given = [own or rules.min_seats for own in kept]
    free = [index for index, own in enumerate(kept) if not own]
    claims = [(-nation.gap(people[index], rules.min_seats), index) for index in free]
    heapq.heapify(claims)
    for _ in range(min(seats, sum(kept) + rules.max_seats * len(free)) - sum(given)):
        _, index = heapq.heappop(claims)
        given[index] += 1
        if given[index] < rules.max_seats:
            heapq.heappush(claims, (-nation.gap(people[index], given[index]), index))
    return given
