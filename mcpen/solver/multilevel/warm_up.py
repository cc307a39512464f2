"""Compiling the kernels of the multilevel search."""

import numpy as np

from mcpen.model.criteria import CUT_EDGES
from mcpen.model.instance import Instance, Unit
from mcpen.model.rules import RegionQuota, Rules
from mcpen.solver.compiling import CompileStep, KernelSet, compile_kernels
from mcpen.solver.kernels.multilevel.graph import Weights
from mcpen.solver.multilevel.graph import matching
from mcpen.solver.multilevel.refinement import draw
from mcpen.solver.multilevel.region_graph import RegionGraph, suits_multilevel
from mcpen.solver.region import Region
from mcpen.support.progress import Observer


def has_large_region(instance: Instance) -> bool:
    """Tell whether a run on this map may need the multilevel search."""
    return any(suits_multilevel(len(units), districts=2) for units in instance.regions.values())


def _draw() -> None:
    """Call each kernel once, on a map of two units."""
    instance = Instance.of("", [Unit(name, name, "", 1, 0, 0) for name in "ab"], [("a", "b")])
    problem = Region(instance, Rules(2, 2, 1, 1), "", RegionQuota(2, 2)).problem([CUT_EDGES])
    region, random = RegionGraph.of(problem), np.random.default_rng(0)
    matching(region.graph, np.zeros(2, np.int64), 1, random)
    draw(region.graph, region.spec(problem, problem.criteria["ceiling"], Weights(1.0)), 1, random)


MULTILEVEL_KERNELS = KernelSet("multilevel", [CompileStep(_draw, 6)])


def warm_up_multilevel(observer: Observer) -> None:
    """Compile the kernels of the multilevel search."""
    compile_kernels([MULTILEVEL_KERNELS], observer)
