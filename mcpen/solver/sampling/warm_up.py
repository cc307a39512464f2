"""Compiling the kernels of the ensemble, by calling each once on a map of two units."""

from fractions import Fraction

import numpy as np

from mcpen.model.ensemble import StateSpace
from mcpen.model.instance import Instance, Unit
from mcpen.model.rules import RegionQuota, Rules
from mcpen.model.subproblem import Subproblem
from mcpen.solver.compiling import CompileStep, KernelSet
from mcpen.solver.sampling.chain_task import ChainTask, new_replicas
from mcpen.solver.sampling.compiled_space import CompiledSpace
from mcpen.solver.sampling.enumeration import ListingLimits, list_regions, weigh_states
from mcpen.solver.sampling.ladder import ladder_of
from mcpen.solver.sampling.starts import find_starts, random_plan
from mcpen.solver.workers.local import local_workers
from mcpen.support.progress import Observer


def _two_units() -> StateSpace:
    instance = Instance.of("", [Unit(name, name, "", 1, 0, 0) for name in "ab"], [("a", "b")])
    return StateSpace(Subproblem(instance, Rules(2, 2, 1, 1), "", RegionQuota(2, 2)), Fraction(1))


def _list_and_start() -> None:
    states, observer = _two_units(), Observer()
    compiled = CompiledSpace.of(states)
    with local_workers(1) as runner:
        for found in filter(None, list_regions([compiled], ListingLimits(9, 99), runner, observer)):
            weigh_states("", found, runner, observer)
        find_starts(states, compiled, 1, np.random.default_rng(0), runner, observer)


def _draw() -> None:
    states = _two_units()
    compiled = CompiledSpace.of(states)
    replicas = new_replicas(random_plan(compiled, np.random.default_rng(0)), [0])
    ChainTask(compiled, ladder_of(states, [1]), replicas, draws=1, sweeps=1).run()


SAMPLING_KERNELS = KernelSet("sampling", [CompileStep(_list_and_start, 9), CompileStep(_draw, 8)])
