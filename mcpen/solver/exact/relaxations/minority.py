"""Bounds on `minority`, from the group's highest share of any unit."""

import math
from functools import cached_property

from mcpen.solver.exact.relaxations.criterion_bounds import CriterionBounds
from mcpen.solver.exact.relaxations.windows import Windows


class MinorityBounds(CriterionBounds):
    """Bounds on the seats that a group wins alone: under its share of a district's seats + 1."""

    def at_most(self, windows: Windows) -> float:
        if self._highest_share is None:
            return math.inf
        members, base = self._highest_share
        districts, seats = windows.quota
        each = (members * (windows.seats()[-1] + 1) - 1) // base
        bound = min(districts * each, (members * (seats + districts) - 1) // base)
        return max(0, min(bound, seats) if members <= base else bound)

    @cached_property
    def _highest_share(self) -> tuple[int, int] | None:
        """The share as a ratio, or None if some unit has members but no base."""
        members, base = 0, 1
        for unit in self.region.instance.regions[self.region.name]:
            if (unit.minority or 0) * base > members * (unit.minority_base or 0):
                members, base = unit.minority or 0, unit.minority_base or 0
        return (members, base) if base else None
