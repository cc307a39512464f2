"""The objective, schedule and moves of each run of annealing, drawn at random.

Weights, penalties and temperatures are all in *steps*: what one move tends to change a criterion by
on this map. So the same recipe serves any country and any units of measure.

Most runs have a *target*: a ceiling on one criterion. It is *narrow* if it aims at the best value
known, or at a tight bound, and *fine* if it leaves each district under a hundredth of a step.
"""

import math
from typing import NamedTuple

import numpy as np

from mcpen.model.criteria import QUANTITIES
from mcpen.model.seats import Nation
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.anneal import OBJECTIVE_TERM, AnnealParams, BalancePenalty
from mcpen.solver.kernels.arrays import Floats, Problem, Records
from mcpen.solver.kernels.subset_sum import MAX_UNITS
from mcpen.solver.phase2.thinning import mal_tolerance
from mcpen.solver.region import log_uniform

# Each run draws from these ranges, evenly on a log scale.
_MOVES_PER_UNIT = 20, 600
_TEMPERATURE = 0.08, 0.8
_STIFFNESS = 2, 60  # of penalties at the end, relative to the temperature
_TIGHTENING = 4, 300  # of penalties, over a whole run
_NARROW_STIFFNESS = 30, 150
_FINE_STIFFNESS = 0.3, 2  # over the room for a district, where that is stiffer still
_BALANCE_STRENGTH, _FINE_STRENGTH = (0.7, 2.2), (0.5, 1.1)  # in temperatures
_BALANCE_ROOM, _FINE_ROOM = (0.04, 1), (0.1, 3)  # of that under the ceiling, unless it is required
_SUBSET_SUM_RATE, _SUBSET_SUM_UNITS = (0.01, 0.2), (13, MAX_UNITS)
_BALANCE_WEIGHT = 0.003, 0.2
_BALANCE_RECOM_RATE = 0.01, 0.06
_RECOM_RATE = 0.03, 0.3
_FAR_SLACK = 1, 100  # in tolerances of MAL

_COOLING = 0.25  # over a whole run
_NARROW_RECOM_RATE, _EXCHANGE_RATE = 0.9, 0.3
_DAMPING = 0.05  # of the weights in a target-only run, and of a ceiling beside a balance penalty
_WORST_CEILING, _WORST_ROOM, _MIN_ROOM = (0.2, 1.1), 2, 1e-6
_FINE = 0.01  # steps of room, below which a balance penalty calls for subset-sum moves
_LARGE_DISTRICT = 30  # units, beyond which scoring a transfer costs less than checking it
_ROUNDER = 0.95, 1.3  # times the best Polsby-Popper score so far

# The fraction of the runs that...
_EXTREME = 0.1  # go for one criterion's best value, whatever the MAL
_SINGLE_GOAL = 0.3  # weigh one criterion alone
_REQUIRED = 0.5  # attend to a bound of --require that leaves no room; fewer, the more it leaves
_FAR = 0.12  # of the others, stray far from the lowest MAL
_TARGET_ONLY = 0.5  # of the narrow ones, give the criteria little weight
_FINE_BALANCED = 0.85  # of those with a fine target, use a balance penalty
_NARROW_FROM_BEST = 0.6  # of the narrow ones, go on from the best plan so far

_OF_EXTREME_DISTRICTS = frozenset((*arrays.WORST_CASES, arrays.DEVIATION_RANGE))
_NO_BALANCE_PENALTY = BalancePenalty(0.0, 1.0, 0.0)


class RunMix(NamedTuple):
    """The fractions of the runs that aim at each kind of narrow target."""

    lowest_mal: float = 0.2
    worst_case: float = 0.25
    balanced: float = 0.4
    """Of the narrow runs, those that use a balance penalty."""
    from_best: float = 0.25
    """Of the others, those that start from the plan with the lowest energy for them."""


LOWEST_MAL_MIX = RunMix(lowest_mal=0.5)
"""The mix while Phase I has shown that a lower MAL may exist."""
LATE_MIX = RunMix(lowest_mal=0.1, worst_case=0.6, balanced=0.85)
"""The mix once the rest of the front has all but stopped growing."""


class AnnealSetup(NamedTuple):
    """The parameters of one run, and where it starts."""

    params: AnnealParams
    from_best: bool
    """Whether to start from the plan with the lowest energy, rather than from any."""


class AnnealTarget(NamedTuple):
    """A ceiling that a run puts on one criterion. The default is no ceiling."""

    criterion: int = arrays.MAL
    ceiling: float = math.inf
    room: float | None = None
    """If the target is narrow, the room that it leaves a district, in steps."""

    @property
    def is_fine(self) -> bool:
        return self.room is not None and self.room < _FINE


