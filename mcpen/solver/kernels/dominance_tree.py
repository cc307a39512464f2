"""Vectors in a k-d tree with bounding boxes, to answer "does any of them beat this one?".

Boxes and leaves hold sketches. These only rule vectors out: the vectors themselves decide.
"""

from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import NONE, Flags, Floats, Ints, Records, record
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.packed_key import (
    LANE,
    at_most,
    fit_lanes,
    guard_bits,
    lane,
    lane_bits,
    lower_lanes,
    sketch_of,
)

LEAF_SIZE = 32
_SCATTER = 2_147_483_647  # A prime, so stepping by it visits every slot once.

NODE = record(
    ("low", "i8"),  # with `high`, a box around all that lies under it; boxes do not shrink
    ("high", "i8"),
    ("cut", "f8"),  # guides insertion only: searches go by the boxes
    ("left", "i4"),  # NONE in a leaf; the right child follows the left
    ("size", "i2"),  # of a leaf
    ("axis", "i2"),
)
ENTRY = record(("sketch", "i8"), ("slot", "i8"))
_TALLY = record(
    ("nodes", "i8"),
    ("free", "i8"),
    ("size", "i8"),
    ("fresh", "i8"),  # insertions left before the lanes are fitted again
    ("lucky", "i8"),  # the leaf that last covered a probe, and so is likely to cover the next
)


class Tree(NamedTuple):
    vectors: Floats
    """One row a slot."""
    alive: Flags
    nodes: Records
    leaves: Records
    """The entries of each leaf."""
    lanes: Records
    bits: int
    guards: int
    stack: Ints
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
        leaves=np.empty((nodes, LEAF_SIZE), ENTRY),
        lanes=np.zeros(width, LANE),
        bits=lane_bits(width),
        guards=guard_bits(width),
        stack=np.empty(nodes, np.int64),
        free=np.arange(given + room - 1, given - 1, -1, dtype=np.int64),
        given=given,
        tally=np.array([(0, room, 0, 0, 0)], _TALLY),
    )
    rebuild(tree)
    return tree


@inlined
def _no_worse(one: Floats, other: Floats) -> bool:
    holds = True
    for axis in range(len(one)):
        holds &= one[axis] <= other[axis]
    return holds


@inlined
def _widen(tree: Tree, at: int, sketch: int) -> None:
    node = tree.nodes[at]
    below = lower_lanes(sketch, node["low"], tree.guards, tree.bits)
    above = lower_lanes(node["high"], sketch, tree.guards, tree.bits)
    node["low"] = (sketch & below) | (node["low"] & ~below)
    node["high"] = (sketch & above) | (node["high"] & ~above)


@inlined
def _new_leaf(tree: Tree) -> int:
    at = int(tree.tally[0]["nodes"])
    tree.tally[0]["nodes"] += 1
    node = tree.nodes[at]
    node["left"], node["size"] = NONE, 0
    node["low"], node["high"] = tree.guards - (tree.guards >> (tree.bits - 1)), 0
    return at


@inlined
def _append(tree: Tree, leaf: int, slot: int, sketch: int) -> None:
    entry = tree.leaves[leaf, tree.nodes[leaf]["size"]]
    entry["slot"], entry["sketch"] = slot, sketch
    tree.nodes[leaf]["size"] += 1
    _widen(tree, leaf, sketch)


@inlined
def _widest_axis(tree: Tree, leaf: int) -> int:
    widest, most = leaf // 2 % len(tree.lanes), 0
    for axis in range(len(tree.lanes)):
        span = lane(tree.nodes[leaf]["high"] - tree.nodes[leaf]["low"], tree.bits, axis)
        if span > most:
            widest, most = axis, span
    return widest


@inner
def _split(tree: Tree, leaf: int) -> None:
    axis, entries = _widest_axis(tree, leaf), tree.leaves[leaf]
    node, left, right = tree.nodes[leaf], _new_leaf(tree), _new_leaf(tree)
    values = tree.vectors[:, axis]
    for at in range(LEAF_SIZE):
        own, rank = values[entries[at]["slot"]], 0
        for other in range(LEAF_SIZE):
            value = values[entries[other]["slot"]]
            rank += (value < own) | ((value == own) & (other < at))
        side = left if rank < LEAF_SIZE // 2 else right
        _append(tree, side, entries[at]["slot"], entries[at]["sketch"])
        if rank == LEAF_SIZE // 2:
            node["cut"] = own
    node["left"], node["axis"], node["size"] = left, axis, 0


