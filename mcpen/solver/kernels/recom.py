"""Merge two districts, and split them again along an edge of a random spanning tree."""

import math

import numpy as np

from mcpen.solver.kernels.arrays import Problem, Records, State, record
from mcpen.solver.kernels.districts import across, borders_of, district_of, move, new_visit
from mcpen.solver.kernels.jit import inlined
from mcpen.solver.kernels.rng import randint, uniform
from mcpen.solver.kernels.seats import gap, settle_seats

# A tree is an array of twigs, each after its parent.
TREE_NODE = record(
    ("unit", "i4"),
    ("parent", "i4"),
    ("people", "i8"),  # of all that hangs from it
    ("inside", "?"),  # whether it hangs below the cut
)


def new_tree_nodes(problem: Problem) -> Records:
    return np.zeros(len(problem.units) + 1, TREE_NODE)


@inlined
def _grow(
    problem: Problem, state: State, tree_nodes: Records, root: int, one: int, other: int
) -> int:
    """Span both districts, each time from a random unit of the frontier. Returns their size."""
    visit, grown, size = new_visit(state), 0, 1
    tree_nodes[0]["unit"], tree_nodes[0]["parent"], state.places[root]["visit"] = root, 0, visit
    while grown < size:
        twig, drawn = tree_nodes[grown], tree_nodes[grown + randint(state, size - grown)]
        unit, parent = drawn["unit"], drawn["parent"]
        drawn["unit"], drawn["parent"] = twig["unit"], twig["parent"]
        twig["unit"], twig["parent"], twig["inside"] = unit, parent, False
        twig["people"] = problem.units[unit]["people"]
        for border in borders_of(problem, unit):
            place = state.places[across(problem, border)]
            merged = (place["district"] == one) | (place["district"] == other)
            tree_nodes[size]["unit"], tree_nodes[size]["parent"] = across(problem, border), grown
            size += merged & (place["visit"] != visit)
            place["visit"] = visit
        grown += 1
    return size


@inlined
def _imbalance(problem: Problem, part: int, people: int, seats: int) -> float:
    """How unequal the gaps are if `part` of the people get the seats that suit them best."""
    fewest = max(problem.min_seats, seats - problem.max_seats)
    most = min(problem.max_seats, seats - problem.min_seats)
    lead = gap(problem, part, 0) - gap(problem, people - part, seats)
    own = min(most, max(fewest, int(lead * (0.5 / problem.nation_people) + 0.5)))
    return abs(lead - 2 * own * problem.nation_people)


@inlined
def recombine(problem: Problem, state: State, tree_nodes: Records, one: int, other: int) -> None:
    """Redraw the boundary between two neighbouring districts, at a cut that suits their seats."""
    settle_seats(problem, state)
    people = state.districts[one]["people"] + state.districts[other]["people"]
    seats = state.districts[one]["seats"] + state.districts[other]["seats"]
    root = state.districts[one]["head"]
    for _ in range(randint(state, state.districts[one]["size"])):
        root = state.places[root]["next"]
    size = _grow(problem, state, tree_nodes, root, one, other)
    # Some noise, since the best balanced cut is often the boundary as it stands.
    noise = uniform(state) ** 4 * 2 * problem.nation_people
    cut, least = 0, math.inf
    for at in range(size - 1, 0, -1):
        twig = tree_nodes[at]
        tree_nodes[twig["parent"]]["people"] += twig["people"]
        cost = _imbalance(problem, twig["people"], people, seats) + noise * uniform(state)
        cut, least = (at if cost < least else cut), min(cost, least)
    moving = 0
    for at in range(1, size):
        twig = tree_nodes[at]
        twig["inside"] = (at == cut) | tree_nodes[twig["parent"]]["inside"]
        state.queue[moving] = twig["unit"]
        moving += twig["inside"] == (district_of(state, twig["unit"]) == one)
    for at in range(moving):
        unit = state.queue[at]
        move(problem, state, unit, one + other - district_of(state, unit))
