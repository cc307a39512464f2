"""A bound on D that lets each district choose any centre: the k-median problem's Lagrangian dual.

Give each unit a price. A district gains, from each of its units, the price less the distance to its
centre. So D is at least the sum of the prices, less the most that so many centres can gain.
"""

import math

import numpy as np

from mcpen.solver.exact.relaxations.region_map import Floats, Ints

_FEW_UNITS = 100
"""More are grouped, by the cell that they lie in."""


class CentreGrid:
    """A grid of cells that covers every centre, and the least distance from each to each unit."""

    def __init__(self, points: Floats, cells: int) -> None:
        points = points - points.min(axis=0)
        xs, ys = (
            np.linspace(0, extent, count + 1)
            for extent, count in zip(points.max(axis=0), _shape(points, cells), strict=True)
        )
        low, high, self.counts = _grouped(points, max(_FEW_UNITS, cells))
        across, up = (
            np.maximum(
                0, np.maximum(low[:, axis] - edges[1:, None], edges[:-1, None] - high[:, axis])
            )
            for axis, edges in enumerate((xs, ys))
        )
        self.distances: Floats = np.sqrt(across[:, None] ** 2 + up**2).reshape(-1, len(low))
        """In metres: a row for each cell, and a column for each group of units."""

    def best_line(self, districts: int, rounds: int) -> tuple[int, int]:
        """Find prices for about so many districts.

        Returns their sum and the most that one centre can gain, in whole millimetres.
        """
        prices = np.rint(1000 * self._best_prices(districts, rounds)).astype(np.int64)
        # A millimetre off each distance is far more than its rounding error.
        distances = np.maximum(0, (1000 * self.distances).astype(np.int64) - 1)
        gains = np.maximum(prices - distances, 0) @ self.counts
        return int(prices @ self.counts), int(gains.max())

    def _best_prices(self, districts: int, rounds: int) -> Floats:
        """Suggest prices in metres, by levelling the centres' gains."""
        counts = self.counts.astype(np.float64)
        # In the plane D falls with the root of the districts, and each gains half of its part.
        level = float((self.distances @ counts).min()) / (2 * districts**1.5)
        prices = self.distances.mean(axis=0) / math.sqrt(districts)
        best, best_prices = 0.0, np.zeros_like(prices)
        for _ in range(rounds if level else 0):
            gains = np.maximum(prices - self.distances, 0) @ counts
            if (bound := float(prices @ counts - districts * gains.max())) > best:
                best, best_prices = bound, prices
            highest = ((self.distances < prices) * gains[:, None]).max(axis=0)
            prices = prices * np.clip(level / (highest + 1e-9), 0.1, 4) ** 0.35
        return np.asarray(best_prices)


def _shape(points: Floats, cells: int) -> tuple[int, int]:
    """Choose the columns and rows of about so many square cells."""
    width, height = points.max(axis=0) + 1
    columns = min(cells, max(1, round(math.sqrt(cells * width / height))))
    return columns, cells // columns


def _grouped(points: Floats, most: int) -> tuple[Floats, Floats, Ints]:
    """Group the points. Returns two corners of each group's box, and its number of points."""
    if len(points) <= most:
        return points, points, np.ones(len(points), np.int64)
    shape = _shape(points, most)
    column, row = (points / (points.max(axis=0) + 1) * shape).astype(np.int64).T
    cell = column * shape[1] + row
    order = np.argsort(cell, kind="stable")
    _, starts, counts = np.unique(cell[order], return_index=True, return_counts=True)
    low, high = (corner.reduceat(points[order], starts) for corner in (np.minimum, np.maximum))
    return low, high, counts
