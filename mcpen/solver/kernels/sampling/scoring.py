"""Scoring states, which bring their own seats, and checking them against the rules."""

import math

from mcpen.solver.kernels.arrays import CRITERIA_COUNT, Floats, Ints, Labels
from mcpen.solver.kernels.criteria import score_afresh
from mcpen.solver.kernels.districts import place_units
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.sampling.buffers import Forest, Scoring, SpaceArrays


@inner
def _score(scoring: Scoring, labels: Labels, seats: Labels) -> None:
    place_units(scoring.problem, scoring.state, labels)
    for index in range(len(seats)):  # The seat rule leaves kept seats alone.
        district = scoring.state.districts[index]
        district["seats"] = district["kept_seats"] = seats[index]
    score_afresh(scoring.problem, scoring.state)


@kernel
def score_states(scoring: Scoring, labels: Labels, seats: Labels, ticks: Floats) -> None:
    """Fill a row of signed ticks for each state."""
    for row in range(len(labels)):
        _score(scoring, labels[row], seats[row])
        for criterion in range(CRITERIA_COUNT):
            ticks[row, criterion] = scoring.state.ticks[criterion]


@inlined
def district_excess(space: SpaceArrays, people: int, seats: int) -> int:
    """Count the people too many or too few for so many seats."""
    return int(max(space.fewest[seats] - people, people - space.most[seats], 0))


@inner
def excess_people(space: SpaceArrays, plan: Forest, people: Ints) -> int:
    """Add up the districts' people too many or too few. `people` is room for each district's."""
    for district in range(len(people)):
        people[district] = 0
    for unit in range(len(plan.labels)):
        people[plan.labels[unit]] += space.people[unit]
    total = 0
    for district in range(space.districts):
        total += district_excess(space, people[district], plan.seats[district])
    return total


@inner
def broken_pairs(space: SpaceArrays, labels: Labels) -> int:
    """Count the pairs that are together and must not be, or the reverse."""
    broken = 0
    for pair in space.pairs:
        broken += (labels[pair["unit"]] == labels[pair["other"]]) != pair["together"]
    return broken


@inner
def beyond_bounds(bounded: Scoring, labels: Labels, seats: Labels) -> float:
    """Add up how far a state lies beyond the problem's floors and ceilings, as shares of them."""
    if len(bounded.problem.goals) == 0:
        return 0.0
    _score(bounded, labels, seats)
    total = 0.0
    for criterion in bounded.problem.goals:
        limits, ticks = bounded.problem.criteria[criterion], bounded.state.ticks[criterion]
        nearest = min(max(ticks, limits["floor"]), limits["ceiling"])
        total += math.fabs(ticks - nearest) / max(math.fabs(nearest), 1.0)
    return total
