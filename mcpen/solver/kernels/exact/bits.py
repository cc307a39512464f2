"""Sets of units as bit masks, and tables that sum or unite over a set one byte at a time."""

from collections.abc import Sequence

import numpy as np

from mcpen.solver.kernels.arrays import Ints
from mcpen.solver.kernels.jit import inlined

_BYTES = 8


def byte_table(values: Sequence[int], combine: np.ufunc = np.add) -> Ints:
    """Combine the units' values for every byte of a mask, for `sum_over` or `union_over`."""
    padded = np.zeros(_BYTES * 8, np.int64)
    padded[: len(values)] = values
    bits = (np.arange(256)[:, None] >> np.arange(8)) & 1
    table: Ints = combine.reduce(padded.reshape(_BYTES, 1, 8) * bits, axis=2)
    return table


@inlined
def sum_over(table: Ints, mask: int) -> int:
    total = 0
    for byte in range(_BYTES):
        total += table[byte, (mask >> (8 * byte)) & 255]
    return total


@inlined
def union_over(table: Ints, mask: int) -> int:
    union = 0
    for byte in range(_BYTES):
        union |= table[byte, (mask >> (8 * byte)) & 255]
    return union


@inlined
def component(neighbours: Ints, units: int) -> int:
    """Find the connected component of `units` that holds the largest of them."""
    reached = units & -units
    while True:
        grown = reached | (union_over(neighbours, reached) & units)
        if grown in (reached, units):
            return grown
        reached = grown
