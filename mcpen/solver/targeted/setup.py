"""The energy, schedule and start of each run, drawn at random.

One objective leads, with a weight of one for each step. The others enter as penalties: on all of
their value, at the price that the nation puts on it, or on what passes a ceiling.
"""

import math
from typing import NamedTuple

import numpy as np

from mcpen.model.subproblem import LOWEST_MAL
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.anneal import OBJECTIVE_TERM, AnnealParams
from mcpen.solver.kernels.arrays import NONE, Floats, Labels, Records
from mcpen.solver.kernels.targeted.anneal import ENERGY_TERM, TargetedParams
from mcpen.solver.phase2.anneal_setup import (
    AnnealTarget,
    Tactics,
    draw_params,
    draw_tactics,
    draw_worst_case_target,
    has_large_districts,
    large_move_factor,
    log_uniform,
)
from mcpen.solver.targeted.problem import MeasuredPlans, TargetedProblem

# Each run draws from these ranges, evenly on a log scale.
_MOVES_PER_UNIT = 40, 800
_TEMPERATURE, _HIGH_TEMPERATURE = (0.04, 0.6), (0.6, 4)
_PRICE_FACTOR = 0.5, 2
_PRICE_TIGHTENING = 1, 30
_SLACK = 0.02, 1  # between a ceiling and its plan's value, in steps
_ADAPTING_SWEEPS = 1, 10  # in which a penalty grows by a factor of e while its ceiling is broken
_LOOSENING = 0.5, 10  # times as fast
_SMOOTHING = 0.05, 1.5  # temperatures for each cut edge

_CARRY_RATE, _BALANCED = 0.3, 0.4
_ADAPTING_RANGE = 30  # how far a penalty may go beyond the ends of a fixed schedule
_FAR_BELOW = 1e4  # steps
_ANCHORS = 4
_ON_PEOPLE = (
    *(arrays.MAL, arrays.MAL_MAX, arrays.DEVIATION),
    *(arrays.DEVIATION_RANGE, arrays.DEVIATION_HIGH, arrays.DEVIATION_LOW),
)

# The fraction of the runs that...
_HOT = 0.1  # are hot enough to cross any ridge
_UNDER_CEILING = 0.4  # have ceilings near a good plan, in place of prices
_FROM_ANCHOR = 0.5  # start from one of the best plans
_NARROW = 0.5  # attend to a ceiling that leaves no room; fewer, the more it leaves
_ADAPTING = 0.5  # of the others, let their penalties fall again within the ceilings
_EARLY = 0.2  # press on the worst district before the limits are met
_PUSHED = 0.5  # go after an axis on which one region is enough
_SMOOTHED = 0.7  # of those on large districts, keep their boundaries short


class Direction(NamedTuple):
    """What the answer needs of a quota. Each array has an entry for each axis."""

    prices: Floats
    """What one tick is worth, on the axes that regions add up; 0 on the others."""
    levels: Floats
    """The most that each region may come to, on the axes where the worst one counts."""


class RunSetup(NamedTuple):
    """The parameters of one run, and where it starts."""

    params: AnnealParams
    run: TargetedParams
    start: Labels


def draw_run(
    target: TargetedProblem,
    direction: Direction,
    starts: MeasuredPlans,
    max_moves: int,
    random: np.random.Generator,
) -> RunSetup:
    """Draw the setup of one run."""
    energy = _new_energy(target, direction, random)
    temperature = log_uniform(_HIGH_TEMPERATURE if random.random() < _HOT else _TEMPERATURE, random)
    moves = round(target.units * log_uniform(_MOVES_PER_UNIT, random))
    moves = max(1, min(max_moves, moves))
    anchor = random.choice(_ranked(target, energy, starts)[:_ANCHORS])
    priced = _lead_and_follow(target, energy, starts.values[anchor], random)
    aim = _draw_target(target, energy, starts.values[anchor], random)
    problem = target.problem._replace(criteria=target.problem.criteria.copy())
    problem.criteria["ceiling"][aim.criterion] = _limit_on(target, aim.criterion)
    tactics = draw_tactics(problem, aim, _BALANCED, random)
    params = draw_params(
        problem, aim, tactics, np.empty(0, OBJECTIVE_TERM), temperature, moves, random
    )
    _set_penalties(target, energy, aim, tactics, temperature)
    loosening = params.tightening
    if aim.room is None and not priced.any() and random.random() < _ADAPTING:
        rate = 1 / (target.units * log_uniform(_ADAPTING_SWEEPS, random))
        params = params._replace(tightening=math.exp(rate))
        loosening = math.exp(-rate * log_uniform(_LOOSENING, random))
        energy["min_penalty"] /= _ADAPTING_RANGE
        energy["max_penalty"] *= _ADAPTING_RANGE
    elif priced.any():
        tightening = log_uniform(_PRICE_TIGHTENING, random)
        params = params._replace(tightening=max(tightening, tactics.tightening) ** (1 / moves))
        loosening = params.tightening
        energy["max_penalty"][priced > 0] = priced[priced > 0] * tactics.weight_factor
        energy["min_penalty"][priced > 0] = energy["max_penalty"][priced > 0] / tightening
    energy["penalty"] = energy["min_penalty"]
    if has_large_districts(problem) and random.random() < _SMOOTHED:
        edges = _forward(target) & (target.records["criterion"] == arrays.CUT_EDGES)
        smoothing = temperature * log_uniform(_SMOOTHING, random)
        energy["weight"][edges] = np.maximum(energy["weight"][edges], smoothing)
    carry_rate = _CARRY_RATE * large_move_factor(problem) * (1 - params.recom_rate)
    run = TargetedParams(target.records, energy, loosening, carry_rate, np.empty(len(energy)))
    from_anchor = random.random() < (tactics.from_best or _FROM_ANCHOR)
    start = anchor if from_anchor else random.integers(len(starts.labels))
    return RunSetup(params, run, starts.labels[start].copy())


