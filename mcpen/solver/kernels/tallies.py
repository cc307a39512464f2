"""Running totals that only some runs need, kept up to date as units come and go."""

from mcpen.solver.kernels.arrays import MOVED, NONE, POLSBY_POPPER, SPLITS, Labels, Problem, State
from mcpen.solver.kernels.jit import inlined, inner


@inlined
def _clear(problem: Problem, state: State) -> None:
    for district in state.districts:
        district["area"], district["perimeter"] = 0, 0
        district["minority"], district["minority_base"] = 0, 0
    for index in range(problem.districts):
        for column in range(state.shares.shape[1]):
            state.shares[index, column] = 0
    for place in state.places:
        place["district"] = NONE
    for match in state.matches:
        match["stale"] = True
    state.tally[0]["splits"], state.tally[0]["broken"] = -problem.subdivisions, 0
    for pair in problem.pairs:
        state.tally[0]["broken"] += pair["together"] & (pair["unit"] < pair["mate"])


@inlined
def pairs_of(problem: Problem, unit: int) -> range:
    return range(problem.traits[unit]["first_pair"], problem.traits[unit]["end_pair"])


@inlined
def _count(problem: Problem, state: State, unit: int, index: int, sign: int) -> None:
    """Add a unit to a district's totals, or with a sign of -1 take it off them."""
    traits, district, tally = problem.traits[unit], state.districts[index], state.tally[0]
    district["minority"] += sign * traits["minority"]
    district["minority_base"] += sign * traits["minority_base"]
    if problem.criteria[POLSBY_POPPER]["wanted"]:
        district["area"] += sign * traits["area"]
        district["perimeter"] += sign * traits["perimeter"]
        for at in range(problem.units[unit]["first_border"], problem.units[unit]["end_border"]):
            border = problem.borders[at]
            inside = state.places[border["neighbour"]]["district"] == index
            district["perimeter"] -= 2 * sign * inside * border["length"]
    if problem.criteria[SPLITS]["wanted"] and traits["subdivision"] != NONE:
        before = state.shares[index, traits["subdivision"]]
        state.shares[index, traits["subdivision"]] += sign
        tally["splits"] += int(before + sign > 0) - int(before > 0)
    if problem.criteria[MOVED]["wanted"] and traits["baseline"] != NONE:
        column = problem.subdivisions + traits["baseline"]
        state.shares[index, column] += sign * problem.units[unit]["people"]
        state.matches[index]["stale"] = True
    for at in pairs_of(problem, unit):
        pair = problem.pairs[at]
        if state.places[pair["mate"]]["district"] == index:
            tally["broken"] += -sign if pair["together"] else sign


@inner
def start_tallies(problem: Problem, state: State, labels: Labels) -> None:
    _clear(problem, state)
    for unit in range(len(labels)):
        _count(problem, state, unit, labels[unit], 1)
        state.places[unit]["district"] = labels[unit]


@inner
def move_tallies(problem: Problem, state: State, unit: int, source: int, target: int) -> None:
    _count(problem, state, unit, source, -1)
    _count(problem, state, unit, target, 1)
