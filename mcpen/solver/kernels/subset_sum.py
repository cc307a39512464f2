"""Give a district just the right number of people, by moving several boundary units at once.

Which units is a subset sum. Meeting in the middle weighs a million subsets in the time of some
dozens of moves, so it finds balances that single moves would take seconds to stumble on.
"""

from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import NONE, Ints, Problem, State
from mcpen.solver.kernels.districts import (
    can_leave,
    contacts,
    district_of,
    is_connected,
    move,
    undo,
)
from mcpen.solver.kernels.jit import inner
from mcpen.solver.kernels.rng import randint

MAX_UNITS = 20
_TRIES = 8


class SubsetSumBuffers(NamedTuple):
    """A subset is one number: the people that it brings, above a bit for each of the `units`."""

    units: Ints
    halves: Ints
    """Two rows, for the subsets of the units at even and at odd positions."""
    fits: Ints


def new_subset_sum_buffers() -> SubsetSumBuffers:
    half = 2 ** (MAX_UNITS // 2)
    return SubsetSumBuffers(
        *(np.zeros(shape, np.int64) for shape in (MAX_UNITS, (2, half), 2 * half))
    )


@inner
def _sample_boundary(
    problem: Problem, state: State, scales: SubsetSumBuffers, one: int, other: int, most: int
) -> int:
    """Up to `most` random units that could each cross between the two. Returns how many."""
    seen = 0
    for side in range(2):
        unit = state.districts[other if side else one]["head"]
        while unit != NONE:
            if contacts(problem, state, unit, one if side else other):
                at = seen if seen < most else randint(state, seen + 1)
                if at >= most:
                    seen += 1
                elif can_leave(problem, state, unit):
                    scales.units[at], seen = unit, seen + 1
            unit = state.places[unit]["next"]
    return min(seen, most)


@inner
def _add_unit(subsets: Ints, size: int, unit: int) -> None:
    """Merge the sorted subsets with the same subsets and one more unit, in place from the end."""
    without, added = size - 1, size - 1
    for at in range(2 * size - 1, -1, -1):
        plain = added < 0 or (without >= 0 and subsets[without] > subsets[added] + unit)
        subsets[at] = subsets[without] if plain else subsets[added] + unit
        without, added = without - plain, added - (not plain)


@inner
def _find_fits(scales: SubsetSumBuffers, count: int, wanted: float, room: float) -> int:
    """List subsets that bring within `room` of the people wanted. Returns how many."""
    left, right, found = 0, (1 << (count // 2)) - 1, 0
    while left < 1 << ((count + 1) // 2) and right >= 0:
        subset = scales.halves[0, left] + scales.halves[1, right]
        error = (subset >> MAX_UNITS) - wanted
        scales.fits[found] = subset
        found += abs(error) <= room
        left, right = left + (error < 0), right - (error >= 0)
    return found


@inner
def subset_sum_move(
    problem: Problem,
    state: State,
    scales: SubsetSumBuffers,
    one: int,
    other: int,
    wanted: float,
    room: float,
    most: int,
) -> None:
    """Bring `one` about `wanted` more people from `other`, if both can stay connected."""
    count = _sample_boundary(problem, state, scales, one, other, most)
    scales.halves[0, 0] = scales.halves[1, 0] = 0
    for at in range(count):
        people = problem.units[scales.units[at]]["people"]
        brought = -people if district_of(state, scales.units[at]) == one else people
        _add_unit(scales.halves[at % 2], 1 << (at // 2), (brought << MAX_UNITS) + (1 << at))
    found = _find_fits(scales, count, wanted, room)
    for _ in range(min(found, _TRIES)):
        drawn, found = randint(state, found), found - 1
        subset, scales.fits[drawn] = scales.fits[drawn], scales.fits[found]
        for at in range(count):
            if subset >> at & 1:
                unit = scales.units[at]
                move(problem, state, unit, one + other - district_of(state, unit))
        if is_connected(problem, state, one) and is_connected(problem, state, other):
            return
        undo(problem, state)
