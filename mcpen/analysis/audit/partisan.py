"""Indices of how an election treats its lists, for many plans at once, in percentage points.

Those for two lists count the votes of those two alone, and are positive where the first gains.
"""

import numpy as np
from numpy.typing import NDArray

from mcpen.analysis.audit.distribution import Floats, distinct_rows
from mcpen.analysis.elections.counting import Counts, gallagher

MIN_TWO_LIST_PERCENT = 80
"""The share of the votes that the two largest lists need, for the indices of two lists to apply."""
_DECIMALS = 10
_ROUNDING = 10.0**-_DECIMALS


def main_lists(votes: Counts) -> tuple[int, int] | None:
    """Find the two lists that nearly everyone votes for, in their file's order, if there are."""
    largest = np.argsort(-votes, kind="stable")[:2]
    if len(largest) < 2 or not votes[largest].all():
        return None
    first, second = sorted(largest.tolist())
    is_most = 100 * votes[largest].sum() >= MIN_TWO_LIST_PERCENT * votes.sum()
    return (first, second) if is_most else None


def gallagher_indices(votes: Counts, seats: Floats) -> Floats:
    """Compute Gallagher's index for each row of seats."""
    distinct, index = distinct_rows(seats)
    return np.array([gallagher(votes, row) for row in distinct.astype(np.int64)])[index]


def net_wasted_halves(first: Counts, second: Counts) -> Counts:
    """Count the second list's wasted votes less the first's, doubled, over the last axis.

    A loser wastes every vote, and a winner those beyond half. The first list wins a tie.
    """
    return np.asarray(
        np.where(first >= second, 3 * second - first, second - 3 * first).sum(axis=-1)
    )


def efficiency_gap(wasted_halves: Floats, votes: int) -> Floats:
    """Give the net wasted votes as a percentage of the two lists' votes."""
    return 50 * wasted_halves / max(1, votes)


def vote_shares(first: Counts, second: Counts) -> Floats:
    """Give the first list's percentage of the two lists' votes; 50 where they have none."""
    both = first + second
    return np.asarray(np.where(both > 0, 100 * first / np.maximum(1, both), 50.0))


def mean_median(shares: Floats) -> Floats:
    """Take each plan's mean share from its median one. Each row must be sorted."""
    districts = shares.shape[1]
    median = (shares[:, (districts - 1) // 2] + shares[:, districts // 2]) / 2
    # Rounded, or the error of the sum would part plans whose differences are equal.
    return np.asarray(np.round(median - shares.sum(axis=1) / districts, _DECIMALS))


def partisan_bias(shares: Floats) -> Floats:
    """Give the first list's percentage of the seats, less 50, if the mean district were level.

    Every district swings by the same points. One that is then tied counts as half a seat.
    """
    mean = shares.mean(axis=1, keepdims=True)
    lead: NDArray[np.int64] = (shares > mean + _ROUNDING).sum(axis=1)
    return np.asarray(50 * (lead - (shares < mean - _ROUNDING).sum(axis=1)) / shares.shape[1])
