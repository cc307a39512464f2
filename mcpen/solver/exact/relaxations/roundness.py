"""Bounds on `polsby_popper`, from the outline that a region's districts must share."""

import math
from functools import cached_property

from mcpen.model.district_stats import millimetres
from mcpen.solver.exact.relaxations.criterion_bounds import MARGIN, CriterionBounds
from mcpen.solver.exact.relaxations.windows import Windows


class RoundnessBounds(CriterionBounds):
    """Bounds on the lowest Polsby-Popper score.

    If each of k districts scores t, their perimeters add up to at most √(4π × k × area / t), and
    they include the region's own.
    """

    def at_most(self, windows: Windows) -> float:
        area, perimeter = self._outline
        if perimeter <= 0:
            return max(1, 4 * math.pi * area * 1e6 * (1 + MARGIN))
        return 4 * math.pi * area * windows.quota.districts / perimeter**2 * (1 + MARGIN)

    @cached_property
    def _outline(self) -> tuple[int, float]:
        """The region's area and perimeter, rounded as a district's are."""
        instance, name = self.region.instance, self.region.name
        units = instance.regions[name]
        outer = sum(millimetres(unit.perimeter or 0) for unit in units)
        inner = sum(millimetres(instance.lengths.get(b, 0)) for b in instance.inner_borders[name])
        return sum(round(unit.area or 0) for unit in units), (outer - 2 * inner) / 1000
