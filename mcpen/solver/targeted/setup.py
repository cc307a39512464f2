"""The energy, schedule and start of each run, drawn at random.

One objective leads, with a weight of one for each step. The others enter as penalties: on all of
their value, at the price that the nation puts on it, or on what passes a ceiling.
"""

import math
from enum import Enum, auto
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
)
from mcpen.solver.region import log_uniform
from mcpen.solver.targeted.problem import MeasuredPlans, TargetedProblem, are_leads

# Each run draws from these ranges, evenly on a log scale.
_MOVES_PER_UNIT = 60, 600
_TEMPERATURE, _HIGH_TEMPERATURE = (0.06, 0.7), (0.7, 4)
_PRICE_FACTOR = 0.5, 2
_PRICE_TIGHTENING = 1, 30
_SLACK = 0.02, 1  # between a ceiling and its plan's value, in steps
_ADAPTING_SWEEPS = 1, 10  # in which a penalty grows by a factor of e while its ceiling is broken
_LOOSENING = 0.5, 10  # times as fast
_FINE = 0.3, 30  # for each step by which a start is over the ceilings
_DEEP_COOLING = 0.01, 0.1  # over a run on large districts, whose boundaries are never all still
_PUSH = 1, 10  # the price of a step on an axis on which one region is enough
_SMOOTHING = 0.05, 1.5  # temperatures for each cut edge

_CARRY_RATE, _BALANCED = 0.3, 0.4
_ADAPTING_RANGE = 30  # how far a penalty may go beyond the ends of a fixed schedule
_FAR_BELOW, _AMPLE_ROOM = 1e4, 1  # steps
_NO_TERMS = np.empty(0, OBJECTIVE_TERM)
_ANCHORS, _NEAREST_LEADS = 4, 2
_WALL = 100  # for each tick over a held goal, far above any temperature
_ON_PEOPLE = (
    *(arrays.MAL, arrays.MAL_MAX, arrays.DEVIATION),
    *(arrays.DEVIATION_RANGE, arrays.DEVIATION_HIGH, arrays.DEVIATION_LOW),
)

# The fraction of the runs that...
_HOT = 0.1  # are hot enough to cross any ridge
_UNDER_CEILING = 0.5  # have ceilings near a good plan, in place of prices
_SCRAMBLED = 0.4  # of those on small districts, start from scratch
_POLISHED = 0.6  # of the others, skip the stage on the whole region
_FROM_ANCHOR, _LARGE_FROM_ANCHOR = 0.5, 0.9  # start from one of the best plans
_LENIENT = 0.4  # may take a plan that is over the ceilings for one of the best
_NARROW = 0.4  # attend to a ceiling that leaves no room; fewer, the more it leaves
_ADAPTING = 0.85  # of the others, let their penalties fall again within the ceilings
_EARLY = 0.2  # press on the worst district before the limits are met
_HOLDING = 0.4  # of those on a flat goal, hold it where a near miss has it
_PUSHED = 0.5  # go after an axis on which one region is enough
_SMOOTHED = 0.7  # of those on large districts, keep their boundaries short


class Direction(NamedTuple):
    """What the answer needs of a quota. Each array has an entry for each axis."""

    prices: Floats
    """What one tick is worth, on the axes that regions add up; 0 on the others."""
    levels: Floats
    """The most that each region may come to, on the axes where the worst one counts."""


class Start(Enum):
    """How a run begins."""

    POLISHED = auto()
    """From a known plan, a few districts at a time."""
    REHEATED = auto()
    """From a known plan, all of it at once."""
    SCRAMBLED = auto()


class RunSetup(NamedTuple):
    """The parameters of one run, and where it starts."""

    params: AnnealParams
    run: TargetedParams
    start: Labels
    kind: Start