@inlined
def _plant(tree: Tree, slot: int) -> None:
    at, sketch = 0, sketch_of(tree.lanes, tree.bits, tree.vectors[slot])
    while tree.nodes[at]["left"] != NONE:
        _widen(tree, at, sketch)
        node = tree.nodes[at]
        at = node["left"] + (tree.vectors[slot, node["axis"]] >= node["cut"])
    _append(tree, at, slot, sketch)
    tree.tally[0]["size"] += 1
    if tree.nodes[at]["size"] == LEAF_SIZE:
        _split(tree, at)


@kernel
def rebuild(tree: Tree) -> None:
    """Build the tree anew from the slots that are alive, in an order that keeps it shallow."""
    tally = tree.tally[0]
    tally["nodes"], tally["size"], tally["lucky"] = 0, 0, 0
    fit_lanes(tree.lanes, tree.bits, tree.vectors, tree.alive)
    _new_leaf(tree)
    for step in range(len(tree.alive)):
        slot = step * _SCATTER % len(tree.alive)
        if tree.alive[slot]:
            _plant(tree, slot)
    tally["fresh"] = 2 * tally["size"] + len(tree.alive) // 50 + LEAF_SIZE


@inner
def insert(tree: Tree, slot: int) -> None:
    tree.alive[slot] = True
    tree.tally[0]["fresh"] -= 1
    if tree.tally[0]["nodes"] + 2 > len(tree.nodes) or tree.tally[0]["fresh"] < 0:
        rebuild(tree)
    else:
        _plant(tree, slot)


@inlined
def _leaf_covers(tree: Tree, leaf: int, probe: Floats, sketch: int) -> bool:
    for at in range(tree.nodes[leaf]["size"]):
        entry = tree.leaves[leaf, at]
        if at_most(entry["sketch"], sketch, tree.guards) and _no_worse(
            tree.vectors[entry["slot"]], probe
        ):
            tree.tally[0]["lucky"] = leaf
            return True
    return False


@inlined
def covers(tree: Tree, probe: Floats) -> bool:
    """Whether some vector is no worse than the probe on every axis."""
    sketch = sketch_of(tree.lanes, tree.bits, probe)
    if _leaf_covers(tree, tree.tally[0]["lucky"], probe, sketch):
        return True
    tree.stack[0], height = 0, 1
    while height:
        height -= 1
        node = tree.stack[height]
        left = tree.nodes[node]["left"]
        if left == NONE:
            if _leaf_covers(tree, node, probe, sketch):
                return True
        else:
            for child in range(left, left + 2):
                tree.stack[height] = child
                height += at_most(tree.nodes[child]["low"], sketch, tree.guards)
    return False


@inlined
def _evict_from_leaf(tree: Tree, leaf: int, winner: Floats, sketch: int) -> None:
    node, tally = tree.nodes[leaf], tree.tally[0]
    for at in range(node["size"] - 1, -1, -1):
        slot = tree.leaves[leaf, at]["slot"]
        if at_most(sketch, tree.leaves[leaf, at]["sketch"], tree.guards) and _no_worse(
            winner, tree.vectors[slot]
        ):
            node["size"] -= 1
            tree.leaves[leaf, at] = tree.leaves[leaf, node["size"]]
            tree.alive[slot] = False
            tally["size"] -= 1
            if slot >= tree.given:
                tree.free[tally["free"]] = slot
                tally["free"] += 1


@inner
def evict(tree: Tree, winner: Floats) -> None:
    """Remove every vector that is nowhere better than `winner`."""
    sketch = sketch_of(tree.lanes, tree.bits, winner)
    tree.stack[0], height = 0, 1
    while height:
        height -= 1
        node = tree.stack[height]
        left = tree.nodes[node]["left"]
        if left == NONE:
            _evict_from_leaf(tree, node, winner, sketch)
        else:
            for child in range(left, left + 2):
                tree.stack[height] = child
                height += at_most(sketch, tree.nodes[child]["high"], tree.guards)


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
