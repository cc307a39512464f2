"""Vectors in a k-d tree with bounding boxes, to answer "does any of them beat this one?"."""

import math
from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.layout import NONE, Flags, Floats, Ints, Records, record

LEAF_SIZE = 16
_SCATTER = 2_147_483_647  # A prime, so stepping by it visits every slot once.

NODE = record(
    ("left", "i8"),  # NONE in a leaf; the right child follows the left
    ("size", "i8"),  # of a leaf
    ("axis", "i8"),
    ("cut", "f8"),  # guides insertion only: searches go by the boxes
)
_TALLY = record(("nodes", "i8"), ("free", "i8"), ("size", "i8"))


class Tree(NamedTuple):
    vectors: Floats
    """One row a slot."""
    alive: Flags
    nodes: Records
    low: Floats
    """With `high`, a box around all that lies under a node. Boxes do not shrink."""
    high: Floats
    leaves: Ints
    """The slots in each leaf."""
    stack: Ints
    witness: Floats
    """The vector that last covered a probe, and so is likely to cover the next."""
    free: Ints
    """A stack of the slots from `given` on that hold nothing."""
    given: int
    tally: Records


def new_tree(vectors: Floats, planted: Flags, room: int = 0) -> Tree:
    """A tree of the `planted` vectors. All of them get a slot, and there is room for more."""
    given, width = vectors.shape
    # Leaves are born half full, so a fresh tree needs at most half of these nodes.
    nodes = 8 * (given + room) // LEAF_SIZE + 8
    tree = Tree(
        vectors=np.concatenate([vectors, np.empty((room, width))]),
        alive=np.concatenate([planted, np.zeros(room, np.bool_)]),
        nodes=np.zeros(nodes, NODE),
        low=np.empty((nodes, width)),
        high=np.empty((nodes, width)),
        leaves=np.empty((nodes, LEAF_SIZE), np.int64),
        stack=np.empty(nodes, np.int64),
        witness=np.full(width, np.inf),
        free=np.arange(given + room - 1, given - 1, -1, dtype=np.int64),
        given=given,
        tally=np.array([(0, room, 0)], _TALLY),
    )
    replant(tree)
    return tree


@inlined
def _no_worse(one: Floats, other: Floats) -> bool:
    holds = True
    for axis in range(len(one)):
        holds &= one[axis] <= other[axis]
    return holds


@inlined
def _widen(tree: Tree, node: int, slot: int) -> None:
    for axis in range(tree.vectors.shape[1]):
        tree.low[node, axis] = min(tree.low[node, axis], tree.vectors[slot, axis])
        tree.high[node, axis] = max(tree.high[node, axis], tree.vectors[slot, axis])


@inlined
def _new_leaf(tree: Tree) -> int:
    node = int(tree.tally[0]["nodes"])
    tree.tally[0]["nodes"] += 1
    tree.nodes[node]["left"], tree.nodes[node]["size"] = NONE, 0
    for axis in range(tree.vectors.shape[1]):
        tree.low[node, axis], tree.high[node, axis] = math.inf, -math.inf
    return node


@inlined
def _append(tree: Tree, leaf: int, slot: int) -> None:
    tree.leaves[leaf, tree.nodes[leaf]["size"]] = slot
    tree.nodes[leaf]["size"] += 1
    _widen(tree, leaf, slot)


@inlined
def _widest_axis(tree: Tree, node: int) -> int:
    """The axis along which the node's box is longest, as a share of the whole tree's."""
    widest, most = 0, 0.0
    for axis in range(tree.vectors.shape[1]):
        whole = tree.high[0, axis] - tree.low[0, axis]
        if tree.high[node, axis] - tree.low[node, axis] > most * whole:
            widest, most = axis, (tree.high[node, axis] - tree.low[node, axis]) / whole
    return widest


