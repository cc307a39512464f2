"""Simulated annealing towards one weighting of the criteria."""

import math
from typing import NamedTuple

from mcpen.solver.kernels.arrays import (
    CRITERIA_COUNT,
    MINORITY,
    NONE,
    Floats,
    Labels,
    Problem,
    Records,
    State,
    record,
)
from mcpen.solver.kernels.criteria import excess, load, rescore
from mcpen.solver.kernels.districts import (
    across,
    can_leave,
    commit,
    contacts,
    copy_labels,
    district_of,
    holds_without,
    move,
    undo,
)
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.local_archive import LocalArchive, is_full, offer
from mcpen.solver.kernels.recom import new_tree_nodes, recombine
from mcpen.solver.kernels.rng import metropolis_threshold, randint, uniform
from mcpen.solver.kernels.seats import district_gap, settle_seats
from mcpen.solver.kernels.shapes import restore_shapes, save_shapes
from mcpen.solver.kernels.subset_sum import (
    SubsetSumBuffers,
    new_subset_sum_buffers,
    subset_sum_move,
)
from mcpen.solver.kernels.tallies import pairs_of

_HOPELESS = 12
"""A rise of so many temperatures is not worth a throw of the dice."""

OBJECTIVE_TERM = record(
    ("weight", "f8"),  # energy for each tick
    ("ceiling", "f8"),
    ("penalty", "f8"),  # energy for each tick over the ceiling or under the problem's floor
)


class BalancePenalty(NamedTuple):
    """Draws each district's gap to within `room` of `centre`, with a logarithmic pull.

    A district that has fallen in stays, while those that are far off still roam.
    """

    centre: float
    room: float
    depth: float
    """In temperatures, for each factor of e in a district's distance. 0 for no well."""


class AnnealParams(NamedTuple):
    """What one run of annealing is after, and how it moves."""

    pulls: Records
    """One for each criterion."""
    well: BalancePenalty
    moves: int
    temperature: float
    cooling: float
    """What each move multiplies the temperature by."""
    tightening: float
    """What each move multiplies the penalties by."""
    resplits: float
    """The share of the moves that are resplits."""
    exchanges: float
    trims: float
    """They aim at the well."""
    trim_units: int
    checks_late: bool
    """Whether a transfer is scored before it is known to leave its district in one piece."""


class Tools(NamedTuple):
    """Scratch space for the larger moves."""

    tree_nodes: Records
    scales: SubsetSumBuffers


def new_tools(problem: Problem) -> Tools:
    return Tools(new_tree_nodes(problem), new_subset_sum_buffers())


@inlined
def _cut_border(problem: Problem, state: State) -> int:
    """A random border between two districts. A connected region with two districts has one."""
    while True:
        border = randint(state, len(problem.borders))
        unit = problem.borders[border]["unit"]
        if district_of(state, unit) != district_of(state, across(problem, border)):
            return border


@inlined
def _partner(problem: Problem, state: State, unit: int, source: int) -> int:
    """A random other unit of this one's new district that borders on `source`, or NONE."""
    count, partner = 0, state.districts[district_of(state, unit)]["head"]
    while partner != NONE:
        state.queue[count] = partner
        count += (contacts(problem, state, partner, source) > 0) & (partner != unit)
        partner = state.places[partner]["next"]
    return int(state.queue[randint(state, count)]) if count else NONE


@inner
def _bring_mates(problem: Problem, state: State, unit: int, source: int) -> None:
    """Move along the units that must stay with this one, where they can come."""
    target = district_of(state, unit)
    for at in pairs_of(problem, unit):
        mate = int(problem.pairs[at]["mate"])
        left_behind = problem.pairs[at]["together"] and district_of(state, mate) == source
        if (
            left_behind
            and contacts(problem, state, mate, target)
            and can_leave(problem, state, mate)
        ):
            move(problem, state, mate, target)


