"""Bounds on D."""

import math
from functools import cached_property

import numpy as np

from mcpen.solver.exact.relaxations.argument import MARGIN
from mcpen.solver.exact.relaxations.centres import CentreGrid
from mcpen.solver.exact.relaxations.patterns import Patterns, pattern_table
from mcpen.solver.exact.relaxations.priced import PricedArgument
from mcpen.solver.exact.relaxations.windows import Windows

_QUICK_CELLS = 300


class DispersionBounds(PricedArgument):
    """Bounds on D. A millimetre for each district covers its rounding."""

    rounding = 0.5

    def at_least(self, windows: Windows) -> float:
        districts = windows.quota.districts
        metres = max((total - districts * gain for total, gain in self._lines), default=0)
        return max(0, math.floor(1000 * metres) - districts)

    def at_most(self, windows: Windows) -> float:
        metres = self.region.size * self.region.diagonal / 2
        return math.ceil(1000 * metres * (1 + MARGIN)) + windows.quota.districts

    def patterns(self) -> Patterns:
        """Make a pattern of each bounding box, which forces the units on its sides."""
        points, bits = self.region.points, 1 << np.arange(self.region.size)
        # Ranks, so that one unit stands for each side where coordinates tie.
        x, y = np.argsort(np.argsort(points, axis=0, kind="stable"), axis=0).T
        # Each is indexed by two opposite sides, and then by a unit that may lie between them.
        across, up = ((z[:, None, None] <= z) & (z <= z[:, None]) for z in (x, y))
        holds_ends = across[:, :, :, None] & across[:, :, None, :]
        holds_sides = up[:, :, :, None] & up[:, :, None, :]
        west, east, south, north = np.nonzero(holds_ends & holds_sides.transpose(2, 3, 0, 1))
        table = pattern_table(
            anchor=west,
            forced=bits[west] | bits[east] | bits[south] | bits[north],
            allowed=(across @ bits)[west, east] & (up @ bits)[south, north],
            row=np.arange(len(west)),
        )
        xs, ys = points.T
        centre_x, centre_y = (xs[west] + xs[east]) / 2, (ys[south] + ys[north]) / 2
        costs = 1000 * np.sqrt((xs - centre_x[:, None]) ** 2 + (ys - centre_y[:, None]) ** 2)
        return Patterns(table, costs, costs.mean(axis=0), len(points) * float(costs.max()))

    @cached_property
    def _lines(self) -> list[tuple[float, float]]:
        grid = CentreGrid(self.region.points, _QUICK_CELLS)
        return [grid.line(prices) for prices in grid.levelled_prices()]
