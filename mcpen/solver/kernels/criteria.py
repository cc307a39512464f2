"""The fast twin of `model.shape` and `model.criteria`: the same ticks, to the last digit."""

import math

import numpy as np

from mcpen.solver.kernels.districts import place_units
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.layout import (
    CRITERIA_COUNT,
    CUT_EDGES,
    DEVIATION,
    MAL,
    MAL_MAX,
    NONE,
    D,
    Floats,
    G,
    Labels,
    Problem,
    State,
    T,
)
from mcpen.solver.kernels.seats import district_gap, settle_seats

Shape = tuple[int, float, float]


@inlined
def _wanted(problem: Problem, criterion: int) -> bool:
    return bool(problem.criteria[criterion]["wanted"])


@inlined
def _length(dx: float, dy: float) -> float:
    return math.sqrt(dx * dx + dy * dy)


@inlined
def _spread(problem: Problem, state: State, index: int, x: float, y: float) -> float:
    """The distances to (x, y), added with their rounding errors so that order plays no part."""
    total, lost, unit = 0.0, 0.0, state.districts[index]["head"]
    while unit != NONE:
        distance = _length(problem.units[unit]["x"] - x, problem.units[unit]["y"] - y)
        larger, smaller = max(total, distance), min(total, distance)
        total += distance
        lost += (larger - total) + smaller
        unit = state.places[unit]["next"]
    return float(np.rint((total + lost) * 1000))


@inlined
def measure_shape(problem: Problem, state: State, index: int) -> None:
    """Bring a district's shape up to date, in time that grows with its size."""
    seats_vary = problem.min_seats < problem.max_seats
    if not (seats_vary or _wanted(problem, D) or _wanted(problem, G) or _wanted(problem, T)):
        return
    district = state.districts[index]
    first = second = len(problem.units)
    west, east, south, north = math.inf, -math.inf, math.inf, -math.inf
    unit = district["head"]
    while unit != NONE:
        x, y = problem.units[unit]["x"], problem.units[unit]["y"]
        west, east, south, north = min(west, x), max(east, x), min(south, y), max(north, y)
        first, second = min(first, unit), min(second, max(first, unit))
        unit = state.places[unit]["next"]
    a, b = problem.units[first], problem.units[second if district["size"] > 1 else first]
    district["largest"] = first
    district["reach"] = np.rint(_length(a["x"] - b["x"], a["y"] - b["y"]) * 1000)
    if _wanted(problem, D):
        district["spread"] = _spread(problem, state, index, (west + east) / 2, (south + north) / 2)


@inlined
def shape_of(state: State, index: int) -> Shape:
    district = state.districts[index]
    return district["largest"], district["spread"], district["reach"]


@inlined
def restore_shape(state: State, index: int, shape: Shape) -> None:
    district = state.districts[index]
    district["largest"], district["spread"], district["reach"] = shape


@inlined
def _g(problem: Problem, state: State) -> int:
    districts, total = state.districts, 0
    # An insertion sort, as a move leaves the last order nearly right.
    for end in range(1, problem.districts):
        index, at = districts[end]["ranked"], end
        while (
            at and districts[districts[at - 1]["ranked"]]["largest"] > districts[index]["largest"]
        ):
            districts[at]["ranked"] = districts[at - 1]["ranked"]
            at -= 1
        districts[at]["ranked"] = index
    for larger in range(problem.districts):
        # A unit adds its people once for each smaller one, and takes them off for each larger.
        people = problem.units[districts[districts[larger]["ranked"]]["largest"]]["people"]
        total += people * (problem.districts - 1 - 2 * larger)
    return total


@inlined
def district_deviation(problem: Problem, state: State, index: int) -> float:
    ideal = int(state.districts[index]["seats"]) * problem.nation_people
    return 100 * abs(district_gap(problem, state, index)) / ideal


@inlined
def score(problem: Problem, state: State) -> None:
    """Settle the seats and fill `state.ticks`, from shapes that are up to date."""
    settle_seats(problem, state)
    mal, mal_max, d, t, deviation = 0, 0, 0.0, 0.0, 0.0
    for index in range(problem.districts):
        size = abs(district_gap(problem, state, index))
        mal, mal_max = mal + size, max(mal_max, size)
        d += state.districts[index]["spread"]
        t += state.districts[index]["reach"]
    if _wanted(problem, DEVIATION):
        for index in range(problem.districts):
            deviation = max(deviation, district_deviation(problem, state, index))
    ticks = state.ticks
    ticks[MAL], ticks[MAL_MAX], ticks[D], ticks[T] = mal, mal_max, d, -t
    ticks[G] = _g(problem, state) if _wanted(problem, G) else 0
    ticks[CUT_EDGES], ticks[DEVIATION] = state.tally[0]["cut_edges"], deviation
    state.tally[0]["evaluations"] += 1


@inner
def rescore(problem: Problem, state: State, one: int, other: int) -> None:
    """Score the plan after these two districts have changed."""
    for index in (one, other):
        measure_shape(problem, state, index)
    score(problem, state)


@inner
def score_afresh(problem: Problem, state: State) -> None:
    for index in range(problem.districts):
        measure_shape(problem, state, index)
    score(problem, state)


@inner
def load(problem: Problem, state: State, labels: Labels) -> None:
    place_units(problem, state, labels)
    score_afresh(problem, state)


@inlined
def excess(problem: Problem, state: State, criterion: int, ceiling: float) -> float:
    """How far the plan is over a ceiling.

    Where the worst district sets the value, every district that is over counts, so that
    mending any one of them is progress.
    """
    if state.ticks[criterion] <= ceiling:
        return 0.0
    if criterion != MAL_MAX and criterion != DEVIATION:
        return float(state.ticks[criterion] - ceiling)
    total = 0.0
    for index in range(problem.districts):
        if criterion == MAL_MAX:
            total += max(0.0, abs(district_gap(problem, state, index)) - ceiling)
        else:
            total += max(0.0, district_deviation(problem, state, index) - ceiling)
    return total


@kernel
def score_plans(
    problem: Problem, state: State, plans: Labels, ticks: Floats, seats: Labels
) -> None:
    """Fill a row of `ticks` and of `seats` for each plan."""
    for row in range(len(plans)):
        load(problem, state, plans[row])
        for criterion in range(CRITERIA_COUNT):
            ticks[row, criterion] = state.ticks[criterion]
        for index in range(problem.districts):
            seats[row, index] = state.districts[index]["seats"]
