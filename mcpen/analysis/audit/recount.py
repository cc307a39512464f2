"""An election on every state of a region."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mcpen.analysis.audit.distribution import Floats
from mcpen.analysis.audit.partisan import net_wasted_halves, vote_shares
from mcpen.analysis.elections.counting import Counts
from mcpen.analysis.elections.election import Election
from mcpen.model.ensemble import RegionSamples
from mcpen.model.instance import Unit

_CELLS_AT_ONCE = 1 << 18


class Recount(NamedTuple):
    """An election's outcome, with a row for each state or plan."""

    seats: Floats
    """With a column for each list."""
    wasted_halves: Floats
    """See `net_wasted_halves`. Zeros without two main lists."""
    shares: Floats
    """The first main list's share in each district. It has no columns without two main lists."""

    @classmethod
    def of(cls, votes: Counts, won: Counts, main: tuple[int, int] | None) -> "Recount":
        """Sum up votes and seats that are given by state, district and list."""
        seats = won.sum(axis=1).astype(np.float64)
        if not main:
            return cls(seats, np.zeros(len(seats)), np.empty((len(seats), 0)))
        first, second = votes[..., main[0]], votes[..., main[1]]
        wasted = net_wasted_halves(first, second).astype(np.float64)
        return cls(seats, wasted, vote_shares(first, second))


def recount_states(
    samples: RegionSamples,
    units: Sequence[Unit],
    election: Election,
    main: tuple[int, int] | None,
    pulse: Callable[[], None],
) -> Recount:
    """Hold the election on each state, by the very count that `simulate` makes."""
    states, districts = len(samples), samples.blocks[0].districts if main else 0
    whole = Recount(
        np.empty((states, len(election.lists))), np.empty(states), np.empty((states, districts))
    )
    start = 0
    for votes, seats in _district_votes(samples, election.unit_votes([u.id for u in units])):
        pulse()
        batch = Recount.of(votes, election.count(votes, seats), main)
        for into, rows in zip(whole, batch, strict=True):
            into[start : start + len(rows)] = rows
        start += len(votes)
    return whole


def _district_votes(samples: RegionSamples, unit_votes: Counts) -> Iterator[tuple[Counts, Counts]]:
    """Yield the votes by state, district and list, and the seats, for a few states at a time."""
    units, lists = unit_votes.shape
    step = max(1, _CELLS_AT_ONCE // max(units, samples.blocks[0].districts * lists))
    step = min(step, max(block.count for block in samples.blocks))
    weights = [
        (at, np.tile(column.astype(np.float64), step))
        for at, column in enumerate(unit_votes.T)
        if column.any()
    ]
    for assignments, all_seats in samples.unpacked():
        for start in range(0, len(assignments), step):
            seats = all_seats[start : start + step].astype(np.int64)
            firsts = np.arange(0, seats.size, seats.shape[1])
            slots = (assignments[start : start + step] + firsts[:, None]).ravel()
            votes = np.zeros((seats.size, lists), np.int64)
            for at, repeated in weights:
                votes[:, at] = np.bincount(slots, repeated[: len(slots)], seats.size)
            yield votes.reshape(*seats.shape, lists), seats
