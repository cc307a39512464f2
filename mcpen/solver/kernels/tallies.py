"""Running totals that only some runs need, kept up to date as units come and go.

They serve the `TALLIED` criteria, the count of broken pairs and the seats of kept districts.
"""

from mcpen.solver.kernels.arrays import MOVED, NONE, POLSBY_POPPER, SPLITS, Labels, Problem, State
from mcpen.solver.kernels.jit import inlined, inner


@inlined
def _clear(problem: Problem, state: State) -> None:
    """Reset the totals to those of a plan in which no unit has a district."""
    for district in state.districts:
        district["area"], district["perimeter"] = 0, 0
        district["minority"], district["minority_base"], district["kept_seats"] = 0, 0, 0
    for index in range(problem.districts):
        for column in range(state.overlaps.shape[1]):
            state.overlaps[index, column] = 0
    for member in state.membership:
        member["district"] = NONE
    for match in state.matches:
        match["stale"] = True
    state.counters[0]["splits"], state.counters[0]["broken_pairs"] = -problem.subdivisions, 0
    for pair in problem.pairs:
        state.counters[0]["broken_pairs"] += pair["together"] & (pair["unit"] < pair["other"])


@inlined
def pairs_of(problem: Problem, unit: int) -> range:
    """Give the positions of a unit's pairs in `problem.pairs`."""
    return range(problem.attributes[unit]["first_pair"], problem.attributes[unit]["end_pair"])


@inlined
def _tally_unit(problem: Problem, state: State, unit: int, index: int, sign: int) -> None:
    """Add a unit to a district's totals, or with a sign of -1 take it off them."""
    attributes, district = problem.attributes[unit], state.districts[index]
    counters = state.counters[0]
    district["minority"] += sign * attributes["minority"]
    district["minority_base"] += sign * attributes["minority_base"]
    district["kept_seats"] += sign * attributes["kept_seats"]
    if problem.criteria[POLSBY_POPPER]["wanted"]:
        district["area"] += sign * attributes["area"]
        district["perimeter"] += sign * attributes["perimeter"]
        for at in range(problem.units[unit]["first_border"], problem.units[unit]["end_border"]):
            border = problem.borders[at]
            inside = state.membership[border["neighbour"]]["district"] == index
            district["perimeter"] -= 2 * sign * inside * border["length"]
    if problem.criteria[SPLITS]["wanted"] and attributes["subdivision"] != NONE:
        before = state.overlaps[index, attributes["subdivision"]]
        state.overlaps[index, attributes["subdivision"]] += sign
        counters["splits"] += int(before + sign > 0) - int(before > 0)
    if problem.criteria[MOVED]["wanted"] and attributes["baseline"] != NONE:
        column = problem.subdivisions + attributes["baseline"]
        state.overlaps[index, column] += sign * problem.units[unit]["people"]
        state.matches[index]["stale"] = True
    for at in pairs_of(problem, unit):
        pair = problem.pairs[at]
        if state.membership[pair["other"]]["district"] == index:
            counters["broken_pairs"] += -sign if pair["together"] else sign


@inner
def start_tallies(problem: Problem, state: State, labels: Labels) -> None:
    """Compute the totals from scratch, for the plan in `labels`."""
    _clear(problem, state)
    for unit in range(len(labels)):
        _tally_unit(problem, state, unit, labels[unit], 1)
        state.membership[unit]["district"] = labels[unit]


@inner
def move_tallies(problem: Problem, state: State, unit: int, source: int, target: int) -> None:
    """Update the totals for a unit that is about to move."""
    _tally_unit(problem, state, unit, source, -1)
    _tally_unit(problem, state, unit, target, 1)
