"""Vectors in a k-d tree with bounding boxes, to answer "does any of them dominate this one?".

Boxes and leaves hold packed keys. Where two keys tie on an axis, the vectors themselves decide.
"""

from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import NONE, Flags, Floats, Ints, Records, record
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.masks import hash_slot
from mcpen.solver.kernels.packed_key import (
    BIT_FIELD,
    at_most,
    below,
    bit_field,
    bits_per_field,
    cell_bits,
    fit_bit_fields,
    guard_bits,
    lower_fields,
    packed_key,
)

LEAF_SIZE = 32
_HINT_BITS = 12
_STRIDE = 2_147_483_647  # A prime, so stepping by it visits every slot once.

NODE = record(
    ("low", "i8"),  # with `high`, a box around all that lies under it; boxes do not shrink
    ("high", "i8"),
    ("cut", "f8"),  # guides insertion only: searches go by the boxes
    ("left", "i4"),  # NONE in a leaf; the right child follows the left
    ("size", "i2"),  # of a leaf
    ("axis", "i2"),
)
ENTRY = record(("key", "i8"), ("slot", "i8"))
_TREE_COUNTERS = record(
    ("nodes", "i8"),
    ("free", "i8"),
    ("size", "i8"),
    ("until_rebuild", "i8"),  # insertions left before the bit fields are fitted again
    ("last_hit", "i8"),  # the leaf that dominated the last candidate, and so may well the next
)


class DominanceTree(NamedTuple):
    """A set of vectors, each in a numbered slot, indexed for dominance queries."""

    vectors: Floats
    """One row a slot."""
    alive: Flags
    """Whether each slot is in the tree."""
    nodes: Records
    leaves: Records
    """The entries of each leaf."""
    bit_fields: Records
    bits: int
    """The width of each bit field."""
    guards: int
    """A mask of each bit field's top bit."""
    cells: int
    """A mask of the leading bits of each field, which place a key in a coarse grid."""
    hints: Records
    """By a hash of a cell, the entry that last dominated a candidate there.

    It may have been removed since, but only by a vector that dominates all that it did.
    """
    stack: Ints
    """Scratch space for searches."""
    free: Ints
    """A stack of the slots from `preloaded` on that hold nothing."""
    preloaded: int
    """How many slots were filled by `new_tree`. They are never reused."""
    counters: Records


