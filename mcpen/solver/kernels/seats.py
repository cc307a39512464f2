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
