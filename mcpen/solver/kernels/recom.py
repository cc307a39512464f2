"""ReCom (recombination): merge two districts, and cut a random spanning tree of them in two.

This variant serves optimisation, not sampling: its trees are not uniform, and it prefers the best
balanced cut. Where splits count, it also prefers cuts between subdivisions.
"""

import math

from mcpen.solver.kernels.arrays import SPLITS, Problem, Records, State
from mcpen.solver.kernels.districts import district_of, move
from mcpen.solver.kernels.jit import inlined
from mcpen.solver.kernels.rng import randint, uniform
from mcpen.solver.kernels.seats import gap, reapportion, seats_for_part
from mcpen.solver.kernels.spanning_tree import (
    grow_tree,
    grow_tree_by_subdivisions,
    share_subdivision,
)

_BY_SUBDIVISIONS = 0.8
"""Where splits count, the fraction of the moves that follow the lines between subdivisions."""


@inlined
def _imbalance(problem: Problem, part: int, people: int, seats: int) -> float:
    """Measure how far the two gaps differ if `part` of the people get the seats that suit them."""
    given = seats_for_part(problem, part, people, seats)
    return abs(gap(problem, part, given) - gap(problem, people - part, seats - given))


@inlined
def _choose_cut(
    problem: Problem,
    state: State,
    tree_nodes: Records,
    size: int,
    one: int,
    other: int,
    surcharge: float,
) -> int:
    """Choose the node to cut from its parent. A cut within a subdivision costs `surcharge` more."""
    people = state.districts[one]["people"] + state.districts[other]["people"]
    seats = state.districts[one]["seats"] + state.districts[other]["seats"]
    # Some noise, since the best balanced cut is often the boundary as it stands.
    noise = uniform(state) ** 4 * 2 * problem.nation_people
    cut, least = 0, math.inf
    for at in range(size - 1, 0, -1):
        node = tree_nodes[at]
        parent = tree_nodes[node["parent"]]
        parent["people"] += node["people"]
        cost = _imbalance(problem, node["people"], people, seats) + noise * uniform(state)
        if surcharge:
            cost += surcharge * share_subdivision(problem, node["unit"], parent["unit"])
        cut, least = (at if cost < least else cut), min(cost, least)
    return cut


@inlined
def recombine(problem: Problem, state: State, tree_nodes: Records, one: int, other: int) -> None:
    """Make a ReCom move on two neighbouring districts, at a cut that suits their seats.

    Both stay connected, as each is a subtree.
    """
    reapportion(problem, state)
    root, surcharge = state.districts[one]["head"], 0.0
    for _ in range(randint(state, state.districts[one]["size"])):
        root = state.membership[root]["next"]
    if problem.criteria[SPLITS]["wanted"] and uniform(state) < _BY_SUBDIVISIONS:
        size = grow_tree_by_subdivisions(problem, state, tree_nodes, root, one, other)
        surcharge = uniform(state) ** 2 * 2 * problem.nation_people  # Up to a seat's imbalance.
    else:
        size = grow_tree(problem, state, tree_nodes, root, one, other)
    cut = _choose_cut(problem, state, tree_nodes, size, one, other, surcharge)
    moving = 0
    for at in range(1, size):
        node = tree_nodes[at]
        node["inside"] = (at == cut) | tree_nodes[node["parent"]]["inside"]
        state.queue[moving] = node["unit"]
        moving += node["inside"] == (district_of(state, node["unit"]) == one)
    for at in range(moving):
        unit = state.queue[at]
        move(problem, state, unit, one + other - district_of(state, unit))
