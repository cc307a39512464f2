"""The archive that one task fills, with the paper's *add* operation."""

from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import CRITERIA_COUNT, Floats, Labels, Problem, State
from mcpen.solver.kernels.criteria import excess
from mcpen.solver.kernels.districts import copy_labels
from mcpen.solver.kernels.dominance_tree import (
    DominanceTree,
    insert,
    new_tree,
    remove_dominated,
    weakly_dominates,
)
from mcpen.solver.kernels.jit import inlined, inner

_BROKEN_PAIR = 1e9
"""In steps: further off than any plan that keeps every pair."""


class LocalArchive(NamedTuple):
    """The plans that a task has found and that no known plan dominates."""

    tree: DominanceTree
    """The vectors known before the search, then those that it found."""
    labels: Labels
    """The plan in each slot from `tree.preloaded` on."""
    candidate: Floats
    """Scratch space for the vector of the plan being added."""
    miss: Labels
    """While no plan meets the bounds, the one that comes nearest."""
    shortfall: Floats
    """One number: how far `miss` is from the bounds, in steps."""


def new_local_archive(problem: Problem, known: Floats, capacity: int) -> LocalArchive:
    """Allocate an archive for `capacity` plans, which must beat the `known` vectors."""
    tree = new_tree(known, np.ones(len(known), np.bool_), capacity)
    labels = np.empty((capacity, len(problem.units)), np.int16)
    miss = np.zeros(len(problem.units), np.int16)
    return LocalArchive(tree, labels, np.empty(len(problem.goals)), miss, np.full(1, np.inf))


@inlined
def is_full(local_archive: LocalArchive) -> bool:
    """Check whether no slot is free. A search must then stop."""
    return bool(local_archive.tree.counters[0]["free"] == 0)


@inlined
def _meets_bounds(problem: Problem, state: State) -> bool:
    meets = state.counters[0]["broken_pairs"] == 0
    for criterion in range(CRITERIA_COUNT):
        bounds, ticks = problem.criteria[criterion], state.ticks[criterion]
        meets &= (bounds["floor"] <= ticks) & (ticks <= bounds["ceiling"])
    return bool(meets)


@inner
def _record_miss(problem: Problem, state: State, local_archive: LocalArchive) -> None:
    """Remember the plan if it is the nearest to the bounds so far."""
    shortfall = _BROKEN_PAIR * state.counters[0]["broken_pairs"]
    for criterion in range(CRITERIA_COUNT):
        bounds = problem.criteria[criterion]
        under = max(0.0, bounds["floor"] - state.ticks[criterion])
        shortfall += (under + excess(problem, state, criterion, bounds["ceiling"])) / bounds["step"]
    if shortfall < local_archive.shortfall[0]:
        local_archive.shortfall[0] = shortfall
        copy_labels(state, local_archive.miss)


@inner
def _store(state: State, local_archive: LocalArchive) -> None:
    """Store the candidate in a free slot, in place of all that it dominates."""
    tree = local_archive.tree
    remove_dominated(tree, local_archive.candidate)
    tree.counters[0]["free"] -= 1
    slot = tree.free[tree.counters[0]["free"]]
    for axis in range(len(local_archive.candidate)):
        tree.vectors[slot, axis] = local_archive.candidate[axis]
    copy_labels(state, local_archive.labels[slot - tree.preloaded])
    insert(tree, slot)


@inlined
def add_plan(problem: Problem, state: State, local_archive: LocalArchive) -> None:
    """Add the plan just scored, if it meets the bounds and no known plan is as good."""
    tree, candidate = local_archive.tree, local_archive.candidate
    if not _meets_bounds(problem, state):
        if tree.counters[0]["size"] == 0:
            _record_miss(problem, state, local_archive)
        return
    for axis in range(len(problem.goals)):
        candidate[axis] = state.ticks[problem.goals[axis]]
    if not is_full(local_archive) and not weakly_dominates(tree, candidate):
        _store(state, local_archive)