class Tactics(NamedTuple):
    """How one run goes after its target."""

    stiffness: float
    tightening: float
    recom_rate: float
    balance: BalancePenalty = _NO_BALANCE_PENALTY
    weight_factor: float = 1
    """What the weights of the criteria are multiplied by."""
    from_best: float | None = None
    """The chance to start from the best plan, where the target sets it."""

    @property
    def target_factor(self) -> float:
        """What the penalty on the target's own ceiling is multiplied by."""
        return _DAMPING if self.balance.strength else 1


def draw_setup(
    problem: Problem, best: Floats, max_moves: int, random: np.random.Generator, mix: RunMix
) -> AnnealSetup:
    """Draw the setup of one run. `best` holds the best value known on each criterion."""
    extreme = random.random() < _EXTREME
    target = AnnealTarget() if extreme else _draw_target(problem, best, random, mix)
    temperature, steps = log_uniform(_TEMPERATURE, random), problem.criteria["step"]
    terms = np.zeros(arrays.CRITERIA_COUNT, OBJECTIVE_TERM)
    weights, ceilings, penalties = terms["weight"], terms["ceiling"], terms["penalty"]
    weights[problem.goals] = _draw_weights(len(problem.goals), extreme, random)
    ceilings[:] = problem.criteria["ceiling"]
    ceilings[target.criterion] = min(target.ceiling, ceilings[target.criterion])
    tactics = draw_tactics(problem, target, mix.balanced, random)
    weights[:] = weights * tactics.weight_factor / steps
    penalties[:] = tactics.stiffness / tactics.tightening * temperature / steps
    penalties[target.criterion] *= tactics.target_factor
    moves = min(max_moves, round(len(problem.units) * log_uniform(_MOVES_PER_UNIT, random)))
    params = draw_params(problem, target, tactics, terms, temperature, moves, random)
    return AnnealSetup(params, random.random() < (tactics.from_best or mix.from_best))


def draw_tactics(
    problem: Problem, target: AnnealTarget, balanced: float, random: np.random.Generator
) -> Tactics:
    """Draw a run's penalties. `balanced` is the chance of a balance penalty at a narrow target."""
    stiffness, recom_rate = log_uniform(_STIFFNESS, random), log_uniform(_RECOM_RATE, random)
    tightening = log_uniform(_TIGHTENING, random)
    if target.room is None:
        return Tactics(stiffness, tightening, recom_rate)
    if random.random() < (_FINE_BALANCED if target.is_fine else balanced):
        balance = _draw_balance_penalty(problem, target, random)
        recom_rate = log_uniform(_BALANCE_RECOM_RATE, random)
        weight_factor = log_uniform(_BALANCE_WEIGHT, random)
        return Tactics(stiffness, tightening, recom_rate, balance, weight_factor)
    weight_factor = _DAMPING if random.random() < _TARGET_ONLY else 1
    # Single moves overshoot a narrow target: it takes ReCom moves, and a stiff penalty.
    fine = log_uniform(_FINE_STIFFNESS, random) / max(target.room, _MIN_ROOM)
    stiffness = max(log_uniform(_NARROW_STIFFNESS, random), fine)
    return Tactics(
        stiffness, 1, _NARROW_RECOM_RATE, _NO_BALANCE_PENALTY, weight_factor, _NARROW_FROM_BEST
    )


def draw_params(
    problem: Problem,
    target: AnnealTarget,
    tactics: Tactics,
    terms: Records,
    temperature: float,
    moves: int,
    random: np.random.Generator,
) -> AnnealParams:
    """Complete a run's parameters with its schedule and its mix of moves."""
    rarity, recom_rate = large_move_factor(problem), tactics.recom_rate
    is_fine = tactics.balance.strength and target.is_fine
    subset_sum_rate = log_uniform(_SUBSET_SUM_RATE, random) if is_fine else 0.0
    return AnnealParams(
        terms=terms,
        balance=tactics.balance,
        moves=moves,
        temperature=temperature,
        cooling=_COOLING ** (1 / moves),
        tightening=tactics.tightening ** (1 / moves),
        recom_rate=rarity * recom_rate,
        exchange_rate=_EXCHANGE_RATE * rarity * (1 - rarity * recom_rate),
        subset_sum_rate=rarity * subset_sum_rate,
        subset_sum_units=round(log_uniform(_SUBSET_SUM_UNITS, random)),
        defer_contiguity=has_large_districts(problem),
    )


def large_move_factor(problem: Problem) -> float:
    """Scale the rates of moves other than transfers, which cost more in large districts."""
    return float(min(1.0, 20 * problem.districts / len(problem.units)) ** 1.3)


def has_large_districts(problem: Problem) -> bool:
    return len(problem.units) > _LARGE_DISTRICT * problem.districts


def _draw_weights(goals: int, extreme: bool, random: np.random.Generator) -> Floats:
    """Draw the goals' weights: nearly all on one goal, or else from a Dirichlet distribution."""
    if extreme or random.random() < _SINGLE_GOAL:
        weights = [1e-4 if extreme else 0.01] * goals
        weights[random.integers(goals)] = 1
        return np.array(weights)
    return random.dirichlet([0.5] * goals)


