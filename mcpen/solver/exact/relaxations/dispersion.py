"""Bounds on D."""

import math
from functools import cached_property

from mcpen.solver.exact.relaxations.argument import MARGIN, Argument
from mcpen.solver.exact.relaxations.centres import CentreGrid
from mcpen.solver.exact.relaxations.windows import Windows

_QUICK_CELLS = 300


class DispersionBounds(Argument):
    """Bounds on D. A millimetre for each district covers its rounding."""

    def at_least(self, windows: Windows) -> float:
        districts = windows.quota.districts
        metres = max((total - districts * gain for total, gain in self._lines), default=0)
        return max(0, math.floor(1000 * metres) - districts)

    def at_most(self, windows: Windows) -> float:
        metres = self.region.size * self.region.diagonal / 2
        return math.ceil(1000 * metres * (1 + MARGIN)) + windows.quota.districts

    @cached_property
    def _lines(self) -> list[tuple[float, float]]:
        grid = CentreGrid(self.region.points, _QUICK_CELLS)
        return [grid.line(prices) for prices in grid.levelled_prices()]
