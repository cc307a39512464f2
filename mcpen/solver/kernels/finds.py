"""Where a search puts the plans that it meets."""

from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.criteria import excess
from mcpen.solver.kernels.districts import copy_labels
from mcpen.solver.kernels.jit import inlined, inner
from mcpen.solver.kernels.layout import CRITERIA_COUNT, Floats, Labels, Problem, State
from mcpen.solver.kernels.tree import Tree, covers, evict, insert, new_tree

_BROKEN_PAIR = 1e9
"""In steps: further off than any plan that keeps every pair."""


class Finds(NamedTuple):
    tree: Tree
    """The vectors known before the search, then those that it found."""
    labels: Labels
    """The plan in each slot from `tree.given` on."""
    probe: Floats
    miss: Labels
    """While no plan meets the bounds, the one that comes nearest."""
    shortfall: Floats
    """One number: how near it comes."""


def new_finds(problem: Problem, known: Floats, room: int) -> Finds:
    tree = new_tree(known, np.ones(len(known), np.bool_), room)
    labels = np.empty((room, len(problem.units)), np.int16)
    miss = np.zeros(len(problem.units), np.int16)
    return Finds(tree, labels, np.empty(len(problem.goals)), miss, np.full(1, np.inf))


@inlined
def is_full(finds: Finds) -> bool:
    """A search must stop once this holds."""
    return bool(finds.tree.tally[0]["free"] == 0)


@inlined
def _meets_bounds(problem: Problem, state: State) -> bool:
    meets = state.tally[0]["broken"] == 0
    for criterion in range(CRITERIA_COUNT):
        bounds, ticks = problem.criteria[criterion], state.ticks[criterion]
        meets &= (bounds["floor"] <= ticks) & (ticks <= bounds["ceiling"])
    return bool(meets)


@inner
def _note_miss(problem: Problem, state: State, finds: Finds) -> None:
    shortfall = _BROKEN_PAIR * state.tally[0]["broken"]
    for criterion in range(CRITERIA_COUNT):
        bounds = problem.criteria[criterion]
        under = max(0.0, bounds["floor"] - state.ticks[criterion])
        shortfall += (under + excess(problem, state, criterion, bounds["ceiling"])) / bounds["step"]
    if shortfall < finds.shortfall[0]:
        finds.shortfall[0] = shortfall
        copy_labels(state, finds.miss)


@inner
def _keep(state: State, finds: Finds) -> None:
    tree = finds.tree
    evict(tree, finds.probe)
    tree.tally[0]["free"] -= 1
    slot = tree.free[tree.tally[0]["free"]]
    for axis in range(len(finds.probe)):
        tree.vectors[slot, axis] = finds.probe[axis]
    copy_labels(state, finds.labels[slot - tree.given])
    insert(tree, slot)


@inlined
def offer(problem: Problem, state: State, finds: Finds) -> None:
    """Keep the plan, just scored, if it meets the bounds and no known plan is as good."""
    if not _meets_bounds(problem, state):
        if finds.tree.tally[0]["size"] == 0:
            _note_miss(problem, state, finds)
        return
    for axis in range(len(problem.goals)):
        finds.probe[axis] = state.ticks[problem.goals[axis]]
    if not is_full(finds) and not covers(finds.tree, finds.probe):
        _keep(state, finds)
