"""Bounds that column generation can tighten."""

from __future__ import annotations

import math
from abc import abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING

from mcpen.solver.exact.relaxations.criterion_bounds import CriterionBounds
from mcpen.solver.exact.relaxations.patterns import MAX_UNITS, Patterns
from mcpen.solver.exact.relaxations.windows import Windows
from mcpen.solver.exact.work import Allowance

if TYPE_CHECKING:
    from mcpen.solver.exact.relaxations.branch_and_price import BranchAndPrice

_LEAST_STEPS = 5_000_000
"""Less work would not pay for setting up."""


class PricedBounds(CriterionBounds):
    """Bounds on a criterion that adds up over districts, and within a pattern over their units."""

    rounding = 0.0
    """The most that rounding takes off a district's ticks."""

    @abstractmethod
    def patterns(self) -> Patterns:
        """List the patterns, with costs in signed ticks."""

    def tightened(self, windows: Windows, ceiling: float, work: Allowance) -> float:
        if self.region.size > MAX_UNITS or work.left < _LEAST_STEPS:
            return -math.inf
        rounding = self.rounding * windows.quota.districts
        highest = self.at_most(windows) if self.objective.sign > 0 else -self.at_least(windows)
        enough = min(highest, ceiling)
        bound = self._search.lowest(windows, enough + rounding, work) - rounding
        if bound > enough:
            return math.inf
        return math.ceil(bound) if math.isfinite(bound) else bound

    @cached_property
    def _search(self) -> BranchAndPrice:
        # numba and HiGHS are slow to import.
        from mcpen.solver.exact.relaxations.branch_and_price import BranchAndPrice

        return BranchAndPrice(self.region, self.patterns())
