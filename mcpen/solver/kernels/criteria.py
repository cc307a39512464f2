"""Scoring a plan: the fast twin of `model.definitions`, with the same ticks to the last digit."""

import math

from mcpen.solver.kernels.arrays import (
    CRITERIA_COUNT,
    CUT_EDGES,
    DEVIATION,
    DEVIATION_HIGH,
    DEVIATION_LOW,
    DEVIATION_RANGE,
    MAL,
    MAL_MAX,
    MINORITY,
    MOVED,
    POLSBY_POPPER,
    SPLITS,
    WORST_CASES,
    D,
    Floats,
    G,
    Labels,
    Problem,
    State,
    T,
)
from mcpen.solver.kernels.districts import place_units
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.masks import first_unit, has_masks, unit_mask
from mcpen.solver.kernels.matching import people_moved
from mcpen.solver.kernels.seats import district_gap, reapportion, share_seats
from mcpen.solver.kernels.shapes import update_shape


@inlined
def _wanted(problem: Problem, criterion: int) -> bool:
    return bool(problem.criteria[criterion]["wanted"])


@inlined
def _g_by_mask(problem: Problem, state: State) -> int:
    """Compute G as `_g` does, with a mask to put the districts' largest units in order."""
    largest = total = 0
    for index in range(problem.districts):
        largest |= unit_mask(state.shapes[index]["largest"])
    for larger in range(problem.districts):
        total += problem.units[first_unit(largest)]["people"] * (problem.districts - 1 - 2 * larger)
        largest &= largest - 1
    return total


@inlined
def _g(problem: Problem, state: State) -> int:
    """Compute G from the districts in the order of their largest units, in linear time."""
    districts, shapes, total = state.districts, state.shapes, 0
    # An insertion sort, as a move leaves the last order nearly right.
    for end in range(1, problem.districts):
        index, at = districts[end]["by_largest"], end
        while at and shapes[districts[at - 1]["by_largest"]]["largest"] > shapes[index]["largest"]:
            districts[at]["by_largest"] = districts[at - 1]["by_largest"]
            at -= 1
        districts[at]["by_largest"] = index
    for larger in range(problem.districts):
        # A unit adds its people once for each smaller one, and takes them off for each larger.
        people = problem.units[shapes[districts[larger]["by_largest"]]["largest"]]["people"]
        total += people * (problem.districts - 1 - 2 * larger)
    return total


@inlined
def _signed_deviation(problem: Problem, state: State, index: int) -> float:
    """Compute how far a district's people per seat lie above the nation's, in percent."""
    seats = int(state.districts[index]["seats"])
    return 100 * district_gap(problem, state, index) / (seats * problem.nation_people)


@inlined
def _district_ticks(problem: Problem, state: State, criterion: int, index: int) -> float:
    """Measure one district on a criterion of `WORST_CASES`."""
    if criterion == MAL_MAX:
        return abs(district_gap(problem, state, index))
    if criterion == DEVIATION:
        return abs(_signed_deviation(problem, state, index))
    if criterion == DEVIATION_HIGH:
        return _signed_deviation(problem, state, index)
    if criterion == DEVIATION_LOW:
        return -_signed_deviation(problem, state, index)
    if criterion == POLSBY_POPPER:
        district = state.districts[index]
        perimeter = district["perimeter"] / 1000
        return -4 * math.pi * district["area"] / (perimeter * perimeter) if perimeter > 0 else -1.0
    raise NotImplementedError("No kernel measures this criterion in one district")


@inlined
def _worst(problem: Problem, state: State, criterion: int) -> float:
    """Measure the worst district on a criterion of `WORST_CASES`."""
    worst = -math.inf
    for index in range(problem.districts):
        worst = max(worst, _district_ticks(problem, state, criterion, index))
    return worst


@inlined
def _score_range(problem: Problem, state: State) -> None:
    """Fill in the ticks of the range of deviations, and of its two ends."""
    highest, lowest = -math.inf, math.inf
    for index in range(problem.districts):
        deviation = _signed_deviation(problem, state, index)
        highest, lowest = max(highest, deviation), min(lowest, deviation)
    state.ticks[DEVIATION_HIGH], state.ticks[DEVIATION_LOW] = highest, -lowest
    state.ticks[DEVIATION_RANGE] = highest - lowest