@inlined
def _propose(problem: Problem, state: State, tools: Tools, aim: AnnealParams, border: int) -> bool:
    """Make a random move at this border, if it can. Returns whether that is still unchecked."""
    unit = int(problem.borders[border]["unit"])
    source, target = district_of(state, unit), district_of(state, across(problem, border))
    kind, crowded = uniform(state), state.districts[source]["size"] > 1
    if kind < aim.resplits:
        recombine(problem, state, tools.tree_nodes, source, target)
    elif kind >= 1 - aim.trims:
        settle_seats(problem, state)
        wanted = (aim.well.centre - district_gap(problem, state, source)) / problem.nation_seats
        room = aim.well.room / problem.nation_seats
        subset_sum_move(problem, state, tools.scales, source, target, wanted, room, aim.trim_units)
    elif aim.checks_late and kind >= aim.resplits + aim.exchanges and crowded:
        move(problem, state, unit, target)
        return True
    elif can_leave(problem, state, unit):
        move(problem, state, unit, target)
        if len(problem.pairs):
            _bring_mates(problem, state, unit, source)
        if kind < aim.resplits + aim.exchanges:
            partner = _partner(problem, state, unit, source)
            if partner != NONE and can_leave(problem, state, partner):
                move(problem, state, partner, source)
    return False


@inlined
def _energy(problem: Problem, state: State, aim: AnnealParams) -> tuple[float, float]:
    """The weighted criteria, and the penalty for breaking bounds."""
    weighted = penalty = 0.0
    for criterion in range(CRITERIA_COUNT):
        if not problem.criteria[criterion]["wanted"]:
            continue
        pull, ticks = aim.pulls[criterion], state.ticks[criterion]
        under = max(0.0, problem.criteria[criterion]["floor"] - ticks)
        weighted += pull["weight"] * ticks
        penalty += pull["penalty"] * (under + excess(problem, state, criterion, pull["ceiling"]))
    return weighted - aim.pulls[MINORITY]["weight"] * state.tally[0]["promise"], penalty


@inlined
def balance_energy(problem: Problem, state: State, well: BalancePenalty) -> float:
    if not well.depth:
        return 0.0
    height, product, scale = 0.0, 1.0, 1 / well.room
    for index in range(problem.districts):
        product *= max(1.0, abs(district_gap(problem, state, index) - well.centre) * scale)
        if product > 1e200:
            height, product = height + math.log(product), 1.0
    return well.depth * (height + math.log(product))


@kernel
def anneal(
    problem: Problem,
    state: State,
    local_archive: LocalArchive,
    tools: Tools,
    aim: AnnealParams,
    labels: Labels,
) -> None:
    """Walk from `labels`, offering each plan on the way, and leave the last in `labels`.

    It never breaks more pairs than before, and takes any move that mends one.
    """
    load(problem, state, labels)
    offer(problem, state, local_archive)
    weighted, penalty = _energy(problem, state, aim)
    temperature, pressure, height = aim.temperature, 1.0, balance_energy(problem, state, aim.well)
    for _ in range(aim.moves):
        temperature, pressure = temperature * aim.cooling, pressure * aim.tightening
        border = _cut_border(problem, state)
        unit, broken = problem.borders[border]["unit"], state.tally[0]["broken"]
        one, other = district_of(state, unit), district_of(state, across(problem, border))
        unchecked = _propose(problem, state, tools, aim, border)
        if not state.tally[0]["moves"] or state.tally[0]["broken"] > broken:
            undo(problem, state)
            continue
        save_shapes(state, one, other)
        rescore(problem, state, one, other)
        new_weighted, new_penalty = _energy(problem, state, aim)
        rise = new_weighted - weighted + pressure * (new_penalty - penalty)
        new_height = balance_energy(problem, state, aim.well)
        rise += temperature * (new_height - height)
        taken = rise <= 0 or (
            rise < _HOPELESS * temperature and rise < metropolis_threshold(state, temperature)
        )
        taken |= state.tally[0]["broken"] < broken
        if taken and (not unchecked or holds_without(problem, state, unit, one)):
            commit(state)
            weighted, penalty, height = new_weighted, new_penalty, new_height
            offer(problem, state, local_archive)
            if is_full(local_archive):
                break
        else:
            undo(problem, state)
            restore_shapes(state, one, other)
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
            rescore(problem, state, source, target)
            commit(state)
        for criterion in range(CRITERIA_COUNT):
            trail[row, criterion] = state.ticks[criterion]
