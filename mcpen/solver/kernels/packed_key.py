"""A vector rounded into one machine word, so that one subtraction compares all its axes.

Each axis has a bit field. A field's top bit, its guard, stays clear to catch the borrow. Rounding
keeps order, so a vector that is no worse than another has a key that is no worse too.
"""

import math

from mcpen.solver.kernels.arrays import Flags, Floats, Records, record
from mcpen.solver.kernels.jit import inlined

BIT_FIELD = record(("origin", "f8"), ("scale", "f8"))
_CELL_BITS = 15


def bits_per_field(width: int) -> int:
    """Compute how many bits each of `width` axes can have."""
    return min(31, 63 // width)


def guard_bits(width: int) -> int:
    """Make a mask of the top bit of every field."""
    return sum(1 << (bits_per_field(width) * (axis + 1) - 1) for axis in range(width))


def cell_bits(width: int) -> int:
    """Make a mask of the leading bits of every field, some `_CELL_BITS` in all."""
    guards = guard_bits(width)
    return guards - (guards >> min(bits_per_field(width) - 1, _CELL_BITS // width))


@inlined
def fit_bit_fields(bit_fields: Records, bits: int, vectors: Floats, alive: Flags) -> None:
    """Scale each field to the range of the vectors that are alive."""
    for axis in range(len(bit_fields)):
        low, high = math.inf, -math.inf
        for slot in range(len(alive)):
            if alive[slot]:
                low, high = min(low, vectors[slot, axis]), max(high, vectors[slot, axis])
        bit_fields[axis]["origin"] = low if low < high else 0.0
        bit_fields[axis]["scale"] = ((1 << (bits - 1)) - 3) / (high - low) if low < high else 1.0


@inlined
def packed_key(bit_fields: Records, bits: int, vector: Floats) -> int:
    """Round a vector into a key. Values out of range are clamped."""
    key, top = 0, float((1 << (bits - 1)) - 1)
    for axis in range(len(bit_fields)):
        level = 1 + (vector[axis] - bit_fields[axis]["origin"]) * bit_fields[axis]["scale"]
        key |= int(min(top, max(0.0, level))) << (bits * axis)
    return key


@inlined
def bit_field(key: int, bits: int, axis: int) -> int:
    """Extract one axis from a key."""
    return (key >> (bits * axis)) & ((1 << bits) - 1)


@inlined
def at_most(one: int, other: int, guards: int) -> bool:
    """Check that no field of `one` is above that of `other`."""
    return ((other | guards) - one) & guards == guards


@inlined
def below(one: int, other: int, guards: int, bits: int) -> bool:
    """Check that every field of `one` is below that of `other`, and so every value too."""
    return ((other | guards) - one - (guards >> (bits - 1))) & guards == guards


@inlined
def lower_fields(one: int, other: int, guards: int, bits: int) -> int:
    """Make a mask of the fields in which `one` is at most `other`."""
    unborrowed = ((other | guards) - one) & guards
    return unborrowed - (unborrowed >> (bits - 1))
