"""Compiling the kernels of a query's annealing."""

import threading

import numpy as np

from mcpen.model.instance import Instance, Unit
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.subproblem import LOWEST_MAL
from mcpen.solver.kernels.jit import is_compiled, mark_compiled
from mcpen.solver.multilevel.warm_up import has_large_region, warm_up_multilevel
from mcpen.solver.region import Region
from mcpen.solver.targeted.problem import TargetedProblem
from mcpen.solver.targeted.setup import Direction
from mcpen.solver.targeted.task import TargetedAnnealing
from mcpen.solver.warm_up import warm_up
from mcpen.support.progress import Observer

_SUBPACKAGE = "targeted"


def warm_up_annealing(observer: Observer, to_search: Instance | None = None) -> None:
    """Compile each kernel by calling it once, on a row of three units.

    Those of the multilevel search are compiled only if the map to search may need them.
    """
    warm_up(observer)
    if to_search and has_large_region(to_search):
        warm_up_multilevel(observer)
    if is_compiled(_SUBPACKAGE):
        return
    observer.stage("Compiling the annealing for this machine: some seconds, the first time only")
    instance = Instance.of("", [Unit(n, n, "", 1, 0, 0) for n in "abc"], [("a", "b"), ("b", "c")])
    region = Region(instance, Rules(2, 2, 1, 1), "", RegionQuota(2, 2))
    target = TargetedProblem.of(region, [LOWEST_MAL], axes=1)
    starts = target.measured(np.array([[0, 0, 1]], np.int16))
    observer.pulse()
    direction = Direction(np.ones(1), np.full(1, np.inf))
    TargetedAnnealing(target, direction, starts, starts.values, 1, 0, threading.Event()).run()
    mark_compiled(_SUBPACKAGE)
