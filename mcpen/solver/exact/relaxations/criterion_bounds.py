"""The interface of the bounds on each criterion."""

import math
from abc import ABC, abstractmethod

from mcpen.model.subproblem import Objective
from mcpen.solver.exact.relaxations.patterns import DistrictMasks
from mcpen.solver.exact.relaxations.region_map import RegionMap
from mcpen.solver.exact.relaxations.windows import Windows
from mcpen.solver.exact.work import Allowance

MARGIN = 1e-9
"""The share by which one measured length or ratio is moved the safe way: far above its error."""


class CriterionBounds(ABC):
    """Bounds on one criterion's ticks in one region, which keep what quotas have in common."""

    def __init__(self, region: RegionMap, objective: Objective) -> None:
        self.region, self.objective = region, objective
        self.found: list[DistrictMasks] = []
        """What `tightened` has come upon, and nobody has taken yet."""

    def at_least(self, windows: Windows) -> float:
        """Bound the ticks from below, at once."""
        return 0

    @abstractmethod
    def at_most(self, windows: Windows) -> float:
        """Bound the ticks from above, at once."""

    def tightened(self, windows: Windows, ceiling: float, work: Allowance) -> float:
        """Bound the signed ticks towards the criterion's good end, as far as the work allows.

        It need not go beyond `ceiling`.
        """
        return -math.inf