def draw_run(
    target: TargetedProblem,
    direction: Direction,
    starts: MeasuredPlans,
    max_moves: int,
    random: np.random.Generator,
) -> RunSetup:
    """Draw the setup of one run."""
    energy, prices = _new_energy(target, direction), _draw_prices(target, direction, random)
    temperature = log_uniform(_HIGH_TEMPERATURE if random.random() < _HOT else _TEMPERATURE, random)
    moves = max(1, min(max_moves, round(target.units * log_uniform(_MOVES_PER_UNIT, random))))
    anchor = _draw_anchor(target, energy, prices, starts, random)
    if (held := _draw_held(target, starts, random)) is not None:
        anchor, prices[0], energy["ceiling"][0] = held, 0, starts.values[held, 0]
    paid = _lead_and_follow(target, energy, prices, starts.values[anchor], random)
    aim = _draw_target(target, energy, prices, starts.values[anchor], random)
    problem = target.problem._replace(criteria=target.problem.criteria.copy())
    problem.criteria["ceiling"][aim.criterion] = _limit_on(target, aim.criterion)
    tactics = draw_tactics(problem, aim, _BALANCED, random)
    params = draw_params(problem, aim, tactics, _NO_TERMS, temperature, moves, random)
    is_large = has_large_districts(problem)
    if is_large and prices.any():
        params = params._replace(cooling=log_uniform(_DEEP_COOLING, random) ** (1 / moves))
    _set_penalties(target, energy, aim, tactics, temperature)
    loosening = params.tightening
    if paid.any():
        loosening = _phase_in(energy, paid, tactics, random) ** (1 / moves)
        params = params._replace(tightening=loosening)
    elif aim.room is None and random.random() < _ADAPTING:
        rate = 1 / (target.units * log_uniform(_ADAPTING_SWEEPS, random))
        params = params._replace(tightening=math.exp(rate))
        loosening = math.exp(-rate * log_uniform(_LOOSENING, random))
        energy["min_penalty"] /= _ADAPTING_RANGE
        energy["max_penalty"] *= _ADAPTING_RANGE
    if held is not None:
        energy["min_penalty"][0] = energy["max_penalty"][0] = _WALL
    energy["penalty"] = energy["min_penalty"]
    if is_large and random.random() < _SMOOTHED:
        edges = _forward(target) & (target.records["criterion"] == arrays.CUT_EDGES)
        smoothing = temperature * log_uniform(_SMOOTHING, random)
        energy["weight"][edges] = np.maximum(energy["weight"][edges], smoothing)
    carry_rate = _CARRY_RATE * large_move_factor(problem) * (1 - params.recom_rate)
    borders, values = np.arange(len(problem.borders)), np.empty(len(energy))
    run = TargetedParams(target.records, energy, loosening, carry_rate, borders, values)
    if held is not None:
        kind = Start.POLISHED if random.random() < _POLISHED else Start.REHEATED
        return RunSetup(params, run, starts.labels[held], kind)
    from_anchor = random.random() < (_LARGE_FROM_ANCHOR if is_large else _FROM_ANCHOR)
    start = anchor if from_anchor else random.integers(len(starts.labels))
    return RunSetup(params, run, starts.labels[start], _draw_start(target, random))


def _draw_start(target: TargetedProblem, random: np.random.Generator) -> Start:
    if random.random() < _SCRAMBLED and not has_large_districts(target.problem):
        return Start.SCRAMBLED
    return Start.POLISHED if random.random() < _POLISHED else Start.REHEATED


def _phase_in(
    energy: Records, paid: Floats, tactics: Tactics, random: np.random.Generator
) -> float:
    """Let the prices that are paid in full rise over the run. Returns how far any penalty rises."""
    tightening = log_uniform(_PRICE_TIGHTENING, random)
    energy["max_penalty"][paid > 0] = paid[paid > 0] * tactics.weight_factor
    energy["min_penalty"][paid > 0] = energy["max_penalty"][paid > 0] / tightening
    return max(tightening, tactics.tightening)


def _forward(target: TargetedProblem) -> arrays.Flags:
    """Flag the objectives that aim at the good end of a criterion."""
    flags: arrays.Flags = (target.records["direction"] > 0) & (target.records["baseline"] == NONE)
    return flags


def _limit_on(target: TargetedProblem, criterion: int) -> float:
    rows = _forward(target) & (target.records["criterion"] == criterion)
    return float(target.records["limit"][rows].min(initial=math.inf))


def _new_energy(target: TargetedProblem, direction: Direction) -> Records:
    """Start with no weights, and the ceilings that every plan needs."""
    energy, axes = np.zeros(len(target.records), ENERGY_TERM), slice(target.axes)
    energy["ceiling"] = target.records["limit"]
    energy["ceiling"][axes] = np.minimum(energy["ceiling"][axes], direction.levels)
    return energy


