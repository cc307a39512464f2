"""Pairing the districts of two plans so that the most stays put."""

import lap
import numpy as np
from numpy.typing import NDArray


def best_partners(overlaps: NDArray[np.float64]) -> NDArray[np.intp]:
    """For each matrix of a stack, each row's column in the best one-to-one matching, or -1."""
    count, rows, columns = overlaps.shape
    costs = np.zeros((count, max(rows, columns), max(rows, columns)))
    costs[:, :rows, :columns] = -overlaps
    partners = np.array([lap.lapjv(own, return_cost=False)[0][:rows] for own in costs], np.intp)
    return np.where(partners < columns, partners, -1)
