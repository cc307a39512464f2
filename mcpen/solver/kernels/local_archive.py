"""Where a search puts the plans that it meets."""

from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import CRITERIA_COUNT, Floats, Labels, Problem, State
from mcpen.solver.kernels.criteria import excess
from mcpen.solver.kernels.districts import copy_labels
from mcpen.solver.kernels.dominance_tree import Tree, covers, evict, insert, new_tree
from mcpen.solver.kernels.jit import inlined, inner

_BROKEN_PAIR = 1e9
"""In steps: further off than any plan that keeps every pair."""


class LocalArchive(NamedTuple):
    tree: Tree
    """The vectors known before the search, then those that it found."""
    labels: Labels
    """The plan in each slot from `tree.given` on."""
    probe: Floats
    miss: Labels
    """While no plan meets the bounds, the one that comes nearest."""
    shortfall: Floats
    """One number: how near it comes."""


def new_local_archive(problem: Problem, known: Floats, room: int) -> LocalArchive:
    tree = new_tree(known, np.ones(len(known), np.bool_), room)
    labels = np.empty((room, len(problem.units)), np.int16)
    miss = np.zeros(len(problem.units), np.int16)
    return LocalArchive(tree, labels, np.empty(len(problem.goals)), miss, np.full(1, np.inf))


@inlined
def is_full(local_archive: LocalArchive) -> bool:
    """A search must stop once this holds."""
    return bool(local_archive.tree.tally[0]["free"] == 0)


@inlined
def _meets_bounds(problem: Problem, state: State) -> bool:
    meets = state.tally[0]["broken"] == 0
    for criterion in range(CRITERIA_COUNT):
        bounds, ticks = problem.criteria[criterion], state.ticks[criterion]
        meets &= (bounds["floor"] <= ticks) & (ticks <= bounds["ceiling"])
    return bool(meets)


@inner
def _note_miss(problem: Problem, state: State, local_archive: LocalArchive) -> None:
    shortfall = _BROKEN_PAIR * state.tally[0]["broken"]
    for criterion in range(CRITERIA_COUNT):
        bounds = problem.criteria[criterion]
        under = max(0.0, bounds["floor"] - state.ticks[criterion])
        shortfall += (under + excess(problem, state, criterion, bounds["ceiling"])) / bounds["step"]
    if shortfall < local_archive.shortfall[0]:
        local_archive.shortfall[0] = shortfall
        copy_labels(state, local_archive.miss)


@inner
def _keep(state: State, local_archive: LocalArchive) -> None:
    tree = local_archive.tree
    evict(tree, local_archive.probe)
    tree.tally[0]["free"] -= 1
    slot = tree.free[tree.tally[0]["free"]]
    for axis in range(len(local_archive.probe)):
        tree.vectors[slot, axis] = local_archive.probe[axis]
    copy_labels(state, local_archive.labels[slot - tree.given])
    insert(tree, slot)


@inlined
def offer(problem: Problem, state: State, local_archive: LocalArchive) -> None:
    """Keep the plan, just scored, if it meets the bounds and no known plan is as good."""
    if not _meets_bounds(problem, state):
        if local_archive.tree.tally[0]["size"] == 0:
            _note_miss(problem, state, local_archive)
        return
    for axis in range(len(problem.goals)):
        local_archive.probe[axis] = state.ticks[problem.goals[axis]]
    if not is_full(local_archive) and not covers(local_archive.tree, local_archive.probe):
        _keep(state, local_archive)