def _draw_target(
    problem: Problem, best: Floats, random: np.random.Generator, mix: RunMix
) -> AnnealTarget:
    """Draw a ceiling: a required bound, or one near the best known MAL or worst district."""
    kind, steps = random.random(), problem.criteria["step"]
    required = _narrow_requirement(problem)
    if required and random.random() < _REQUIRED * (1 - (required.room or 0)):
        return required
    worst_cases = sorted(_OF_EXTREME_DISTRICTS.intersection(problem.goals.tolist()))
    if worst_cases and kind > 1 - mix.worst_case:
        goal = worst_cases[random.integers(len(worst_cases))]
        return draw_worst_case_target(problem, goal, best[goal], random)
    if arrays.MAL not in problem.goals.tolist():
        return AnnealTarget()
    if kind < mix.lowest_mal:
        room = best[arrays.MAL] / steps[arrays.MAL] / problem.districts
        return AnnealTarget(arrays.MAL, 0, room)
    slack = log_uniform(_FAR_SLACK, random) if random.random() < _FAR else random.uniform(0, 1)
    return AnnealTarget(arrays.MAL, best[arrays.MAL] + slack * mal_tolerance(problem))


def draw_worst_case_target(
    problem: Problem, goal: int, best: float, random: np.random.Generator
) -> AnnealTarget:
    """Draw a ceiling, mostly under the best value known, on a criterion of the extreme districts.

    The worst district alone gives no sign of progress, so this presses on all that are near it.
    """
    if goal == arrays.POLSBY_POPPER:
        return AnnealTarget(goal, best * random.uniform(*_ROUNDER))
    even = _even_level(problem, goal) / _gap_per_tick(problem, goal)
    ceiling = even + (best - even) * random.uniform(*_WORST_CEILING)
    return AnnealTarget(goal, ceiling, _WORST_ROOM * (best - even) / problem.criteria["step"][goal])


def _narrow_requirement(problem: Problem) -> AnnealTarget | None:
    """Find the bound of `--require` that leaves a district's people least room, if under a step."""
    on_people = arrays.MAL, arrays.MAL_MAX, arrays.DEVIATION, arrays.DEVIATION_RANGE
    ceilings, steps = problem.criteria["ceiling"].tolist(), problem.criteria["step"].tolist()
    room = {criterion: ceilings[criterion] / steps[criterion] for criterion in on_people}
    # Where MAL is a goal, the runs at its lowest value see to its bound.
    is_goal = arrays.MAL in problem.goals.tolist()
    room[arrays.MAL] = math.inf if is_goal else room[arrays.MAL] / problem.districts
    tightest = min(on_people, key=room.__getitem__)
    if room[tightest] < 1:
        return AnnealTarget(tightest, ceilings[tightest], room[tightest])
    return None


def _draw_balance_penalty(
    problem: Problem, target: AnnealTarget, random: np.random.Generator
) -> BalancePenalty:
    """Draw a penalty around the gap that each district has if all have the same."""
    even, highest = _even_gap(problem), target.ceiling * _gap_per_tick(problem, target.criterion)
    level = _even_level(problem, target.criterion)
    room = highest - level if highest > level else abs(even)
    if target.ceiling < problem.criteria["ceiling"][target.criterion] and target.ceiling:
        room *= log_uniform(_FINE_ROOM if target.is_fine else _BALANCE_ROOM, random)
    strength = log_uniform(_FINE_STRENGTH if target.is_fine else _BALANCE_STRENGTH, random)
    return BalancePenalty(even, max(room, float(problem.nation_seats)), strength)


def _even_gap(problem: Problem) -> float:
    """Compute the gap that each district has if all have the same."""
    nation = Nation(problem.nation_people, problem.nation_seats)
    return nation.gap(int(problem.units["people"].sum()), problem.seats) / problem.districts


def _even_level(problem: Problem, criterion: int) -> float:
    """Compute a criterion's signed ticks where districts are even, converted to a gap."""
    even = _even_gap(problem)
    if criterion == arrays.DEVIATION_RANGE:
        return 0.0
    if criterion == arrays.DEVIATION_HIGH:
        return even
    return -even if criterion == arrays.DEVIATION_LOW else abs(even)


def _gap_per_tick(problem: Problem, criterion: int) -> float:
    """Convert one tick of a criterion that is made of gaps to the gap of a typical district."""
    if criterion in (arrays.DEVIATION, arrays.DEVIATION_HIGH, arrays.DEVIATION_LOW):
        return problem.seats * problem.nation_people / problem.districts / 100
    if criterion == arrays.DEVIATION_RANGE:  # A district may stray half of it either way.
        return _gap_per_tick(problem, arrays.DEVIATION) / 2
    if criterion == arrays.MAL:
        return 1 / problem.districts
    if criterion == arrays.MAL_MAX:
        return 1
    raise NotImplementedError(f"{QUANTITIES[criterion].name} has no conversion to a gap")
