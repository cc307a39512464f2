"""Simulated annealing towards one weighting of the criteria."""

from typing import NamedTuple

from mcpen.solver.kernels.criteria import excess, load, rescore, restore_shape, shape_of
from mcpen.solver.kernels.dice import below, chance, tolerance
from mcpen.solver.kernels.districts import (
    across,
    can_leave,
    commit,
    copy_labels,
    district_of,
    move,
    touches,
    undo,
)
from mcpen.solver.kernels.finds import Finds, is_full, offer
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.layout import (
    CRITERIA_COUNT,
    NONE,
    Floats,
    Labels,
    Problem,
    Records,
    State,
    record,
)
from mcpen.solver.kernels.resplit import Forest, resplit

PULL = record(
    ("weight", "f8"),  # energy for each tick
    ("ceiling", "f8"),
    ("penalty", "f8"),  # energy for each tick over the ceiling or under the problem's floor
)


class Aim(NamedTuple):
    """What one run of annealing is after, and how it moves."""

    pulls: Records
    """One for each criterion."""
    moves: int
    temperature: float
    cooling: float
    """What each move multiplies the temperature by."""
    tightening: float
    """What each move multiplies the penalties by."""
    resplits: float
    """The share of the moves that are resplits."""
    exchanges: float


@inlined
def _cut_border(problem: Problem, state: State) -> int:
    """A random border between two districts. A connected region with two districts has one."""
    while True:
        border = below(state, len(problem.borders))
        unit = problem.borders[border]["unit"]
        if district_of(state, unit) != district_of(state, across(problem, border)):
            return border


@inlined
def _partner(problem: Problem, state: State, unit: int, source: int) -> int:
    """A random other unit of this one's new district that borders on `source`, or NONE."""
    count, partner = 0, state.districts[district_of(state, unit)]["head"]
    while partner != NONE:
        state.queue[count] = partner
        count += touches(problem, state, partner, source) & (partner != unit)
        partner = state.places[partner]["next"]
    return int(state.queue[below(state, count)]) if count else NONE


@inner
def _propose(problem: Problem, state: State, forest: Forest, aim: Aim, border: int) -> bool:
    """Make a random move at this border. Returns whether it changed the plan."""
    unit = int(problem.borders[border]["unit"])
    source, target = district_of(state, unit), district_of(state, across(problem, border))
    kind = chance(state)
    if kind < aim.resplits:
        resplit(problem, state, forest, source, target)
    elif can_leave(problem, state, unit):
        move(problem, state, unit, target)
        if kind < aim.resplits + aim.exchanges:
            partner = _partner(problem, state, unit, source)
            if partner != NONE and can_leave(problem, state, partner):
                move(problem, state, partner, source)
    return bool(state.tally[0]["moves"])


@inlined
def _energy(problem: Problem, state: State, aim: Aim) -> tuple[float, float]:
    """The weighted criteria, and the penalty for breaking bounds."""
    weighted = penalty = 0.0
    for criterion in range(CRITERIA_COUNT):
        pull, ticks = aim.pulls[criterion], state.ticks[criterion]
        under = max(0.0, problem.criteria[criterion]["floor"] - ticks)
        weighted += pull["weight"] * ticks
        penalty += pull["penalty"] * (under + excess(problem, state, criterion, pull["ceiling"]))
    return weighted, penalty


@kernel
def anneal(
    problem: Problem, state: State, finds: Finds, forest: Forest, aim: Aim, labels: Labels
) -> None:
    """Walk from `labels`, offering each plan on the way, and leave the last in `labels`."""
    load(problem, state, labels)
    offer(problem, state, finds)
    weighted, penalty = _energy(problem, state, aim)
    temperature, pressure = aim.temperature, 1.0
    for _ in range(aim.moves):
        temperature, pressure = temperature * aim.cooling, pressure * aim.tightening
        border = _cut_border(problem, state)
        one = district_of(state, problem.borders[border]["unit"])
        other = district_of(state, across(problem, border))
        if not _propose(problem, state, forest, aim, border):
            continue
        shapes = shape_of(state, one), shape_of(state, other)
        rescore(problem, state, one, other)
        new_weighted, new_penalty = _energy(problem, state, aim)
        rise = new_weighted - weighted + pressure * (new_penalty - penalty)
        if rise <= 0 or rise < tolerance(state, temperature):
            commit(state)
            weighted, penalty = new_weighted, new_penalty
            offer(problem, state, finds)
            if is_full(finds):
                break
        else:
            undo(problem, state)
            restore_shape(state, one, shapes[0])
            restore_shape(state, other, shapes[1])
    copy_labels(state, labels)


@kernel
def wander(problem: Problem, state: State, labels: Labels, trail: Floats) -> None:
    """Make random transfers from `labels`, and note the ticks after each in a row of `trail`."""
    load(problem, state, labels)
    for row in range(len(trail)):
        border = _cut_border(problem, state)
        unit = int(problem.borders[border]["unit"])
        source, target = district_of(state, unit), district_of(state, across(problem, border))
        if can_leave(problem, state, unit):
            move(problem, state, unit, target)
            commit(state)
            rescore(problem, state, source, target)
        for criterion in range(CRITERIA_COUNT):
            trail[row, criterion] = state.ticks[criterion]
