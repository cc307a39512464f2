"""Compiling the kernels before the clock of a run starts."""

import numpy as np

from mcpen.model.criteria import PAPER_CRITERIA
from mcpen.model.instance import Instance, Unit
from mcpen.model.rules import Rules, Share
from mcpen.progress import Observer
from mcpen.solver import grouping
from mcpen.solver.aims import Focus, draw_quest
from mcpen.solver.annealing import with_steps
from mcpen.solver.archive import Archive
from mcpen.solver.budget import Budget
from mcpen.solver.kernels.anneal import anneal, new_tools
from mcpen.solver.kernels.jit import is_compiled, mark_compiled
from mcpen.solver.kernels.partitions import estimate_steps, new_walk
from mcpen.solver.kernels.tree import add_distant
from mcpen.solver.region import Region, score
from mcpen.solver.tasks import Exploration, Listing, start_task


def warm_up(observer: Observer) -> None:
    """Call every kernel once, on a map of two units."""
    if is_compiled():
        return
    observer.stage("Compiling the search for this machine: about a minute, the first time only")
    units = [Unit(name, name, "", 1, 0, 0) for name in "ab"]
    region = Region(Instance.of("", units, [("a", "b")]), Rules(2, 2, 1, 1), "", Share(2, 2))
    labels = grouping.exhaust(region, grouping.search(region, 0, 0, Budget()), steps=1).labels
    problem = with_steps(region.problem(PAPER_CRITERIA), labels, seed=0)
    observer.pulse()
    empty = Archive.empty(problem)
    empty.join([Exploration(problem, empty.vectors, labels[None]).run().plans])
    observer.pulse()
    Listing(problem, empty.vectors, new_walk(problem)).run()
    observer.pulse()
    state, finds = start_task(problem, empty.vectors)
    estimate_steps(problem, state, new_walk(problem), 1, 1.0)
    observer.pulse()
    add_distant(finds.tree, np.empty(0, np.int64), empty.vectors, 0)
    observer.pulse()
    ticks, _ = score(problem, labels[None])
    aim, _ = draw_quest(problem, ticks[0], 1, np.random.default_rng(0), Focus())
    anneal(problem, state, finds, new_tools(problem), aim, labels)
    mark_compiled()
