"""Maximum-weight matching of two plans' districts, so that the most people stay put."""

from collections.abc import Mapping, Sequence

import lap
import numpy as np
from numpy.typing import NDArray


def best_partners(overlaps: NDArray[np.float64]) -> NDArray[np.intp]:
    """Match rows to columns in each matrix of a stack. Returns each row's column, or -1."""
    count, rows, columns = overlaps.shape
    costs = np.zeros((count, max(rows, columns), max(rows, columns)))
    # lap takes a million for infinity. Scaling by a power of two loses no digit.
    costs[:, :rows, :columns] = -overlaps / 2.0 ** np.frexp(overlaps.max(initial=0))[1]
    partners = np.array([lap.lapjv(cost, return_cost=False)[0][:rows] for cost in costs], np.intp)
    return np.where(partners < columns, partners, -1)


def staying(overlaps: NDArray[np.float64]) -> NDArray[np.int64]:
    """Sum each matrix of a stack over its best matching."""
    partners = best_partners(overlaps)[:, :, None]
    matched = np.where(partners >= 0, np.take_along_axis(overlaps, partners, axis=2), 0)
    return np.asarray(matched.sum(axis=(1, 2)), np.int64)


def most_staying(overlaps: Sequence[Mapping[str, int]]) -> int:
    """Count the people who stay, from each district's overlaps with the other plan's."""
    favourites = [max(overlap.items(), key=lambda item: item[1]) for overlap in overlaps if overlap]
    if len(dict(favourites)) == len(favourites):
        return sum(shared for _, shared in favourites)
    labels = list({label for overlap in overlaps for label in overlap})
    matrix = [[overlap.get(label, 0) for label in labels] for overlap in overlaps]
    return int(staying(np.array([matrix], np.float64))[0])
