"""Compiling the kernels of set partitioning before the clock of a search starts."""

import math
from itertools import pairwise

from mcpen.model.criteria import CUT_EDGES, MAL, D, G, T
from mcpen.model.instance import Instance, Unit
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.subproblem import Objective, Subproblem
from mcpen.solver.compiling import CompileStep, KernelSet, compile_kernels
from mcpen.solver.exact.column_generation import best_duals
from mcpen.solver.exact.columns import list_columns
from mcpen.solver.exact.covers import search_covers
from mcpen.solver.exact.limits import MAX_UNITS
from mcpen.solver.exact.relaxations.warm_up import warm_up_bounds
from mcpen.solver.exact.work import Allowance
from mcpen.support.progress import Observer


def _partition() -> None:
    """Call each kernel of set partitioning once, on a row of units."""
    ids = [str(number) for number in range(MAX_UNITS)]
    instance = Instance.of("", [Unit(name, name, "", 1, 0, 0) for name in ids], pairwise(ids))
    subproblem = Subproblem(instance, Rules(2, 2, 1, 1), "", RegionQuota(2, 2))
    goals = [Objective.best(criterion) for criterion in (MAL, D, G, T, CUT_EDGES)]
    work = Allowance(math.inf)
    columns = list_columns(subproblem, goals, work)
    search_covers(columns, best_duals(columns, None, work), goals, work)


PROOF_KERNELS = KernelSet("exact", [CompileStep(_partition, 4), CompileStep(warm_up_bounds, 3)])


def warm_up_proofs(observer: Observer, workers: int | None = None) -> None:
    """Compile the kernels of set partitioning, and of branch and price."""
    compile_kernels([PROOF_KERNELS], observer, workers)