def _draw_prices(
    target: TargetedProblem, direction: Direction, random: np.random.Generator
) -> Floats:
    """Scale the prices so that the dearest step costs 1. Price some axes that are not sums too."""
    prices, axes = np.zeros(len(target.records)), slice(target.axes)
    if dearest := (direction.prices * target.steps[axes]).max():
        prices[axes] = direction.prices / dearest
    for at, axis in enumerate(target.objectives[axes]):
        is_pushed = axis.is_reversed and (not dearest or random.random() < _PUSHED)
        if is_pushed and not axis.criterion.additive:
            prices[at] = log_uniform(_PUSH, random) / target.steps[at]
    return prices


def _draw_anchor(
    target: TargetedProblem,
    energy: Records,
    prices: Floats,
    plans: MeasuredPlans,
    random: np.random.Generator,
) -> int:
    """Draw one of the best plans, or a cheap one that is not far over the ceilings."""
    over = (np.maximum(0, plans.values - energy["ceiling"]) / target.steps).sum(axis=1)
    costs = (plans.values * prices).sum(axis=1)
    if random.random() < _LENIENT:
        return int(np.argmin(costs + log_uniform(_FINE, random) * (over + plans.shortfalls)))
    return int(random.choice(np.lexsort([costs, over, plans.shortfalls])[:_ANCHORS]))


def _draw_held(
    target: TargetedProblem, plans: MeasuredPlans, random: np.random.Generator
) -> int | None:
    """Draw a near miss that is ahead on a flat goal, for a run that may not give up that lead.

    Any other run would meet the ceilings by a step back on the goal, and not find its way again.
    """
    if not target.has_flat_goal or random.random() >= _HOLDING:
        return None
    leads = np.flatnonzero(are_leads(plans.values[:, 0], plans.shortfalls))
    nearest = leads[plans.shortfalls[leads].argsort(kind="stable")[:_NEAREST_LEADS]]
    return int(random.choice(nearest)) if len(nearest) else None


def _lead_and_follow(
    target: TargetedProblem,
    energy: Records,
    prices: Floats,
    anchor: Floats,
    random: np.random.Generator,
) -> Floats:
    """Weigh the first objective that has a price. The others get a weight or a ceiling.

    Returns the prices that are to be phased in as penalties, and 0 for the other objectives.
    """
    paid, steps = np.zeros(len(energy)), target.steps
    if not (places := np.flatnonzero(prices)).size:
        return paid
    lead, under_ceiling = places[0], random.random() < _UNDER_CEILING
    energy["weight"][lead] = 1 / steps[lead]
    for at in places[1:]:
        price = prices[at] / prices[lead] / steps[lead] * log_uniform(_PRICE_FACTOR, random)
        has_room = energy["ceiling"][at] - anchor[at] > _AMPLE_ROOM * steps[at]
        if not target.objectives[at].criterion.additive:
            energy["weight"][at] = prices[at]
        elif under_ceiling:
            slack = random.choice((-1, 1)) * log_uniform(_SLACK, random) * steps[at]
            energy["ceiling"][at] = min(energy["ceiling"][at], anchor[at] + slack)
        elif has_room and price * steps[at] > 1:
            energy["ceiling"][at], paid[at] = anchor[at] - _FAR_BELOW * steps[at], price
        else:
            energy["weight"][at] = min(price, 1 / steps[at])
    return paid


def _draw_target(
    target: TargetedProblem,
    energy: Records,
    prices: Floats,
    anchor: Floats,
    random: np.random.Generator,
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
            if prices.any() and ceiling < anchor[at]:  # To go further would cost.
                aim = aim._replace(ceiling=max(aim.ceiling, ceiling))
            energy["ceiling"][at] = aim.ceiling
            return aim
        if objective == LOWEST_MAL:
            ceiling = anchor[at] if at == 0 or ceiling < 0 else ceiling
        if criterion in _ON_PEOPLE:
            districts = problem.districts if objective == LOWEST_MAL else 1
            room = abs(ceiling) / target.steps[at] / districts
            aims.append((room, at, AnnealTarget(criterion, ceiling, room)))
    if not aims or random.random() >= _NARROW * (1 - min(aims)[0]):
        return AnnealTarget()
    _, at, aim = min(aims)
    if at == 0 and prices[at]:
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
