"""A vector rounded into one machine word, so that one subtraction compares all its axes.

Each axis has a *lane* of bits. A lane's top bit stays clear, to catch the borrow. Rounding keeps
order, so a vector that is no worse than another has a sketch that is no worse too.
"""

import math

from mcpen.solver.kernels.arrays import Flags, Floats, Records, record
from mcpen.solver.kernels.jit import inlined

LANE = record(("origin", "f8"), ("scale", "f8"))


def lane_bits(width: int) -> int:
    return min(31, 63 // width)


def guard_bits(width: int) -> int:
    """The top bit of every lane."""
    return sum(1 << (lane_bits(width) * (axis + 1) - 1) for axis in range(width))


@inlined
def fit_lanes(lanes: Records, bits: int, vectors: Floats, alive: Flags) -> None:
    """Spread each lane over the range of the vectors that are alive."""
    for axis in range(len(lanes)):
        low, high = math.inf, -math.inf
        for slot in range(len(alive)):
            if alive[slot]:
                low, high = min(low, vectors[slot, axis]), max(high, vectors[slot, axis])
        lanes[axis]["origin"] = low if low < high else 0.0
        lanes[axis]["scale"] = ((1 << (bits - 1)) - 3) / (high - low) if low < high else 1.0


@inlined
def sketch_of(lanes: Records, bits: int, vector: Floats) -> int:
    sketch, top = 0, float((1 << (bits - 1)) - 1)
    for axis in range(len(lanes)):
        level = 1 + (vector[axis] - lanes[axis]["origin"]) * lanes[axis]["scale"]
        sketch |= int(min(top, max(0.0, level))) << (bits * axis)
    return sketch


@inlined
def lane(sketch: int, bits: int, axis: int) -> int:
    return (sketch >> (bits * axis)) & ((1 << bits) - 1)


@inlined
def at_most(one: int, other: int, guards: int) -> bool:
    return ((other | guards) - one) & guards == guards


@inlined
def lower_lanes(one: int, other: int, guards: int, bits: int) -> int:
    """A mask of the lanes in which `one` is at most `other`."""
    unborrowed = ((other | guards) - one) & guards
    return unborrowed - (unborrowed >> (bits - 1))
