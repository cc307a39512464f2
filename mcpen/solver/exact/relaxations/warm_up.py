"""Compiling the kernels of branch and price before the clock of a search starts."""

import math

from mcpen.model.criteria import T
from mcpen.model.instance import Instance, Unit
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.subproblem import Objective
from mcpen.solver.exact.relaxations.floors import RegionFloors
from mcpen.solver.exact.work import Allowance


def warm_up_bounds() -> None:
    """Compile each kernel by calling it once, on a row of three units."""
    units = [Unit(name, name, "", 1, x, 0) for x, name in enumerate("abc")]
    floors = RegionFloors(Instance.of("", units, [("a", "b"), ("b", "c")]), Rules(2, 2, 1, 1), "")
    floors.thorough(RegionQuota(2, 2), Objective.best(T), {}, Allowance(math.inf))