def _forward(target: TargetedProblem) -> arrays.Flags:
    """Flag the objectives that aim at the good end of a criterion."""
    flags: arrays.Flags = (target.records["direction"] > 0) & (target.records["baseline"] == NONE)
    return flags


def _limit_on(target: TargetedProblem, criterion: int) -> float:
    rows = _forward(target) & (target.records["criterion"] == criterion)
    return float(target.records["limit"][rows].min(initial=math.inf))


def _new_energy(
    target: TargetedProblem, direction: Direction, random: np.random.Generator
) -> Records:
    """Set the prices, with the dearest step at 1, and the ceilings that every plan needs."""
    energy, axes = np.zeros(len(target.records), ENERGY_TERM), slice(target.axes)
    energy["ceiling"] = target.records["limit"]
    energy["ceiling"][axes] = np.minimum(energy["ceiling"][axes], direction.levels)
    if dearest := (direction.prices * target.steps[axes]).max():
        energy["price"][axes] = direction.prices / dearest
    for at, axis in enumerate(target.objectives[axes]):
        is_pushed = axis.is_reversed and (not dearest or random.random() < _PUSHED)
        if is_pushed and not axis.criterion.additive:
            energy["price"][at] = log_uniform((1, 10), random) / target.steps[at]
    return energy


def _ranked(target: TargetedProblem, energy: Records, plans: MeasuredPlans) -> arrays.Ints:
    """Order plans by how far they are over the limits, then over the ceilings, then by cost."""
    over = (np.maximum(0, plans.values - energy["ceiling"]) / target.steps).sum(axis=1)
    return np.lexsort([(plans.values * energy["price"]).sum(axis=1), over, plans.shortfalls])


def _lead_and_follow(
    target: TargetedProblem, energy: Records, anchor: Floats, random: np.random.Generator
) -> Floats:
    """Weigh the first objective with a price, and put a ceiling on each other one that has.

    Returns the penalties of those that are to be paid for in full, and 0 for the rest.
    """
    priced, steps = np.zeros(len(energy)), target.steps
    if not (places := np.flatnonzero(energy["price"])).size:
        return priced
    lead, under_ceiling = places[0], random.random() < _UNDER_CEILING
    energy["weight"][lead] = 1 / steps[lead]
    for at in places[1:]:
        price = energy["price"][at] / energy["price"][lead] / steps[lead]
        if not target.objectives[at].criterion.additive:
            energy["weight"][at] = energy["price"][at]
        elif under_ceiling:
            slack = random.choice((-1, 1)) * log_uniform(_SLACK, random) * steps[at]
            energy["ceiling"][at] = min(energy["ceiling"][at], anchor[at] + slack)
        else:
            energy["ceiling"][at] = anchor[at] - _FAR_BELOW * steps[at]
            priced[at] = price * log_uniform(_PRICE_FACTOR, random)
    return priced


def _draw_target(
    target: TargetedProblem, energy: Records, anchor: Floats, random: np.random.Generator
) -> AnnealTarget:
    """Choose the ceiling that the run must strain for, if any, and enter it in the energy."""
    problem, criteria = target.problem, target.records["criterion"]
    aims = []
    for at in np.flatnonzero(_forward(target)):
        objective, ceiling, criterion = target.objectives[at], energy["ceiling"][at], criteria[at]
        is_axis = at < target.axes and not objective.criterion.additive
        is_ready = (anchor <= target.records["limit"]).all() or random.random() < _EARLY
        if is_axis and is_ready and (anchor[at] > ceiling or target.axes == 1):
            aim = draw_worst_case_target(problem, criterion, anchor[at], random)
            if energy["price"].any() and ceiling < anchor[at]:  # To go further would cost.
                aim = aim._replace(ceiling=max(aim.ceiling, ceiling))
            energy["ceiling"][at] = aim.ceiling
            return aim
        if objective == LOWEST_MAL:
            ceiling = anchor[at] if energy["price"][at] and ceiling < 0 else ceiling
            ceiling = anchor[at] if energy["weight"][at] else ceiling
        if criterion in _ON_PEOPLE:
            districts = problem.districts if objective == LOWEST_MAL else 1
            room = abs(ceiling) / target.steps[at] / districts
            aims.append((room, at, AnnealTarget(criterion, ceiling, room)))
    if not aims or random.random() >= _NARROW * (1 - min(aims)[0]):
        return AnnealTarget()
    _, at, aim = min(aims)
    if energy["weight"][at]:
        energy["ceiling"][at], aim = 0, aim._replace(ceiling=0)
    return aim


def _set_penalties(
    target: TargetedProblem,
    energy: Records,
    aim: AnnealTarget,
    tactics: Tactics,
    temperature: float,
) -> None:
    """Let the penalty on each ceiling range as the tactics say."""
    energy["weight"] *= tactics.weight_factor
    energy["max_penalty"] = tactics.stiffness * temperature / target.steps
    aimed = _forward(target) & (target.records["criterion"] == aim.criterion)
    energy["max_penalty"][aimed] *= tactics.target_factor
    energy["min_penalty"] = energy["max_penalty"] / tactics.tightening
