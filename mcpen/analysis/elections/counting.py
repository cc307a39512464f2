"""Seats from votes, for many districts at once.

A tie for a seat goes to the list with more votes in the district, and then to the list that comes
first in the file. A list with no votes wins nothing, so a district with none stays empty.
"""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from mcpen.model.voting import ElectoralSystem

Counts = NDArray[np.int64]
"""Votes or seats. The last axis runs over the lists."""


def count_seats(votes: Counts, seats: Counts, system: ElectoralSystem, national: Counts) -> Counts:
    """Give each district's seats to the lists.

    `seats` has a number for each row of `votes`. `national` is broadcast against `votes`.
    """
    admitted = admitted_votes(votes, system, national)
    # Where the thresholds shut every list out, they are waived.
    admitted = np.where(admitted.any(axis=-1, keepdims=True), admitted, votes)
    rows = admitted.reshape(-1, votes.shape[-1])
    to_fill = np.broadcast_to(seats, votes.shape[:-1]).reshape(-1) * rows.any(axis=1)
    order = np.argsort(-rows, axis=1, kind="stable")  # From here on, the first of equals wins.
    won = np.empty_like(rows)
    in_order = _RULES[system.rule](np.take_along_axis(rows, order, axis=1), to_fill)
    np.put_along_axis(won, order, in_order, axis=1)
    return won.reshape(votes.shape)


def admitted_votes(votes: Counts, system: ElectoralSystem, national: Counts) -> Counts:
    """Set to zero the votes of the lists that miss a threshold."""
    passes = _reaches(votes, system.threshold) & _reaches(national, system.national_threshold)
    return np.where(passes, votes, 0)


def _reaches(votes: Counts, percent: float) -> NDArray[np.bool_]:
    """Test shares against a threshold, in whole numbers so that an equal share passes."""
    share = Fraction(percent / 100).limit_denominator(10**6)
    totals = votes.sum(axis=-1, keepdims=True)
    return np.asarray(votes * share.denominator >= totals * share.numerator)


def _highest_averages(votes: Counts, seats: Counts, step: int) -> Counts:
    """Give out seats with the divisors 1, 1 + step, 1 + 2 × step…"""
    # Equal fractions round to equal floats, so ties are seen as ties.
    won = np.zeros_like(votes)
    for seat in range(int(seats.max(initial=0))):
        rows = np.flatnonzero(seats > seat)
        won[rows, (votes[rows] / (1 + step * won[rows])).argmax(axis=1)] += 1
    return won


def _dhondt(votes: Counts, seats: Counts) -> Counts:
    return _highest_averages(votes, seats, 1)


def _sainte_lague(votes: Counts, seats: Counts) -> Counts:
    return _highest_averages(votes, seats, 2)


def _hare(votes: Counts, seats: Counts) -> Counts:
    totals = np.maximum(1, votes.sum(axis=1, keepdims=True))
    quotas, remainders = np.divmod(votes * seats[:, None], totals)
    ranks = np.argsort(np.argsort(-remainders, axis=1, kind="stable"), axis=1)
    return np.asarray(quotas + (ranks < (seats - quotas.sum(axis=1))[:, None]))


def _block(votes: Counts, seats: Counts) -> Counts:
    won = np.zeros_like(votes)
    won[:, 0] = seats
    return won


_RULES = {"dhondt": _dhondt, "sainte-lague": _sainte_lague, "hare": _hare, "block": _block}


def percentages(counts: Counts) -> NDArray[np.float64]:
    """Give each list's percentage of the total, or zeros if there is nothing."""
    return 100 * counts / max(1, int(counts.sum()))


def gallagher(votes: Counts, seats: Counts) -> float:
    """Compute Gallagher's least-squares index of disproportionality, in percentage points.

    The sum is in whole numbers, so that equal indices compare equal.
    """
    voters, filled = max(1, int(votes.sum())), max(1, int(seats.sum()))
    pairs = zip(votes.tolist(), seats.tolist(), strict=True)
    squares = sum((cast * filled - won * voters) ** 2 for cast, won in pairs)
    return math.sqrt(100**2 * squares / (2 * (voters * filled) ** 2))