def new_tree(vectors: Floats, alive: Flags, capacity: int = 0) -> DominanceTree:
    """Build a tree of the `alive` vectors. All get a slot, and `capacity` more slots are free."""
    preloaded, width = vectors.shape
    # Leaves are born half full, so a fresh tree needs at most half of these nodes.
    nodes = 8 * (preloaded + capacity) // LEAF_SIZE + 8
    tree = DominanceTree(
        vectors=np.concatenate([vectors, np.empty((capacity, width))]),
        alive=np.concatenate([alive, np.zeros(capacity, np.bool_)]),
        nodes=np.zeros(nodes, NODE),
        leaves=np.empty((nodes, LEAF_SIZE), ENTRY),
        bit_fields=np.zeros(width, BIT_FIELD),
        bits=bits_per_field(width),
        guards=guard_bits(width),
        cells=cell_bits(width),
        hints=np.empty(2**_HINT_BITS, ENTRY),
        stack=np.empty(nodes, np.int64),
        free=np.arange(preloaded + capacity - 1, preloaded - 1, -1, dtype=np.int64),
        preloaded=preloaded,
        counters=np.array([(0, capacity, 0, 0, 0)], _TREE_COUNTERS),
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
def _widen(tree: DominanceTree, at: int, key: int) -> None:
    """Grow a node's box to hold a key."""
    node = tree.nodes[at]
    lower = lower_fields(key, node["low"], tree.guards, tree.bits)
    higher = lower_fields(node["high"], key, tree.guards, tree.bits)
    node["low"] = (key & lower) | (node["low"] & ~lower)
    node["high"] = (key & higher) | (node["high"] & ~higher)


@inlined
def _new_leaf(tree: DominanceTree) -> int:
    at = int(tree.counters[0]["nodes"])
    tree.counters[0]["nodes"] += 1
    node = tree.nodes[at]
    node["left"], node["size"] = NONE, 0
    node["low"], node["high"] = tree.guards - (tree.guards >> (tree.bits - 1)), 0
    return at


@inlined
def _append(tree: DominanceTree, leaf: int, slot: int, key: int) -> None:
    entry = tree.leaves[leaf, tree.nodes[leaf]["size"]]
    entry["slot"], entry["key"] = slot, key
    tree.nodes[leaf]["size"] += 1
    _widen(tree, leaf, key)


@inlined
def _widest_axis(tree: DominanceTree, leaf: int) -> int:
    widest, widest_span = leaf // 2 % len(tree.bit_fields), 0
    for axis in range(len(tree.bit_fields)):
        span = bit_field(tree.nodes[leaf]["high"] - tree.nodes[leaf]["low"], tree.bits, axis)
        if span > widest_span:
            widest, widest_span = axis, span
    return widest


@inner
def _split(tree: DominanceTree, leaf: int) -> None:
    """Split a full leaf at the median of its widest axis."""
    axis, entries = _widest_axis(tree, leaf), tree.leaves[leaf]
    node, left, right = tree.nodes[leaf], _new_leaf(tree), _new_leaf(tree)
    values = tree.vectors[:, axis]
    for at in range(LEAF_SIZE):
        pivot, rank = values[entries[at]["slot"]], 0
        for other in range(LEAF_SIZE):
            value = values[entries[other]["slot"]]
            rank += (value < pivot) | ((value == pivot) & (other < at))
        side = left if rank < LEAF_SIZE // 2 else right
        _append(tree, side, entries[at]["slot"], entries[at]["key"])
        if rank == LEAF_SIZE // 2:
            node["cut"] = pivot
    node["left"], node["axis"], node["size"] = left, axis, 0


@inlined
def _insert_entry(tree: DominanceTree, slot: int) -> None:
    """Put a slot in the leaf that its vector leads to, widening the boxes on the way."""
    at, key = 0, packed_key(tree.bit_fields, tree.bits, tree.vectors[slot])
    while tree.nodes[at]["left"] != NONE:
        _widen(tree, at, key)
        node = tree.nodes[at]
        at = node["left"] + (tree.vectors[slot, node["axis"]] >= node["cut"])
    _append(tree, at, slot, key)
    tree.counters[0]["size"] += 1
    if tree.nodes[at]["size"] == LEAF_SIZE:
        _split(tree, at)


@kernel
def rebuild(tree: DominanceTree) -> None:
    """Build the tree anew from the slots that are alive, in an order that keeps it shallow."""
    counters = tree.counters[0]
    counters["nodes"], counters["size"], counters["last_hit"] = 0, 0, 0
    fit_bit_fields(tree.bit_fields, tree.bits, tree.vectors, tree.alive)
    for hint in tree.hints:
        hint["slot"] = NONE
    _new_leaf(tree)
    for step in range(len(tree.alive)):
        slot = step * _STRIDE % len(tree.alive)
        if tree.alive[slot]:
            _insert_entry(tree, slot)
    counters["until_rebuild"] = 2 * counters["size"] + len(tree.alive) // 50 + LEAF_SIZE


@inner
def insert(tree: DominanceTree, slot: int) -> None:
    """Insert a slot whatever it dominates, and rebuild the tree if that is due."""
    tree.alive[slot] = True
    tree.counters[0]["until_rebuild"] -= 1
    if tree.counters[0]["nodes"] + 2 > len(tree.nodes) or tree.counters[0]["until_rebuild"] < 0:
        rebuild(tree)
    else:
        _insert_entry(tree, slot)


@inlined
def _entry_dominates(tree: DominanceTree, entry: np.void, candidate: Floats, key: int) -> bool:
    return at_most(entry["key"], key, tree.guards) and (
        below(entry["key"], key, tree.guards, tree.bits)
        or _no_worse(tree.vectors[entry["slot"]], candidate)
    )


@inlined
def _leaf_dominates(tree: DominanceTree, leaf: int, candidate: Floats, key: int) -> bool:
    for at in range(tree.nodes[leaf]["size"]):
        if _entry_dominates(tree, tree.leaves[leaf, at], candidate, key):
            tree.counters[0]["last_hit"] = leaf
            tree.hints[hash_slot(key & tree.cells, _HINT_BITS)] = tree.leaves[leaf, at]
            return True
    return False


@inlined
def weakly_dominates(tree: DominanceTree, candidate: Floats) -> bool:
    """Check whether some vector is no worse than the candidate on every axis."""
    key = packed_key(tree.bit_fields, tree.bits, candidate)
    hint = tree.hints[hash_slot(key & tree.cells, _HINT_BITS)]
    if hint["slot"] != NONE and _entry_dominates(tree, hint, candidate, key):
        return True
    if _leaf_dominates(tree, tree.counters[0]["last_hit"], candidate, key):
        return True
    tree.stack[0], pending = 0, 1
    while pending:
        pending -= 1
        node = tree.stack[pending]
        left = tree.nodes[node]["left"]
        if left == NONE:
            if _leaf_dominates(tree, node, candidate, key):
                return True
        else:
            for child in range(left, left + 2):
                tree.stack[pending] = child
                pending += at_most(tree.nodes[child]["low"], key, tree.guards)
    return False


@inlined
def _remove_from_leaf(tree: DominanceTree, leaf: int, vector: Floats, key: int) -> None:
    node, counters = tree.nodes[leaf], tree.counters[0]
    for at in range(node["size"] - 1, -1, -1):
        slot = tree.leaves[leaf, at]["slot"]
        if at_most(key, tree.leaves[leaf, at]["key"], tree.guards) and _no_worse(
            vector, tree.vectors[slot]
        ):
            node["size"] -= 1
            tree.leaves[leaf, at] = tree.leaves[leaf, node["size"]]
            tree.alive[slot] = False
            counters["size"] -= 1
            if slot >= tree.preloaded:
                tree.free[counters["free"]] = slot
                counters["free"] += 1


@inner
def remove_dominated(tree: DominanceTree, vector: Floats) -> None:
    """Remove every vector that is nowhere better than this one."""
    key = packed_key(tree.bit_fields, tree.bits, vector)
    tree.stack[0], pending = 0, 1
    while pending:
        pending -= 1
        node = tree.stack[pending]
        left = tree.nodes[node]["left"]
        if left == NONE:
            _remove_from_leaf(tree, node, vector, key)
        else:
            for child in range(left, left + 2):
                tree.stack[pending] = child
                pending += at_most(key, tree.nodes[child]["high"], tree.guards)


@kernel
def add_preloaded(tree: DominanceTree, start: int) -> None:
    """Apply the paper's *add* to each preloaded slot from `start` on.

    Of equal vectors, the first stays.
    """
    for slot in range(start, tree.preloaded):
        if not weakly_dominates(tree, tree.vectors[slot]):
            remove_dominated(tree, tree.vectors[slot])
            insert(tree, slot)


@kernel
def add_distant(tree: DominanceTree, slots: Ints, relaxed: Floats, limit: int) -> None:
    """Insert, until the tree holds `limit`, each slot that nothing in it ε-dominates.

    `relaxed` holds each slot's vector plus its ε.
    """
    for at in range(len(slots)):
        if tree.counters[0]["size"] < limit and not weakly_dominates(tree, relaxed[at]):
            insert(tree, slots[at])
