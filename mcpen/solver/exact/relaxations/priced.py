"""Bounds that column generation can tighten."""

from __future__ import annotations

import math
from abc import abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING

from mcpen.solver.exact.limits import MAX_UNITS
from mcpen.solver.exact.relaxations.criterion_bounds import CriterionBounds
from mcpen.solver.exact.relaxations.patterns import Patterns
from mcpen.solver.exact.relaxations.windows import Windows
from mcpen.solver.exact.work import Allowance

if TYPE_CHECKING:
    from mcpen.solver.exact.relaxations.branch_and_price import BranchAndPrice

_LEAST_STEPS = 5_000_000
"""Less work would not pay for setting up."""


class PricedBounds(CriterionBounds):
    """Bounds on a criterion that adds up over districts, and within a pattern over their units."""

    @abstractmethod
    def patterns(self) -> Patterns:
        """List the patterns, with their costs."""

    def tightened(self, windows: Windows, ceiling: float, work: Allowance) -> float:
        if self.region.size > MAX_UNITS or work.left < _LEAST_STEPS:
            return -math.inf
        highest = self.at_most(windows) if self.objective.sign > 0 else -self.at_least(windows)
        enough = min(highest, ceiling)
        bound = self._search.lowest(windows, enough, work)
        return bound if bound <= enough else math.inf

    @cached_property
    def _search(self) -> BranchAndPrice:
        # numba and HiGHS are slow to import.
        from mcpen.solver.exact.relaxations.branch_and_price import BranchAndPrice

        return BranchAndPrice(self.region, self.patterns(), self.found)