@inner
def _split(tree: Tree, leaf: int) -> None:
    axis, slots = _widest_axis(tree, leaf), tree.leaves[leaf]
    for end in range(1, LEAF_SIZE):
        at = end
        while at and tree.vectors[slots[at], axis] < tree.vectors[slots[at - 1], axis]:
            slots[at], slots[at - 1] = slots[at - 1], slots[at]
            at -= 1
    left, right = _new_leaf(tree), _new_leaf(tree)
    for at in range(LEAF_SIZE):
        _append(tree, left if at < LEAF_SIZE // 2 else right, slots[at])
    node = tree.nodes[leaf]
    node["left"], node["axis"], node["cut"] = left, axis, tree.low[right, axis]


@inner
def _plant(tree: Tree, slot: int) -> None:
    at = 0
    while tree.nodes[at]["left"] != NONE:
        _widen(tree, at, slot)
        node = tree.nodes[at]
        at = node["left"] + (tree.vectors[slot, node["axis"]] >= node["cut"])
    _append(tree, at, slot)
    tree.tally[0]["size"] += 1
    if tree.nodes[at]["size"] == LEAF_SIZE:
        _split(tree, at)


@kernel
def replant(tree: Tree) -> None:
    """Build the tree anew from the slots that are alive, in an order that keeps it shallow."""
    tree.tally[0]["nodes"], tree.tally[0]["size"] = 0, 0
    _new_leaf(tree)
    for step in range(len(tree.alive)):
        slot = step * _SCATTER % len(tree.alive)
        if tree.alive[slot]:
            _plant(tree, slot)


@inner
def insert(tree: Tree, slot: int) -> None:
    tree.alive[slot] = True
    if tree.tally[0]["nodes"] + 2 > len(tree.nodes):
        replant(tree)
    else:
        _plant(tree, slot)


@inlined
def _leaf_covers(tree: Tree, leaf: int, probe: Floats) -> bool:
    for at in range(tree.nodes[leaf]["size"]):
        vector = tree.vectors[tree.leaves[leaf, at]]
        if _no_worse(vector, probe):
            for axis in range(len(vector)):
                tree.witness[axis] = vector[axis]
            return True
    return False


@inlined
def covers(tree: Tree, probe: Floats) -> bool:
    """Whether some vector is no worse than the probe on every axis."""
    if _no_worse(tree.witness, probe):
        return True
    tree.stack[0], height = 0, 1
    while height:
        height -= 1
        node = tree.stack[height]
        left = tree.nodes[node]["left"]
        if left == NONE:
            if _leaf_covers(tree, node, probe):
                return True
        else:
            for child in range(left, left + 2):
                tree.stack[height] = child
                height += _no_worse(tree.low[child], probe)
    return False


@inlined
def _evict_from_leaf(tree: Tree, leaf: int, winner: Floats) -> None:
    kept, tally = 0, tree.tally[0]
    for at in range(tree.nodes[leaf]["size"]):
        slot = tree.leaves[leaf, at]
        if not _no_worse(winner, tree.vectors[slot]):
            tree.leaves[leaf, kept] = slot
            kept += 1
            continue
        tree.alive[slot] = False
        tally["size"] -= 1
        if slot >= tree.given:
            tree.free[tally["free"]] = slot
            tally["free"] += 1
    tree.nodes[leaf]["size"] = kept


@inner
def evict(tree: Tree, winner: Floats) -> None:
    """Remove every vector that is nowhere better than `winner`."""
    tree.stack[0], height = 0, 1
    while height:
        height -= 1
        node = tree.stack[height]
        left = tree.nodes[node]["left"]
        if left == NONE:
            _evict_from_leaf(tree, node, winner)
        else:
            for child in range(left, left + 2):
                tree.stack[height] = child
                height += _no_worse(winner, tree.high[child])


@kernel
def add_slots(tree: Tree, start: int) -> None:
    """The paper's *add*, for each given slot from `start` on. Of equal vectors the first stays."""
    for slot in range(start, tree.given):
        if not covers(tree, tree.vectors[slot]):
            evict(tree, tree.vectors[slot])
            insert(tree, slot)


@kernel
def add_distant(tree: Tree, slots: Ints, probes: Floats, limit: int) -> None:
    """Insert, until the tree holds `limit`, each of these slots whose probe nothing covers."""
    for at in range(len(slots)):
        if tree.tally[0]["size"] < limit and not covers(tree, probes[at]):
            insert(tree, slots[at])
