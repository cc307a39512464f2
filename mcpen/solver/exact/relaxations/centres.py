"""A bound on D that lets each district choose any centre: the k-median problem's Lagrangian dual.

Give each unit a price. A district gains, from each of its units, the price less the distance to its
centre. So D is at least the sum of the prices, less the most that so many centres can gain.
"""

import math

import numpy as np

from mcpen.solver.exact.relaxations.criterion_bounds import MARGIN
from mcpen.solver.exact.relaxations.region_map import Floats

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

    def gains(self, prices: Floats) -> Floats:
        """Bound what a centre in each cell can gain."""
        return np.maximum(prices - self.distances, 0) @ self.counts

    def best_line(self, districts: int, rounds: int) -> tuple[float, float]:
        """Level the centres' gains, for about so many districts.

        Returns the sum of the best prices and the most that one centre can gain, with margins.
        """
        # In the plane D falls with the root of the districts, and each gains half of its part.
        level = float((self.distances @ self.counts).min()) / (2 * districts**1.5)
        prices, lines = self.distances.mean(axis=0) / math.sqrt(districts), [(0.0, 0.0)]
        for _ in range(rounds if level else 0):
            gains, total = self.gains(prices), float(prices @ self.counts)
            lines.append((total * (1 - MARGIN), float(gains.max()) + total * MARGIN))
            highest = ((self.distances < prices) * gains[:, None]).max(axis=0)
            prices = prices * np.clip(level / (highest + MARGIN), 0.1, 4) ** 0.35
        return max(lines, key=lambda line: line[0] - districts * line[1])


def _shape(points: Floats, cells: int) -> tuple[int, int]:
    """Choose the columns and rows of about so many square cells."""
    width, height = points.max(axis=0) + 1
    columns = min(cells, max(1, round(math.sqrt(cells * width / height))))
    return columns, cells // columns


def _grouped(points: Floats, most: int) -> tuple[Floats, Floats, Floats]:
    """Group the points. Returns two corners of each group's box, and its number of points."""
    if len(points) <= most:
        return points, points, np.ones(len(points))
    shape = _shape(points, most)
    column, row = (points / (points.max(axis=0) + 1) * shape).astype(np.int64).T
    cell = column * shape[1] + row
    order = np.argsort(cell, kind="stable")
    _, starts, counts = np.unique(cell[order], return_index=True, return_counts=True)
    low, high = (corner.reduceat(points[order], starts) for corner in (np.minimum, np.maximum))
    return low, high, counts.astype(np.float64)
