"""Pairing the districts of two plans so that the most stays put."""

from collections.abc import Mapping, Sequence

import lap
import numpy as np
from numpy.typing import NDArray


def best_partners(overlaps: NDArray[np.float64]) -> NDArray[np.intp]:
    """For each matrix of a stack, each row's column in the best one-to-one matching, or -1."""
    count, rows, columns = overlaps.shape
    costs = np.zeros((count, max(rows, columns), max(rows, columns)))
    # lap takes a million for infinity. Scaling by a power of two loses no digit.
    costs[:, :rows, :columns] = -overlaps / 2.0 ** np.frexp(overlaps.max(initial=0))[1]
    partners = np.array([lap.lapjv(own, return_cost=False)[0][:rows] for own in costs], np.intp)
    return np.where(partners < columns, partners, -1)


def staying(overlaps: NDArray[np.float64]) -> NDArray[np.int64]:
    """For each matrix of a stack, the sum over its best matching."""
    partners = best_partners(overlaps)[:, :, None]
    matched = np.where(partners >= 0, np.take_along_axis(overlaps, partners, axis=2), 0)
    return np.asarray(matched.sum(axis=(1, 2)), np.int64)


def most_staying(overlaps: Sequence[Mapping[str, int]]) -> int:
    """From what each district shares with each district of the other plan."""
    favourites = [max(own.items(), key=lambda item: item[1]) for own in overlaps if own]
    if len(dict(favourites)) == len(favourites):
        return sum(shared for _, shared in favourites)
    labels = list({label for own in overlaps for label in own})
    matrix = [[own.get(label, 0) for label in labels] for own in overlaps]
    return int(staying(np.array([matrix], np.float64))[0])
