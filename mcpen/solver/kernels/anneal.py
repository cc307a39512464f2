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
    can_leave,
    commit,
    copy_labels,
    count_neighbours_in,
    district_of,
    is_connected_without,
    move,
    undo,
    unit_across,
)
from mcpen.solver.kernels.jit import inlined, kernel
from mcpen.solver.kernels.local_archive import LocalArchive, add_plan, is_full
from mcpen.solver.kernels.partners import bring_partners, has_partner_beside, is_border_kept
from mcpen.solver.kernels.recom import recombine
from mcpen.solver.kernels.rng import metropolis_threshold, randint, uniform
from mcpen.solver.kernels.seats import district_gap, reapportion, restore_seats, save_seats
from mcpen.solver.kernels.shapes import restore_shapes, save_shapes
from mcpen.solver.kernels.spanning_tree import new_tree_nodes
from mcpen.solver.kernels.subset_sum import (
    SubsetSumBuffers,
    new_subset_sum_buffers,
    subset_sum_move,
)

MAX_RISE = 12
"""In temperatures. A larger rise in energy is rejected without drawing a random number."""

OBJECTIVE_TERM = record(
    ("weight", "f8"),  # energy for each tick
    ("ceiling", "f8"),
    ("penalty", "f8"),  # energy for each tick over the ceiling or under the problem's floor
)


class BalancePenalty(NamedTuple):
    """A logarithmic penalty on each district whose gap is over `tolerance` from `centre`.

    It is steepest near the centre, so a balanced district stays so while the others still move.
    """

    centre: float
    """The gap that each district should have."""
    tolerance: float
    strength: float
    """In temperatures, for each factor of e in a district's distance. 0 turns the penalty off."""


class AnnealParams(NamedTuple):
    """The objective, the cooling schedule and the mix of moves of one run of annealing."""

    terms: Records
    """An `OBJECTIVE_TERM` for each criterion."""
    balance: BalancePenalty
    moves: int
    temperature: float
    cooling: float
    """What each move multiplies the temperature by."""
    tightening: float
    """What each move multiplies the penalties by."""
    recom_rate: float
    """This and the next two are fractions of the moves. The other moves are transfers."""
    exchange_rate: float
    subset_sum_rate: float
    subset_sum_units: int
    """The most boundary units that a subset-sum move chooses among."""
    defer_contiguity: bool
    """Whether a transfer is scored before it is known to leave its district in one piece."""


class MoveBuffers(NamedTuple):
    """Scratch space for ReCom and subset-sum moves."""

    tree_nodes: Records
    subset_sum: SubsetSumBuffers


def new_move_buffers(problem: Problem) -> MoveBuffers:
    return MoveBuffers(new_tree_nodes(problem), new_subset_sum_buffers())


@inlined
def random_cut_border(problem: Problem, state: State) -> int:
    """Draw a border between two districts. A connected region of two or more has one."""
    while True:
        border = randint(state, len(problem.borders))
        unit = problem.borders[border]["unit"]
        if district_of(state, unit) != district_of(state, unit_across(problem, border)):
            return border


@inlined
def _exchange_partner(problem: Problem, state: State, unit: int, source: int) -> int:
    """Draw another unit of this one's new district that borders on `source`, or NONE."""
    count, partner = 0, state.districts[district_of(state, unit)]["head"]
    while partner != NONE:
        state.queue[count] = partner
        count += (count_neighbours_in(problem, state, partner, source) > 0) & (partner != unit)
        partner = state.membership[partner]["next"]
    return int(state.queue[randint(state, count)]) if count else NONE


@inlined
def _complete_exchange(problem: Problem, state: State, unit: int, source: int) -> None:
    """Turn a transfer from `source` into an exchange: send a random unit back, if it can go."""
    partner = _exchange_partner(problem, state, unit, source)
    if partner != NONE and can_leave(problem, state, partner):
        move(problem, state, partner, source)


@inlined
def _rebalance(
    problem: Problem, state: State, buffers: MoveBuffers, params: AnnealParams, one: int, other: int
) -> None:
    """Bring the gap of `one` to the centre of the balance penalty, by a subset-sum move."""
    reapportion(problem, state)
    people = (params.balance.centre - district_gap(problem, state, one)) / problem.nation_seats
    tolerance = params.balance.tolerance / problem.nation_seats
    subset_sum_move(
        problem, state, buffers.subset_sum, one, other, people, tolerance, params.subset_sum_units
    )


