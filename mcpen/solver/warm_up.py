"""Compiling the main kernels before the clock of a run starts, by calling each on a tiny map."""

import numpy as np

from mcpen.model.criteria import PAPER_CRITERIA
from mcpen.model.instance import Instance, Unit
from mcpen.model.rules import RegionQuota, Rules
from mcpen.solver.budget import Budget
from mcpen.solver.compiling import CompileStep, KernelSet, compile_kernels
from mcpen.solver.kernels.anneal import anneal, new_move_buffers
from mcpen.solver.kernels.arrays import CRITERIA_COUNT, Labels, Problem, new_state
from mcpen.solver.kernels.completion import OPTION, complete_nations
from mcpen.solver.kernels.dominance_tree import add_distant, add_preloaded
from mcpen.solver.kernels.enumeration import estimate_steps, new_enumeration
from mcpen.solver.phase1 import grouping
from mcpen.solver.phase2.anneal_setup import RunMix, draw_setup
from mcpen.solver.phase2.annealing import with_steps
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.enumeration import Enumeration
from mcpen.solver.phase2.tasks import evaluate_one, start_task
from mcpen.solver.region import Region, score
from mcpen.support.progress import Observer


def _region() -> Region:
    units = [Unit(name, name, "", 1, 0, 0) for name in "ab"]
    return Region(Instance.of("", units, [("a", "b")]), Rules(2, 2, 1, 1), "", RegionQuota(2, 2))


def _problem() -> Problem:
    return _region().problem(PAPER_CRITERIA)


def _labels() -> Labels:
    return np.arange(2, dtype=np.int16)


def _group() -> None:
    region = _region()
    grouping.by_branch_and_bound(region, grouping.search(region, 0, 0, Budget()), steps=1)


def _walk() -> None:
    with_steps(_problem(), _labels(), seed=0)
    score(_problem(), _labels()[None])


def _explore() -> None:
    evaluate_one(_problem(), _labels())


def _anneal() -> None:
    problem = _problem()
    problem.criteria["step"] = 1
    state, local_archive = start_task(problem, Archive.empty(problem).vectors)
    params, _ = draw_setup(problem, np.ones(CRITERIA_COUNT), 1, np.random.default_rng(0), RunMix())
    anneal(problem, state, local_archive, new_move_buffers(problem), params, _labels())


def _enumerate() -> None:
    problem = _problem()
    estimate_steps(problem, new_state(problem), new_enumeration(problem), 1, 1.0)
    Enumeration(problem, Archive.empty(problem).vectors, new_enumeration(problem)).run()


def _join_and_thin() -> None:
    problem = _problem()
    _, local_archive = start_task(problem, known := Archive.empty(problem).vectors)
    add_preloaded(local_archive.tree, 0)
    add_distant(local_archive.tree, np.empty(0, np.int64), known, 0)
    complete_nations(np.zeros(0, OPTION), *np.zeros((2, 1, 1, 1)))


MAIN_KERNELS = KernelSet(
    "",
    [
        CompileStep(_explore, 9),
        CompileStep(_anneal, 8),
        CompileStep(_enumerate, 5),
        CompileStep(_group, 2),
        CompileStep(_walk, 2),
        CompileStep(_join_and_thin, 1),
    ],
)


def warm_up(observer: Observer) -> None:
    """Compile the main kernels. Those of subpackages are left until they are needed."""
    compile_kernels([MAIN_KERNELS], observer)
