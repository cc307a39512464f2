"""Compiling the kernels of set partitioning before the clock of a search starts."""

import math
from itertools import pairwise

from mcpen.model.criteria import CUT_EDGES, MAL, D, G, T
from mcpen.model.instance import Instance, Unit
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.subproblem import Objective, Subproblem
from mcpen.solver.exact.column_generation import best_duals
from mcpen.solver.exact.columns import list_columns
from mcpen.solver.exact.covers import search_covers
from mcpen.solver.exact.limits import MAX_UNITS
from mcpen.solver.exact.relaxations.warm_up import warm_up_bounds
from mcpen.solver.exact.work import Allowance
from mcpen.solver.kernels.jit import is_compiled, mark_compiled
from mcpen.support.progress import Observer

_SUBPACKAGE = "exact"


def warm_up_proofs(observer: Observer) -> None:
    """Compile each kernel by calling it once, on a row of units."""
    if is_compiled(_SUBPACKAGE):
        return
    observer.stage("Compiling the proofs for this machine: a few seconds, the first time only")
    ids = [str(number) for number in range(MAX_UNITS)]
    instance = Instance.of("", [Unit(name, name, "", 1, 0, 0) for name in ids], pairwise(ids))
    subproblem = Subproblem(instance, Rules(2, 2, 1, 1), "", RegionQuota(2, 2))
    goals = [Objective.best(criterion) for criterion in (MAL, D, G, T, CUT_EDGES)]
    work = Allowance(math.inf, pulse=observer.pulse)
    columns = list_columns(subproblem, goals, work)
    search_covers(columns, best_duals(columns, None, work), goals, work)
    warm_up_bounds()
    mark_compiled(_SUBPACKAGE)
