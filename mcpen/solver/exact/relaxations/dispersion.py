"""Bounds on D."""

import math
from functools import cached_property

import numpy as np

from mcpen.model.subproblem import Objective
from mcpen.solver.exact.limits import MAX_UNITS
from mcpen.solver.exact.relaxations.centres import CentreGrid
from mcpen.solver.exact.relaxations.criterion_bounds import MARGIN
from mcpen.solver.exact.relaxations.patterns import Patterns, fraction_bits, pattern_table
from mcpen.solver.exact.relaxations.priced import PricedBounds
from mcpen.solver.exact.relaxations.region_map import RegionMap
from mcpen.solver.exact.relaxations.windows import Windows
from mcpen.solver.exact.work import Allowance

_QUICK_CELLS, _QUICK_ROUNDS = 400, 7
_FINE_CELLS, _FINE_ROUNDS = 2_000, 10
_FINE_STEPS = 5 * _FINE_CELLS**2 * _FINE_ROUNDS
_SHORTER = 1 - 2**-50
"""Covers two roundings of a distance here, and two of its district's sum in the criterion."""


class DispersionBounds(PricedBounds):
    """Bounds on D, from distances that are rounded the safe way before they are added."""

    def __init__(self, region: RegionMap, objective: Objective) -> None:
        super().__init__(region, objective)
        self._lines: dict[int, tuple[int, int]] = {}
        self._fine: dict[int, int] = {}

    def at_least(self, windows: Windows) -> float:
        # Prices serve any number of districts, so those for the nearest power of two will do.
        near = 2 ** round(math.log2(windows.quota.districts))
        if near not in self._lines:
            self._lines[near] = self._grid.best_line(near, _QUICK_ROUNDS)
        return _millimetres(*self._lines[near], windows.quota.districts)

    def tightened(self, windows: Windows, ceiling: float, work: Allowance) -> float:
        if self.region.size <= MAX_UNITS:
            return super().tightened(windows, ceiling, work)
        districts = windows.quota.districts
        if districts not in self._fine and work.left >= _FINE_STEPS:
            work.spend(_FINE_STEPS * min(1, self.region.size / _FINE_CELLS))
            line = CentreGrid(self.region.points, _FINE_CELLS).best_line(districts, _FINE_ROUNDS)
            self._fine[districts] = _millimetres(*line, districts)
        return self._fine.get(districts, 0)

    def at_most(self, windows: Windows) -> float:
        return self.region.size * (math.ceil(500 * self.region.diagonal * (1 + MARGIN)) + 1)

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
        metres = np.sqrt((xs - centre_x[:, None]) ** 2 + (ys - centre_y[:, None]) ** 2)
        dearest = len(points) * math.ceil(1000 * metres.max()) + 1
        tick = 1 << fraction_bits(dearest)
        table["cost"] = (
            -tick // 2
        )  # Rounding this up is rounding the distances' sum to the nearest.
        costs = np.floor(metres * (1000 * tick) * _SHORTER).astype(np.int64)
        return Patterns(table, costs, 1000 * metres.mean(axis=0), dearest)

    @cached_property
    def _grid(self) -> CentreGrid:
        return CentreGrid(self.region.points, _QUICK_CELLS)


def _millimetres(prices: int, gain: int, districts: int) -> int:
    return max(0, prices - districts * gain)
