"""Windows on the districts' people, from ceilings on the criteria that measure balance."""

import numpy as np

from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Floats, Problem
from mcpen.solver.kernels.multilevel.graph import PeopleWindows

BALANCE_CRITERIA = (
    arrays.MAL,
    arrays.MAL_MAX,
    arrays.DEVIATION,
    arrays.DEVIATION_RANGE,
    arrays.DEVIATION_HIGH,
    arrays.DEVIATION_LOW,
)
_ROUNDING = 1e-6
"""In people. A window is so much narrower, lest a plan on its edge score just over the ceiling."""


def windows_under(problem: Problem, ceilings: Floats) -> PeopleWindows:
    """Make windows within which a plan keeps under these ceilings, in ticks, and the seat rule.

    MAL is shared evenly among the districts, and a range is centred on the region's own deviation.
    """
    per_seat, people = problem.nation_people / problem.nation_seats, problem.units["people"].sum()
    due, surplus = per_seat * np.arange(problem.max_seats + 1), people - per_seat * problem.seats
    widest = min(ceilings[arrays.MAL] / problem.districts, ceilings[arrays.MAL_MAX])
    mean, half = 100 * surplus / (per_seat * problem.seats), ceilings[arrays.DEVIATION_RANGE] / 2
    above = min(ceilings[arrays.DEVIATION], ceilings[arrays.DEVIATION_HIGH], half + mean, 1e9)
    below = min(ceilings[arrays.DEVIATION], ceilings[arrays.DEVIATION_LOW], half - mean, 100)
    high = due + np.minimum(due * above / 100, widest / problem.nation_seats)
    low = due - np.minimum(due * below / 100, widest / problem.nation_seats)
    # Further than half a seat from an even gap, the seat rule might give a district other seats.
    even = due + surplus / problem.districts
    high[:-1] = np.minimum(high, even + per_seat / 2)[:-1]
    low[problem.min_seats + 1 :] = np.maximum(low, even - per_seat / 2)[problem.min_seats + 1 :]
    return PeopleWindows(
        np.ceil(low + _ROUNDING).astype(np.int64),
        np.floor(np.minimum(high - _ROUNDING, people)).astype(np.int64),
        problem.min_seats,
        problem.max_seats,
        per_seat,
    )
