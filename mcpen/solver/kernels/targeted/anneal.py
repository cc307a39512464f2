"""Simulated annealing on a query's objectives, with penalties that adapt."""

from typing import NamedTuple

from mcpen.solver.kernels.anneal import (
    MAX_RISE,
    AnnealParams,
    MoveBuffers,
    balance_energy,
    propose,
)
from mcpen.solver.kernels.arrays import Floats, Ints, Labels, Problem, Records, State, record
from mcpen.solver.kernels.criteria import rescore
from mcpen.solver.kernels.districts import (
    borders_of,
    can_leave,
    commit,
    copy_labels,
    district_of,
    flood_fill,
    is_connected_without,
    move,
    new_visit,
    undo,
    unit_across,
)
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.rng import metropolis_threshold, randint, uniform
from mcpen.solver.kernels.shapes import restore_shapes, save_shapes
from mcpen.solver.kernels.targeted.findings import Findings, offer
from mcpen.solver.kernels.targeted.objectives import (
    Baselines,
    follow_moves,
    load_with_baselines,
    measure,
    overshoot,
    shortfall,
    smoothed,
)

ENERGY_TERM = record(
    ("weight", "f8"),  # energy for each tick
    ("ceiling", "f8"),
    ("penalty", "f8"),  # energy for each tick over the ceiling; it changes as the run goes
    ("min_penalty", "f8"),
    ("max_penalty", "f8"),
    ("excess", "f8"),  # this and the next are over the ceiling: the plan's, and the proposal's
    ("new_excess", "f8"),
)
_UNITS_PER_MOVE = 64
"""Keeping a plan copies its units, so that is done at most once in a move for each so many."""


class TargetedParams(NamedTuple):
    """The parameters of one run, beside those that it shares with any annealing."""

    objectives: Records
    energy: Records
    """An `ENERGY_TERM` for each objective. The `terms` of the other parameters are not used."""
    loosening: float
    """What each move multiplies a penalty by, in place of the tightening, within its ceiling."""
    carry_rate: float
    """The fraction of the moves that are transfers with whatever they would cut off."""
    borders: Ints
    """The borders within the districts that may change, which must be two or more neighbours."""
    values: Floats
    """Scratch space for the objectives' values."""


@inlined
def _random_border(problem: Problem, state: State, run: TargetedParams) -> int:
    """Draw a border between two of the districts that may change."""
    while True:
        border = int(run.borders[randint(state, len(run.borders))])
        unit = problem.borders[border]["unit"]
        if district_of(state, unit) != district_of(state, unit_across(problem, border)):
            return border


@inner
def _transfer_with_pieces(problem: Problem, state: State, unit: int, target: int) -> None:
    """Transfer a unit, and all but one of the pieces that its district would fall into."""
    source = district_of(state, unit)
    if state.districts[source]["size"] == 1:
        return
    stays_whole = can_leave(problem, state, unit)
    move(problem, state, unit, target)
    for border in borders_of(problem, unit):
        if not stays_whole and district_of(state, unit_across(problem, border)) == source:
            size = flood_fill(problem, state, unit_across(problem, border), new_visit(state))
            stays_whole = size == state.districts[source]["size"]
            for at in range(size if 2 * size <= state.districts[source]["size"] else 0):
                move(problem, state, state.queue[at], target)


@inlined
def _energy(
    problem: Problem, state: State, baselines: Baselines, run: TargetedParams
) -> tuple[float, float]:
    """Compute the weighted sum of the objectives, and the rise in the penalties."""
    measure(problem, state, baselines, run.objectives, run.values)
    weighted = rise = 0.0
    for at in range(len(run.energy)):
        term, value = run.energy[at], run.values[at]
        weighted += term["weight"] * smoothed(state, run.objectives, at, value)
        term["new_excess"] = overshoot(problem, state, run.objectives, at, value, term["ceiling"])
        rise += term["penalty"] * (term["new_excess"] - term["excess"])
    return weighted, rise


@inlined
def _adapt_penalties(params: AnnealParams, run: TargetedParams) -> None:
    for term in run.energy:
        penalty = term["penalty"] * (params.tightening if term["excess"] else run.loosening)
        term["penalty"] = min(term["max_penalty"], max(term["min_penalty"], penalty))


@inlined
def _accept(state: State, run: TargetedParams) -> None:
    commit(state)
    for term in run.energy:
        term["excess"] = term["new_excess"]


@inner
def _offer(state: State, run: TargetedParams, findings: Findings) -> bool:
    """Offer the plan, at the energy that it has under the highest penalties."""
    cost = 0.0
    for at in range(len(run.energy)):
        term = run.energy[at]
        cost += term["weight"] * run.values[at] + term["max_penalty"] * term["excess"]
    return offer(state, findings, run.values, shortfall(state, run.objectives, run.values), cost)


@kernel
def anneal_targeted(
    problem: Problem,
    state: State,
    baselines: Baselines,
    buffers: MoveBuffers,
    params: AnnealParams,
    run: TargetedParams,
    findings: Findings,
    labels: Labels,
) -> None:
    """Anneal from `labels`, and offer the accepted plans to `findings`. The last stays in `labels`.

    Every accepted plan is connected. The number of broken pairs never rises, and a move that lowers
    it is always accepted. The penalties stay as the run leaves them, so that it can go on.
    """
    load_with_baselines(problem, state, baselines, labels)
    weighted, _ = _energy(problem, state, baselines, run)
    _accept(state, run)
    _offer(state, run, findings)
    imbalance = balance_energy(problem, state, params.balance)
    temperature, next_offer = params.temperature, 0
    for done in range(params.moves):
        temperature *= params.cooling
        _adapt_penalties(params, run)
        border = _random_border(problem, state, run)
        unit, broken = problem.borders[border]["unit"], state.counters[0]["broken_pairs"]
        one, other = district_of(state, unit), district_of(state, unit_across(problem, border))
        unchecked = False
        if uniform(state) < run.carry_rate:
            _transfer_with_pieces(problem, state, unit, other)
        else:
            unchecked = propose(problem, state, buffers, params, border)
        if not state.counters[0]["moves"] or state.counters[0]["broken_pairs"] > broken:
            undo(problem, state)
            continue
        save_shapes(state, one, other)
        rescore(problem, state, one, other)
        follow_moves(state, baselines, one, other, 1)
        new_weighted, rise = _energy(problem, state, baselines, run)
        new_imbalance = balance_energy(problem, state, params.balance)
        rise += new_weighted - weighted + temperature * (new_imbalance - imbalance)
        accepted = rise <= 0 or (
            rise < MAX_RISE * temperature and rise < metropolis_threshold(state, temperature)
        )
        accepted |= state.counters[0]["broken_pairs"] < broken
        if accepted and (not unchecked or is_connected_without(problem, state, unit, one)):
            _accept(state, run)
            weighted, imbalance = new_weighted, new_imbalance
            if done >= next_offer and _offer(state, run, findings):
                next_offer = done + len(labels) // _UNITS_PER_MOVE
        else:
            follow_moves(state, baselines, one, other, -1)
            undo(problem, state)
            restore_shapes(state, one, other)
    copy_labels(state, labels)
