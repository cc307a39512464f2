"""The subset-sum move: give a district just the right people, by moving several units at once.

Meeting in the middle weighs a million subsets of the boundary in the time of some dozens of moves,
so it finds balances that single moves would take seconds to stumble on.
"""

from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import NONE, Ints, Problem, State
from mcpen.solver.kernels.districts import (
    can_leave,
    count_neighbours_in,
    district_of,
    is_connected,
    move,
    undo,
)
from mcpen.solver.kernels.jit import inner
from mcpen.solver.kernels.rng import randint

MAX_UNITS = 20
_MAX_TRIES = 8


class SubsetSumBuffers(NamedTuple):
    """Scratch space for subset-sum moves.

    A subset is one number: the people that it brings, above a bit for each of the `units`.
    """

    units: Ints
    halves: Ints
    """Two rows, for the subsets of the units at even and at odd positions."""
    matches: Ints


def new_subset_sum_buffers() -> SubsetSumBuffers:
    half = 2 ** (MAX_UNITS // 2)
    return SubsetSumBuffers(
        *(np.zeros(shape, np.int64) for shape in (MAX_UNITS, (2, half), 2 * half))
    )


@inner
def _sample_boundary(
    problem: Problem, state: State, buffers: SubsetSumBuffers, one: int, other: int, max_units: int
) -> int:
    """Sample up to `max_units` units that could each cross between the two. Returns how many."""
    seen = 0
    for side in range(2):
        unit = state.districts[other if side else one]["head"]
        while unit != NONE:
            if count_neighbours_in(problem, state, unit, one if side else other):
                at = seen if seen < max_units else randint(state, seen + 1)
                if at >= max_units:
                    seen += 1
                elif can_leave(problem, state, unit):
                    buffers.units[at], seen = unit, seen + 1
            unit = state.membership[unit]["next"]
    return min(seen, max_units)


@inner
def _add_unit(subsets: Ints, size: int, unit: int) -> None:
    """Merge the sorted subsets with the same subsets and one more unit, in place from the end."""
    without, added = size - 1, size - 1
    for at in range(2 * size - 1, -1, -1):
        take_without = added < 0 or (without >= 0 and subsets[without] > subsets[added] + unit)
        subsets[at] = subsets[without] if take_without else subsets[added] + unit
        without, added = without - take_without, added - (not take_without)


@inner
def _find_matches(buffers: SubsetSumBuffers, count: int, wanted: float, tolerance: float) -> int:
    """List subsets that bring within `tolerance` of the people wanted. Returns how many."""
    left, right, found = 0, (1 << (count // 2)) - 1, 0
    while left < 1 << ((count + 1) // 2) and right >= 0:
        subset = buffers.halves[0, left] + buffers.halves[1, right]
        error = (subset >> MAX_UNITS) - wanted
        buffers.matches[found] = subset
        found += abs(error) <= tolerance
        left, right = left + (error < 0), right - (error >= 0)
    return found


@inner
def subset_sum_move(
    problem: Problem,
    state: State,
    buffers: SubsetSumBuffers,
    one: int,
    other: int,
    wanted: float,
    tolerance: float,
    max_units: int,
) -> None:
    """Bring `one` about `wanted` more people from `other`, if both can stay connected."""
    count = _sample_boundary(problem, state, buffers, one, other, max_units)
    buffers.halves[0, 0] = buffers.halves[1, 0] = 0
    for at in range(count):
        people = problem.units[buffers.units[at]]["people"]
        brought = -people if district_of(state, buffers.units[at]) == one else people
        _add_unit(buffers.halves[at % 2], 1 << (at // 2), (brought << MAX_UNITS) + (1 << at))
    found = _find_matches(buffers, count, wanted, tolerance)
    for _ in range(min(found, _MAX_TRIES)):
        drawn, found = randint(state, found), found - 1
        subset, buffers.matches[drawn] = buffers.matches[drawn], buffers.matches[found]
        for at in range(count):
            if subset >> at & 1:
                unit = buffers.units[at]
                move(problem, state, unit, one + other - district_of(state, unit))
        if is_connected(problem, state, one) and is_connected(problem, state, other):
            return
        undo(problem, state)
