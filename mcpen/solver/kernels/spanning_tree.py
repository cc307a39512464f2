"""Random spanning trees of two neighbouring districts, for ReCom to cut.

A tree is an array of nodes, each after its parent. While it grows, its frontier follows its nodes.
"""

import numpy as np

from mcpen.solver.kernels.arrays import Problem, Records, State, record
from mcpen.solver.kernels.districts import borders_of, new_visit, unit_across
from mcpen.solver.kernels.jit import inlined, inner
from mcpen.solver.kernels.masks import first_unit, has_masks, unit_count, unit_mask
from mcpen.solver.kernels.rng import randint

TREE_NODE = record(
    ("unit", "i4"),
    ("parent", "i4"),
    ("people", "i8"),  # in its subtree
    ("inside", "?"),  # whether it is in the subtree that is cut off
)
_CHILDREN = 4
"""So many children are written whether or not a node has them, which spares a branch."""


def new_tree_nodes(problem: Problem) -> Records:
    """Allocate a tree, and beyond it a list of the units that wait for their subdivision's turn."""
    return np.zeros(2 * len(problem.units) + _CHILDREN, TREE_NODE)


@inlined
def _draw_node(problem: Problem, state: State, nodes: Records, grown: int, size: int) -> int:
    """Make a random unit of the frontier the tree's next node, and return that unit."""
    node, drawn = nodes[grown], nodes[grown + randint(state, size - grown)]
    unit, parent = drawn["unit"], drawn["parent"]
    drawn["unit"], drawn["parent"] = node["unit"], node["parent"]
    node["unit"], node["parent"], node["inside"] = unit, parent, False
    node["people"] = problem.units[unit]["people"]
    return int(unit)


@inlined
def _grow_by_masks(problem: Problem, state: State, nodes: Records, unseen: int) -> int:
    """Grow the same tree as `_grow_by_borders`, over the units of `unseen`."""
    total, size = unit_count(unseen) + 1, 1
    for grown in range(total):
        children = state.neighbours[_draw_node(problem, state, nodes, grown, size)] & unseen
        at, size, unseen = size, size + unit_count(children), unseen ^ children
        while True:
            for step in range(_CHILDREN):
                nodes[at + step]["unit"], nodes[at + step]["parent"] = first_unit(children), grown
                children &= children - 1
            if not children:
                break
            at += _CHILDREN
    return total


@inlined
def _grow_by_borders(problem: Problem, state: State, nodes: Records, one: int, other: int) -> int:
    """Grow the tree from its root, in a region of any size."""
    visit, grown, size = new_visit(state), 0, 1
    state.membership[nodes[0]["unit"]]["visit"] = visit
    while grown < size:
        for border in borders_of(problem, _draw_node(problem, state, nodes, grown, size)):
            neighbour = unit_across(problem, border)
            member = state.membership[neighbour]
            merged = (member["district"] == one) | (member["district"] == other)
            nodes[size]["unit"], nodes[size]["parent"] = neighbour, grown
            size += merged & (member["visit"] != visit)
            member["visit"] = visit
        grown += 1
    return size


@inlined
def grow_tree(
    problem: Problem, state: State, nodes: Records, root: int, one: int, other: int
) -> int:
    """Span both districts, each time from a random unit of the frontier. Returns their size."""
    nodes[0]["unit"], nodes[0]["parent"] = root, 0
    if has_masks(state):
        merged = state.districts[one]["mask"] | state.districts[other]["mask"]
        return _grow_by_masks(problem, state, nodes, merged ^ unit_mask(root))
    return _grow_by_borders(problem, state, nodes, one, other)


@inlined
def share_subdivision(problem: Problem, unit: int, other: int) -> bool:
    """Check whether two units lie in the same subdivision."""
    return bool(problem.attributes[unit]["subdivision"] == problem.attributes[other]["subdivision"])


@inner
def grow_tree_by_subdivisions(
    problem: Problem, state: State, nodes: Records, root: int, one: int, other: int
) -> int:
    """Span both districts, finishing each piece of a subdivision before entering the next.

    Each piece is then a connected part of the tree, so a cut splits at most one.
    """
    waits, seen, waiting = new_visit(state), new_visit(state), nodes[len(problem.units) :]
    waiting[0]["unit"], waiting[0]["parent"] = root, 0
    grown, size, count = 0, 0, 1
    while grown < size or count:
        if grown == size:
            drawn, count = randint(state, count), count - 1
            member = state.membership[waiting[drawn]["unit"]]
            if member["visit"] != seen:
                nodes[size], member["visit"], size = waiting[drawn], seen, size + 1
            waiting[drawn] = waiting[count]
            continue
        unit = _draw_node(problem, state, nodes, grown, size)
        for border in borders_of(problem, unit):
            neighbour = unit_across(problem, border)
            member = state.membership[neighbour]
            if member["visit"] == seen or member["district"] not in (one, other):
                continue
            if share_subdivision(problem, unit, neighbour):
                nodes[size]["unit"], nodes[size]["parent"] = neighbour, grown
                member["visit"], size = seen, size + 1
            elif member["visit"] != waits:
                waiting[count]["unit"], waiting[count]["parent"] = neighbour, grown
                member["visit"], count = waits, count + 1
        grown += 1
    return size
