"""Spanning trees of merged districts: a uniform one, and the one that the state has."""

import numpy as np

from mcpen.solver.kernels.jit import inlined, inner
from mcpen.solver.kernels.rng import randint
from mcpen.solver.kernels.sampling.buffers import Forest, Merger, SpaceArrays

_TREE_OVERHEAD = 8
"""The work of a tree, beside that of its units."""


@inlined
def _start_tree(space: SpaceArrays, merger: Merger) -> None:
    """Begin a tree at node 0. That lies on a border between the districts, so walks end early."""
    for node in range(merger.totals[0]["units"]):
        merger.in_tree[node], merger.below[node] = False, space.people[merger.units[node]]
    merger.in_tree[0], merger.parents[0], merger.order[0] = True, 0, 0


@inlined
def _add_up(merger: Merger) -> None:
    for at in range(merger.totals[0]["units"] - 1, 0, -1):
        node = merger.order[at]
        merger.below[merger.parents[node]] += merger.below[node]


@inlined
def _walk_to_tree(chain: Forest, merger: Merger, start: int) -> None:
    """Walk at random until the tree is met. Keeping each node's last exit erases the loops."""
    node = np.uint32(start)
    while not merger.in_tree[node]:
        first = merger.starts[node]
        degree = merger.starts[node + np.uint32(1)] - first
        # Whole numbers, so that the next step waits for no conversion to floating point.
        edge = np.uint32(first + (randint(chain, 2**32) * np.int64(degree) >> 32))
        merger.parents[node] = merger.heads[edge]
        node = merger.heads[edge]


@inner
def draw_tree(space: SpaceArrays, chain: Forest, merger: Merger) -> None:
    """Draw a uniform spanning tree of the merged graph, by Wilson's algorithm."""
    _start_tree(space, merger)
    size, order = 1, merger.order
    for start in range(merger.totals[0]["units"] - 1, 0, -1):
        _walk_to_tree(chain, merger, start)
        node, first = np.uint32(start), size
        while not merger.in_tree[node]:
            merger.in_tree[node], order[size] = True, node
            node = merger.parents[node]
            size += 1
        for at in range((size - first) // 2):
            order[first + at], order[size - 1 - at] = order[size - 1 - at], order[first + at]
    _add_up(merger)
    chain.counters[0]["work"] += size + _TREE_OVERHEAD


@inlined
def _spread_over_area(space: SpaceArrays, merger: Merger, size: int) -> int:
    """Add to the tree the rest of its last node's area. Returns the tree's new size."""
    at = size - 1
    area = space.areas[merger.units[merger.order[at]]]
    while at < size:
        node = merger.order[at]
        for edge in range(merger.starts[node], merger.starts[node + 1]):
            child = merger.heads[edge]
            if not merger.in_tree[child] and space.areas[merger.units[child]] == area:
                merger.in_tree[child], merger.parents[child], merger.order[size] = True, node, child
                size += 1
        at += 1
    return size


@inner
def draw_tree_of_areas(space: SpaceArrays, chain: Forest, merger: Merger) -> None:
    """Draw a spanning tree in which each area is a subtree. Not uniform: only for starts."""
    _start_tree(space, merger)
    size = _spread_over_area(space, merger, 1)
    for start in range(merger.totals[0]["units"] - 1, 0, -1):
        _walk_to_tree(chain, merger, start)
        node, length = np.uint32(start), 0
        while not merger.in_tree[node]:
            merger.path[length], node = node, merger.parents[node]
            length += 1
        for at in range(length - 1, -1, -1):
            if not merger.in_tree[merger.path[at]]:
                merger.in_tree[merger.path[at]], merger.order[size] = True, merger.path[at]
                size = _spread_over_area(space, merger, size + 1)
    _add_up(merger)
    chain.counters[0]["work"] += size + _TREE_OVERHEAD


@inlined
def _is_tree_edge(space: SpaceArrays, chain: Forest, merger: Merger, one: int, other: int) -> bool:
    """Check whether the edge between two units is in the state's forest, or is a link."""
    if chain.labels[one] == chain.labels[other]:
        return bool((chain.parents[one] == other) | (chain.parents[other] == one))
    for link in range(merger.totals[0]["districts"] - 1):
        tail, head = space.tails[merger.links[link]], space.heads[merger.links[link]]
        if (tail == one and head == other) or (tail == other and head == one):
            return True
    return False


@inner
def join_trees(space: SpaceArrays, chain: Forest, merger: Merger) -> None:
    """Make one tree of the merged districts' own trees and the links between them."""
    _start_tree(space, merger)
    size = 1
    for at in range(merger.totals[0]["units"]):
        node = merger.order[at]
        for edge in range(merger.starts[node], merger.starts[node + 1]):
            child = merger.heads[edge]
            if not merger.in_tree[child] and _is_tree_edge(
                space, chain, merger, merger.units[node], merger.units[child]
            ):
                merger.in_tree[child], merger.parents[child], merger.order[size] = True, node, child
                size += 1
    _add_up(merger)