@inlined
def propose(
    problem: Problem, state: State, buffers: MoveBuffers, params: AnnealParams, border: int
) -> bool:
    """Try a ReCom move, a subset-sum move, an exchange or a transfer at this border.

    Returns whether contiguity is still to be checked.
    """
    unit = int(problem.borders[border]["unit"])
    source, target = district_of(state, unit), district_of(state, unit_across(problem, border))
    if is_border_kept(problem, state, source, target):
        return False
    draw, has_partner = uniform(state), has_partner_beside(problem, state, unit)
    is_exchange = draw < params.recom_rate + params.exchange_rate
    if draw < params.recom_rate:
        recombine(problem, state, buffers.tree_nodes, source, target)
    elif draw >= 1 - params.subset_sum_rate:
        _rebalance(problem, state, buffers, params, source, target)
    elif (
        params.defer_contiguity
        and not (is_exchange or has_partner)
        and state.districts[source]["size"] > 1
    ):
        move(problem, state, unit, target)
        return True
    elif has_partner or can_leave(problem, state, unit):
        move(problem, state, unit, target)
        if is_exchange:
            _complete_exchange(problem, state, unit, source)
    if len(problem.pairs):
        bring_partners(problem, state, source, target)
    return False


@inlined
def _energy(problem: Problem, state: State, params: AnnealParams) -> tuple[float, float]:
    """Compute the weighted sum of the criteria, and the penalty for breaking bounds."""
    weighted = penalty = 0.0
    for criterion in range(CRITERIA_COUNT):
        if not problem.criteria[criterion]["wanted"]:
            continue
        term, ticks = params.terms[criterion], state.ticks[criterion]
        under = max(0.0, problem.criteria[criterion]["floor"] - ticks)
        weighted += term["weight"] * ticks
        penalty += term["penalty"] * (under + excess(problem, state, criterion, term["ceiling"]))
    # Seats for the minority come in jumps, so progress towards the next one earns credit too.
    credit = params.terms[MINORITY]["weight"] * state.counters[0]["minority_progress"]
    return weighted - credit, penalty


@inlined
def balance_energy(problem: Problem, state: State, balance: BalancePenalty) -> float:
    """Compute the balance penalty in temperatures, taking one logarithm for many districts."""
    if not balance.strength:
        return 0.0
    log_sum, product, scale = 0.0, 1.0, 1 / balance.tolerance
    for index in range(problem.districts):
        product *= max(1.0, abs(district_gap(problem, state, index) - balance.centre) * scale)
        if product > 1e200:
            log_sum, product = log_sum + math.log(product), 1.0
    return balance.strength * (log_sum + math.log(product))


@kernel
def anneal(
    problem: Problem,
    state: State,
    local_archive: LocalArchive,
    buffers: MoveBuffers,
    params: AnnealParams,
    labels: Labels,
) -> None:
    """Anneal from `labels`, adding each accepted plan to the archive. The last stays in `labels`.

    Every accepted plan is connected. The number of broken pairs never rises, and a move that lowers
    it is always accepted. The undo log is empty between moves.
    """
    load(problem, state, labels)
    save_seats(problem, state)
    add_plan(problem, state, local_archive)
    weighted, penalty = _energy(problem, state, params)
    imbalance = balance_energy(problem, state, params.balance)
    temperature, penalty_factor = params.temperature, 1.0
    for _ in range(params.moves):
        temperature *= params.cooling
        penalty_factor *= params.tightening
        border = random_cut_border(problem, state)
        unit, broken = problem.borders[border]["unit"], state.counters[0]["broken_pairs"]
        one, other = district_of(state, unit), district_of(state, unit_across(problem, border))
        unchecked = propose(problem, state, buffers, params, border)
        if not state.counters[0]["moves"] or state.counters[0]["broken_pairs"] > broken:
            undo(problem, state)
            continue
        save_shapes(state, one, other)
        rescore(problem, state, one, other)
        new_weighted, new_penalty = _energy(problem, state, params)
        rise = new_weighted - weighted + penalty_factor * (new_penalty - penalty)
        new_imbalance = balance_energy(problem, state, params.balance)
        rise += temperature * (new_imbalance - imbalance)
        accepted = rise <= 0 or (
            rise < MAX_RISE * temperature and rise < metropolis_threshold(state, temperature)
        )
        accepted |= state.counters[0]["broken_pairs"] < broken
        if accepted and (not unchecked or is_connected_without(problem, state, unit, one)):
            commit(state)
            save_seats(problem, state)
            weighted, penalty, imbalance = new_weighted, new_penalty, new_imbalance
            add_plan(problem, state, local_archive)
            if is_full(local_archive):
                break
        else:
            undo(problem, state)
            restore_shapes(state, one, other)
            restore_seats(problem, state)
    copy_labels(state, labels)


@kernel
def random_walk(problem: Problem, state: State, labels: Labels, trace: Floats) -> None:
    """Make random transfers from `labels`, and record the ticks after each in a row of `trace`."""
    load(problem, state, labels)
    for row in range(len(trace)):
        border = random_cut_border(problem, state)
        unit = int(problem.borders[border]["unit"])
        source, target = district_of(state, unit), district_of(state, unit_across(problem, border))
        if has_partner_beside(problem, state, unit) or can_leave(problem, state, unit):
            move(problem, state, unit, target)
            if len(problem.pairs):
                bring_partners(problem, state, source, target)
            rescore(problem, state, source, target)
            commit(state)
        for criterion in range(CRITERIA_COUNT):
            trace[row, criterion] = state.ticks[criterion]
