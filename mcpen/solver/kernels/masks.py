"""Sets of units as bit masks, in regions that are small enough for one machine word."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba import boolean, int64
from numba.extending import intrinsic

from mcpen.solver.kernels.arrays import Ints, State
from mcpen.solver.kernels.jit import inlined


def _count_trailing_zeros(_context: Any, _mask: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(boolean, False))

    return int64(int64), generate


def _count_ones(_context: Any, _mask: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return int64(int64), generate


first_unit = cast(Callable[[int], int], intrinsic(_count_trailing_zeros))
"""The lowest bit of a set, which is its largest unit."""
unit_count = cast(Callable[[int], int], intrinsic(_count_ones))


@inlined
def has_masks(state: State) -> bool:
    """Check whether the region is small enough for masks. If not, those of districts are void."""
    return len(state.neighbours) > 0


@inlined
def unit_mask(unit: int) -> int:
    """Make the set of one unit."""
    return 1 << (unit & 63)


@inlined
def hash_slot(word: int, bits: int) -> int:
    """Choose a word's place in a table of `2**bits` slots, by Fibonacci hashing."""
    return int(np.int64(np.uint64(word) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(64 - bits)))


@inlined
def are_connected(neighbours: Ints, sought: int, within: int) -> bool:
    """Check that `sought` is not empty, and that paths through `within` join all its units."""
    frontier = sought & -sought
    unseen = within & ~frontier
    while (frontier != 0) & (sought & unseen != 0):
        found = neighbours[first_unit(frontier)] & unseen
        frontier, unseen = frontier & (frontier - 1) | found, unseen ^ found
    return (sought != 0) & (sought & unseen == 0)
