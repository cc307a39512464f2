"""Compiling the kernels of a query's annealing."""

import threading

import numpy as np

from mcpen.model.instance import Instance, Unit
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.subproblem import LOWEST_MAL
from mcpen.solver.compiling import CompileStep, KernelSet, compile_kernels
from mcpen.solver.multilevel.warm_up import MULTILEVEL_KERNELS, has_large_region
from mcpen.solver.region import Region
from mcpen.solver.targeted.problem import TargetedProblem
from mcpen.solver.targeted.setup import Direction
from mcpen.solver.targeted.task import TargetedAnnealing
from mcpen.solver.warm_up import MAIN_KERNELS
from mcpen.support.progress import Observer


def _anneal() -> None:
    """Call each kernel once, on a row of three units."""
    instance = Instance.of("", [Unit(n, n, "", 1, 0, 0) for n in "abc"], [("a", "b"), ("b", "c")])
    region = Region(instance, Rules(2, 2, 1, 1), "", RegionQuota(2, 2))
    target = TargetedProblem.of(region, [LOWEST_MAL], axes=1)
    starts = target.measured(np.array([[0, 0, 1]], np.int16))
    direction = Direction(np.ones(1), np.full(1, np.inf))
    TargetedAnnealing(target, direction, starts, starts.values, 1, 0, threading.Event()).run()


TARGETED_KERNELS = KernelSet("targeted", [CompileStep(_anneal, 9)])


def warm_up_annealing(
    observer: Observer, to_search: Instance | None = None, workers: int | None = None
) -> None:
    """Compile all that annealing for a query calls: the multilevel search only for a large map."""
    large = [MULTILEVEL_KERNELS] if to_search and has_large_region(to_search) else []
    compile_kernels([MAIN_KERNELS, TARGETED_KERNELS, *large], observer, workers)
