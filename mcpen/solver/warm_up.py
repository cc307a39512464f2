"""Compiling the kernels before the clock of a run starts."""

import numpy as np

from mcpen.model.criteria import PAPER_CRITERIA
from mcpen.model.instance import Instance, Unit
from mcpen.model.rules import RegionQuota, Rules
from mcpen.solver.budget import Budget
from mcpen.solver.kernels.anneal import anneal, new_move_buffers
from mcpen.solver.kernels.completion import OPTION, complete_nations
from mcpen.solver.kernels.dominance_tree import add_distant
from mcpen.solver.kernels.enumeration import estimate_steps, new_enumeration
from mcpen.solver.kernels.jit import is_compiled, mark_compiled
from mcpen.solver.phase1 import grouping
from mcpen.solver.phase2.anneal_setup import RunMix, draw_setup
from mcpen.solver.phase2.annealing import with_steps
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.enumeration import Enumeration
from mcpen.solver.phase2.tasks import Exploration, start_task
from mcpen.solver.region import Region, score
from mcpen.support.progress import Observer


def warm_up(observer: Observer) -> None:
    """Compile the main kernels by calling each once, on a map of two units.

    The kernels of subpackages are left until they are needed.
    """
    if is_compiled():
        return
    observer.stage("Compiling the search for this machine: about a minute, the first time only")
    units = [Unit(name, name, "", 1, 0, 0) for name in "ab"]
    region = Region(Instance.of("", units, [("a", "b")]), Rules(2, 2, 1, 1), "", RegionQuota(2, 2))
    labels = grouping.by_branch_and_bound(
        region, grouping.search(region, 0, 0, Budget()), steps=1
    ).labels
    problem = with_steps(region.problem(PAPER_CRITERIA), labels, seed=0)
    observer.pulse()
    empty = Archive.empty(problem)
    empty.join([Exploration(problem, empty.vectors, labels[None]).run().plans])
    observer.pulse()
    Enumeration(problem, empty.vectors, new_enumeration(problem)).run()
    observer.pulse()
    state, local_archive = start_task(problem, empty.vectors)
    estimate_steps(problem, state, new_enumeration(problem), 1, 1.0)
    observer.pulse()
    add_distant(local_archive.tree, np.empty(0, np.int64), empty.vectors, 0)
    observer.pulse()
    complete_nations(np.zeros(0, OPTION), *np.zeros((2, 1, 1, 1)))
    ticks, _ = score(problem, labels[None])
    params, _ = draw_setup(problem, ticks[0], 1, np.random.default_rng(0), RunMix())
    anneal(problem, state, local_archive, new_move_buffers(problem), params, labels)
    mark_compiled()
