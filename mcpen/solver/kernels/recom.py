"""ReCom (recombination): merge two districts, and cut a random spanning tree of them in two.

This variant serves optimisation, not sampling: its trees are not uniform, and it prefers the best
balanced cut.
"""

import math

import numpy as np

from mcpen.solver.kernels.arrays import Problem, Records, State, record
from mcpen.solver.kernels.districts import borders_of, district_of, move, new_visit, unit_across
from mcpen.solver.kernels.jit import inlined
from mcpen.solver.kernels.rng import randint, uniform
from mcpen.solver.kernels.seats import gap, reapportion

# A spanning tree is an array of nodes, each after its parent.
TREE_NODE = record(
    ("unit", "i4"),
    ("parent", "i4"),
    ("people", "i8"),  # in its subtree
    ("inside", "?"),  # whether it is in the subtree that is cut off
)


def new_tree_nodes(problem: Problem) -> Records:
    return np.zeros(len(problem.units) + 1, TREE_NODE)


@inlined
def _grow_spanning_tree(
    problem: Problem, state: State, tree_nodes: Records, root: int, one: int, other: int
) -> int:
    """Span both districts, each time from a random unit of the frontier. Returns their size."""
    visit, grown, size = new_visit(state), 0, 1
    tree_nodes[0]["unit"], tree_nodes[0]["parent"], state.membership[root]["visit"] = root, 0, visit
    while grown < size:
        node, drawn = tree_nodes[grown], tree_nodes[grown + randint(state, size - grown)]
        unit, parent = drawn["unit"], drawn["parent"]
        drawn["unit"], drawn["parent"] = node["unit"], node["parent"]
        node["unit"], node["parent"], node["inside"] = unit, parent, False
        node["people"] = problem.units[unit]["people"]
        for border in borders_of(problem, unit):
            neighbour = unit_across(problem, border)
            member = state.membership[neighbour]
            merged = (member["district"] == one) | (member["district"] == other)
            tree_nodes[size]["unit"], tree_nodes[size]["parent"] = neighbour, grown
            size += merged & (member["visit"] != visit)
            member["visit"] = visit
        grown += 1
    return size


@inlined
def _imbalance(problem: Problem, part: int, people: int, seats: int) -> float:
    """Measure how far the two gaps differ if `part` of the people get the seats that suit them."""
    fewest = max(problem.min_seats, seats - problem.max_seats)
    most = min(problem.max_seats, seats - problem.min_seats)
    lead = gap(problem, part, 0) - gap(problem, people - part, seats)
    part_seats = min(most, max(fewest, int(lead * (0.5 / problem.nation_people) + 0.5)))
    return abs(lead - 2 * part_seats * problem.nation_people)


@inlined
def recombine(problem: Problem, state: State, tree_nodes: Records, one: int, other: int) -> None:
    """Make a ReCom move on two neighbouring districts, at a cut that suits their seats.

    Both stay connected, as each is a subtree.
    """
    reapportion(problem, state)
    people = state.districts[one]["people"] + state.districts[other]["people"]
    seats = state.districts[one]["seats"] + state.districts[other]["seats"]
    root = state.districts[one]["head"]
    for _ in range(randint(state, state.districts[one]["size"])):
        root = state.membership[root]["next"]
    size = _grow_spanning_tree(problem, state, tree_nodes, root, one, other)
    # Some noise, since the best balanced cut is often the boundary as it stands.
    noise = uniform(state) ** 4 * 2 * problem.nation_people
    cut, least = 0, math.inf
    for at in range(size - 1, 0, -1):
        node = tree_nodes[at]
        tree_nodes[node["parent"]]["people"] += node["people"]
        cost = _imbalance(problem, node["people"], people, seats) + noise * uniform(state)
        cut, least = (at if cost < least else cut), min(cost, least)
    moving = 0
    for at in range(1, size):
        node = tree_nodes[at]
        node["inside"] = (at == cut) | tree_nodes[node["parent"]]["inside"]
        state.queue[moving] = node["unit"]
        moving += node["inside"] == (district_of(state, node["unit"]) == one)
    for at in range(moving):
        unit = state.queue[at]
        move(problem, state, unit, one + other - district_of(state, unit))