@inlined
def _outside_window(problem: Problem, state: State, width: float) -> float:
    """Add up how far the deviations lie outside a window in the middle of their range."""
    middle, total = (state.ticks[DEVIATION_HIGH] - state.ticks[DEVIATION_LOW]) / 2, 0.0
    for index in range(problem.districts):
        total += max(0.0, abs(_signed_deviation(problem, state, index) - middle) - width / 2)
    return total


@inlined
def _score_minority(problem: Problem, state: State) -> None:
    """Count the seats that the minority is sure of, and its progress towards further ones."""
    won, progress = 0, 0.0
    for district in state.districts:
        if district["minority"]:
            quotas = district["minority"] * (district["seats"] + 1)
            seats_won = (quotas - 1) // district["minority_base"]
            won += seats_won
            if seats_won < district["seats"]:
                progress += (quotas / district["minority_base"] - seats_won) ** 4
    state.ticks[MINORITY], state.counters[0]["minority_progress"] = -won, progress / 2


@inner
def _score_tallies(problem: Problem, state: State) -> None:
    """Fill in the ticks of the `TALLIED` criteria."""
    state.ticks[SPLITS] = state.counters[0]["splits"]
    if _wanted(problem, MOVED):
        state.ticks[MOVED] = people_moved(problem, state)
    if _wanted(problem, POLSBY_POPPER):
        state.ticks[POLSBY_POPPER] = _worst(problem, state, POLSBY_POPPER)
    if _wanted(problem, MINORITY):
        _score_minority(problem, state)


@inlined
def score(problem: Problem, state: State) -> None:
    """Reapportion the seats and fill `state.ticks`. The shapes must be up to date."""
    reapportion(problem, state)
    mal, mal_max, d, t = 0, 0, 0.0, 0.0
    for index in range(problem.districts):
        size = abs(district_gap(problem, state, index))
        mal, mal_max = mal + size, max(mal_max, size)
        d += state.shapes[index]["dispersion"]
        t += state.shapes[index]["separation"]
    ticks = state.ticks
    ticks[MAL], ticks[MAL_MAX], ticks[D], ticks[T] = mal, mal_max, d, -t
    ticks[CUT_EDGES] = state.counters[0]["cut_edges"]
    if _wanted(problem, G):
        ticks[G] = _g_by_mask(problem, state) if has_masks(state) else _g(problem, state)
    if _wanted(problem, DEVIATION):
        ticks[DEVIATION] = _worst(problem, state, DEVIATION)
    if _wanted(problem, DEVIATION_RANGE):
        _score_range(problem, state)
    if problem.tallied:
        _score_tallies(problem, state)
    state.counters[0]["evaluations"] += 1


@inlined
def rescore(problem: Problem, state: State, one: int, other: int) -> None:
    """Score the plan after the logged moves between these two districts."""
    for index in (one, other):
        update_shape(problem, state, index, True)
    share_seats(problem, state, one, other)
    score(problem, state)


@inner
def score_afresh(problem: Problem, state: State) -> None:
    """Score the plan, measuring every district's shape from scratch."""
    for index in range(problem.districts):
        update_shape(problem, state, index, False)
    score(problem, state)


@inner
def load(problem: Problem, state: State, labels: Labels) -> None:
    """Set the state to the plan in `labels`, and score it."""
    place_units(problem, state, labels)
    score_afresh(problem, state)


@inlined
def excess(problem: Problem, state: State, criterion: int, ceiling: float) -> float:
    """Measure how far the plan is over a ceiling.

    Where the extreme districts set the value, every district that is over counts, so that mending
    any one of them is progress.
    """
    if state.ticks[criterion] <= ceiling:
        return 0.0
    over = float(state.ticks[criterion] - ceiling)
    if criterion == MINORITY:
        return float(over - min(0.9, state.counters[0]["minority_progress"]))
    if criterion == DEVIATION_RANGE:
        return max(over, _outside_window(problem, state, ceiling))
    if criterion not in WORST_CASES:
        return over
    total = 0.0
    for index in range(problem.districts):
        total += max(0.0, _district_ticks(problem, state, criterion, index) - ceiling)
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
