"""The Pareto front of two criteria."""

import numpy as np
from numpy.typing import NDArray


def two_criterion_front(points: NDArray[np.float64]) -> NDArray[np.intp]:
    """Find the rows that none beats on the first two columns, in the order of the first.

    Lower is better. Of rows that are equal on both, further columns choose one, or else the first.
    """
    order = np.lexsort(points.T[::-1])
    second = points[order, 1]
    best_before = np.minimum.accumulate(np.r_[np.inf, second])[:-1]
    return order[np.flatnonzero(second < best_before)]


def spread_along(
    first: NDArray[np.float64], second: NDArray[np.float64], most: float
) -> NDArray[np.intp]:
    """Choose at most so many points of a front, at even distances along it and with both ends."""
    if len(first) <= most:
        return np.arange(len(first))
    along = sum(np.abs(axis - axis[0]) / np.ptp(axis) for axis in (first, second))
    return np.unique(np.searchsorted(along, np.linspace(0, 2, int(most))).clip(max=len(first) - 1))
