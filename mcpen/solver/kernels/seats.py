"""Apportionment: the fast twin of `model.seats`."""

from mcpen.solver.kernels.arrays import NONE, Problem, State
from mcpen.solver.kernels.jit import inlined

_INFINITY = 2**62


@inlined
def gap(problem: Problem, people: int, seats: int) -> int:
    """Compute the gap of so many people with so many seats."""
    return people * problem.nation_seats - seats * problem.nation_people


@inlined
def district_gap(problem: Problem, state: State, index: int) -> int:
    """Compute a district's gap, with the seats that it has now."""
    return gap(problem, state.districts[index]["people"], state.districts[index]["seats"])


@inlined
def seats_for_part(problem: Problem, part: int, people: int, seats: int) -> int:
    """Find how many of two districts' seats best suit the one that has `part` of their people."""
    fewest = max(problem.min_seats, seats - problem.max_seats)
    most = min(problem.max_seats, seats - problem.min_seats)
    lead = gap(problem, part, 0) - gap(problem, people - part, seats)
    return min(most, max(fewest, int(lead * (0.5 / problem.nation_people) + 0.5)))


@inlined
def save_seats(problem: Problem, state: State) -> None:
    """Set aside the seats, so that a rejected move need not be reapportioned back."""
    if problem.min_seats < problem.max_seats:
        for district in state.districts:
            district["saved_seats"] = district["seats"]


@inlined
def restore_seats(problem: Problem, state: State) -> None:
    """Put back the seats that `save_seats` set aside."""
    if problem.min_seats < problem.max_seats:
        for district in state.districts:
            district["seats"] = district["saved_seats"]


@inlined
def share_seats(problem: Problem, state: State, one: int, other: int) -> None:
    """Pass seats between two districts until their gaps are even, to shorten `reapportion`."""
    if problem.min_seats < problem.max_seats:
        first, second = state.districts[one], state.districts[other]
        people, seats = first["people"] + second["people"], first["seats"] + second["seats"]
        first["seats"] = seats_for_part(problem, first["people"], people, seats)
        second["seats"] = seats - first["seats"]


@inlined
def reapportion(problem: Problem, state: State) -> None:
    """Pass seats from the weakest claim that has one to the strongest that has none.

    Where no seat is left to pass, the seats are those that the seat rule gives from scratch.
    """
    while problem.min_seats < problem.max_seats:
        taker, strongest, giver, weakest = NONE, -_INFINITY, NONE, _INFINITY
        for index in range(problem.districts):
            district = state.districts[index]
            # On equal gaps, the district with the larger largest unit has the stronger claim.
            claim = district_gap(problem, state, index) * len(problem.units)
            claim -= state.shapes[index]["largest"]
            unmet = claim if district["seats"] < problem.max_seats else -_INFINITY
            met = claim if district["seats"] > problem.min_seats else _INFINITY
            if district["kept_seats"]:  # No other claim comes before its own seats.
                unmet = _INFINITY - 1 if district["seats"] < district["kept_seats"] else -_INFINITY
                met = 1 - _INFINITY if district["seats"] > district["kept_seats"] else _INFINITY
            taker, strongest = (index if unmet > strongest else taker), max(unmet, strongest)
            giver, weakest = (index if met < weakest else giver), min(met, weakest)
        if strongest <= weakest + problem.nation_people * len(problem.units):
            return
        state.districts[taker]["seats"] += 1
        state.districts[giver]["seats"] -= 1
