"""Merge two districts, and split them again along an edge of a random spanning tree."""

import math
from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.dice import below, chance
from mcpen.solver.kernels.districts import across, borders_of, district_of, move
from mcpen.solver.kernels.jit import inlined, inner
from mcpen.solver.kernels.layout import NONE, Ints, Problem, Records, State, record
from mcpen.solver.kernels.seats import gap, settle_seats

TWIG = record(
    ("group", "i8"),  # union-find, while the tree grows
    ("degree", "i8"),
    ("links", "i8"),  # its neighbours in the tree, XORed: a leaf's is its parent
    ("inside", "?"),  # whether it hangs below the cut
    ("people", "i8"),  # of all that hangs from it
)


class Forest(NamedTuple):
    """Scratch space."""

    twigs: Records
    units: Ints
    order: Ints
    """Every unit before its parent."""
    borders: Ints


def new_forest(problem: Problem) -> Forest:
    units, borders = len(problem.units), len(problem.borders)
    return Forest(
        np.zeros(units, TWIG),
        np.zeros(units, np.int64),
        np.zeros(units, np.int64),
        np.zeros(borders + 1, np.int64),
    )


@inlined
def _gather(
    problem: Problem, state: State, forest: Forest, one: int, other: int
) -> tuple[int, int]:
    """List the units of both districts and the borders among them, and count each."""
    units = borders = 0
    for district in (one, other):
        unit = state.districts[district]["head"]
        while unit != NONE:
            twig = forest.twigs[unit]
            twig["group"], twig["degree"], twig["links"], twig["inside"] = unit, 0, 0, False
            twig["people"] = problem.units[unit]["people"]
            forest.units[units] = unit
            units += 1
            for border in borders_of(problem, unit):
                beyond = district_of(state, across(problem, border))
                forest.borders[borders] = border
                borders += (across(problem, border) > unit) & ((beyond == one) | (beyond == other))
            unit = state.places[unit]["next"]
    return units, borders


@inlined
def _group(forest: Forest, unit: int) -> int:
    twigs = forest.twigs
    while twigs[unit]["group"] != unit:
        twigs[unit]["group"] = twigs[twigs[unit]["group"]]["group"]
        unit = twigs[unit]["group"]
    return unit


@inlined
def _grow(problem: Problem, state: State, forest: Forest, units: int, borders: int) -> None:
    """Kruskal's algorithm, on the borders in random order."""
    while units > 1:
        at = below(state, borders)
        border = problem.borders[forest.borders[at]]
        borders -= 1
        forest.borders[at] = forest.borders[borders]
        a, b = border["unit"], border["neighbour"]
        group, other_group = _group(forest, a), _group(forest, b)
        if group != other_group:
            forest.twigs[group]["group"] = other_group
            units -= 1
            for end, far_end in ((a, b), (b, a)):
                forest.twigs[end]["degree"] += 1
                forest.twigs[end]["links"] ^= far_end


@inlined
def _hang(forest: Forest, units: int) -> None:
    """Pluck leaves until only a root is left, passing their people to their parents."""
    plucked = 0
    for at in range(units):
        leaf = forest.units[at]
        while forest.twigs[leaf]["degree"] == 1:
            twig = forest.twigs[leaf]
            parent = forest.twigs[twig["links"]]
            twig["degree"] = 0
            parent["degree"] -= 1
            parent["links"] ^= leaf
            parent["people"] += twig["people"]
            forest.order[plucked] = leaf
            plucked += 1
            leaf = twig["links"]


@inlined
def _imbalance(problem: Problem, part: int, people: int, seats: int) -> float:
    """How unequal the gaps are if `part` of the people get the seats that suit them best."""
    fewest = max(problem.min_seats, seats - problem.max_seats)
    most = min(problem.max_seats, seats - problem.min_seats)
    lead = gap(problem, part, 0) - gap(problem, people - part, seats)
    own = min(most, max(fewest, int(lead / (2 * problem.nation_people) + 0.5)))
    return abs(lead - 2 * own * problem.nation_people)


@inner
def resplit(problem: Problem, state: State, forest: Forest, one: int, other: int) -> None:
    """Redraw the boundary between two neighbouring districts, at a cut that suits their seats."""
    settle_seats(problem, state)
    people = state.districts[one]["people"] + state.districts[other]["people"]
    seats = state.districts[one]["seats"] + state.districts[other]["seats"]
    units, borders = _gather(problem, state, forest, one, other)
    _grow(problem, state, forest, units, borders)
    _hang(forest, units)
    # Some noise, since the best balanced cut is often the boundary as it stands.
    noise = chance(state) ** 4 * 2 * problem.nation_people
    cut, least = 0, math.inf
    for at in range(units - 1):
        part = forest.twigs[forest.order[at]]["people"]
        cost = _imbalance(problem, part, people, seats) + noise * chance(state)
        cut, least = (at if cost < least else cut), min(cost, least)
    for at in range(cut, -1, -1):
        twig = forest.twigs[forest.order[at]]
        twig["inside"] = at == cut or forest.twigs[twig["links"]]["inside"]
    inside = district_of(state, forest.order[cut])
    for at in range(units):
        unit = forest.units[at]
        target = inside if forest.twigs[unit]["inside"] else one + other - inside
        if target != district_of(state, unit):
            move(problem, state, unit, target)
