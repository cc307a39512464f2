"""What each run of annealing is after, drawn at random.

Weights, penalties and temperatures are all in *steps*: what one move tends to change a criterion
by on this map. So the same recipe serves any country and any units of measure.
"""

import math
from typing import NamedTuple

import numpy as np

from mcpen.model.seats import Nation
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.anneal import OBJECTIVE_TERM, AnnealParams, BalancePenalty
from mcpen.solver.kernels.arrays import Floats, Problem
from mcpen.solver.kernels.subset_sum import MAX_UNITS
from mcpen.solver.phase2.thinning import mal_tolerance

# Each run draws from these ranges, evenly on a log scale.
_MOVES_PER_UNIT = 20, 600
_TEMPERATURE = 0.08, 0.8
_STIFFNESS = 2, 60  # of penalties at the end, relative to the temperature
_TIGHTENING = 4, 300  # of penalties, over a whole run
_NARROW_STIFFNESS = 30, 150
_FINE_STIFFNESS = 0.3, 2  # over the room for a district, where that is stiffer still
_WELL_DEPTH, _FINE_DEPTH = (0.7, 2.2), (0.5, 1.1)  # in temperatures
_WELL_ROOM, _FINE_ROOM = (0.04, 1), (0.1, 3)  # of that under the ceiling, unless it is required
_TRIMS, _TRIM_UNITS = (0.01, 0.2), (13, MAX_UNITS)
_WELL_WEIGHT = 0.003, 0.2
_WELL_RESPLITS = 0.01, 0.06
_RESPLITS = 0.03, 0.3
_FAR_SLACK = 1, 100  # in tolerances of MAL

_COOLING = 0.25  # over a whole run
_NARROW_RESPLITS, _EXCHANGES = 0.9, 0.3
_FAINT = 0.05  # of the weights in a single-minded run, and of the penalty beside a well
_WORST_CEILING, _WORST_ROOM, _LEAST_ROOM = (0.2, 1.1), 2, 1e-6
_FINE = 0.01  # steps of room, below which a well calls for trims
_LARGE_DISTRICT = 30  # units, beyond which scoring a transfer costs less than checking it
_ROUNDER = 0.95, 1.3  # times the best Polsby-Popper score so far

# The share of the runs that...
_EXTREME = 0.1  # go for one criterion's best value, whatever the MAL
_SINGLE_GOAL = 0.3  # weigh one criterion alone
_REQUIRED = 0.5  # attend to a bound of --require that leaves no room; fewer, the more it leaves
_FAR = 0.12  # of the others, stray far from the lowest MAL
_SINGLE_MINDED = 0.5  # of the narrow ones, care for little else
_FINE_WELLS = 0.85  # of those with a fine target, use a well
_SUITED_NARROW = 0.6  # of the narrow ones, go on from the best plan so far

_NO_WELL = BalancePenalty(0.0, 1.0, 0.0)


class Focus(NamedTuple):
    """The shares of the runs that seek each kind of narrow basin."""

    lowest_mal: float = 0.2
    worst_case: float = 0.25
    wells: float = 0.4
    """Of the narrow runs, those that draw each district into a well."""
    suited: float = 0.25
    """Of the others, those that start from the plan that suits their aim best."""


CHASING = Focus(lowest_mal=0.5)
"""While Phase I has shown that a lower MAL may exist."""
SETTLED = Focus(lowest_mal=0.1, worst_case=0.6, wells=0.85)
"""Once the rest of the front has all but stopped growing."""


class AnnealSetup(NamedTuple):
    aim: AnnealParams
    suited: bool
    """Whether to start from the plan that suits the aim best, rather than from any."""


class _Target(NamedTuple):
    criterion: int = arrays.MAL
    ceiling: float = math.inf
    room: float | None = None
    """If the target is narrow, the room that it leaves a district, in steps."""

    @property
    def is_fine(self) -> bool:
        return self.room is not None and self.room < _FINE


def draw_setup(
    problem: Problem, best: Floats, most_moves: int, random: np.random.Generator, focus: Focus
) -> AnnealSetup:
    """`best` holds the best value known on each criterion."""
    extreme = random.random() < _EXTREME
    target = _Target() if extreme else _draw_target(problem, best, random, focus)
    temperature, steps = _between(_TEMPERATURE, random), problem.criteria["step"]
    pulls = np.zeros(arrays.CRITERIA_COUNT, OBJECTIVE_TERM)
    pulls["weight"][problem.goals] = _draw_weights(len(problem.goals), extreme, random)
    pulls["ceiling"] = problem.criteria["ceiling"]
    pulls["ceiling"][target.criterion] = min(target.ceiling, pulls["ceiling"][target.criterion])
    stiffness, resplits, well = _between(_STIFFNESS, random), _between(_RESPLITS, random), _NO_WELL
    tightening, suited = _between(_TIGHTENING, random), focus.suited
    if target.room is not None:
        if random.random() < (_FINE_WELLS if target.is_fine else focus.wells):
            well, resplits = _draw_well(problem, target, random), _between(_WELL_RESPLITS, random)
            pulls["weight"] *= _between(_WELL_WEIGHT, random)
        else:
            pulls["weight"] *= _FAINT if random.random() < _SINGLE_MINDED else 1
            # Single moves overshoot a narrow target: it takes resplits, and a stiff penalty.
            fine = _between(_FINE_STIFFNESS, random) / max(target.room, _LEAST_ROOM)
            stiffness = max(_between(_NARROW_STIFFNESS, random), fine)
            resplits, tightening, suited = _NARROW_RESPLITS, 1, _SUITED_NARROW
    pulls["penalty"] = stiffness / tightening * temperature / steps
    pulls["penalty"][target.criterion] *= _FAINT if well.depth else 1
    pulls["weight"] /= steps
    units = len(problem.units)
    rare = (
        min(1.0, 20 * problem.districts / units) ** 1.3
    )  # These moves cost more in large districts.
    moves = min(most_moves, round(units * _between(_MOVES_PER_UNIT, random)))
    trims = _between(_TRIMS, random) if well.depth and target.is_fine else 0.0
    aim = AnnealParams(
        pulls=pulls,
        well=well,
        moves=moves,
        temperature=temperature,
        cooling=_COOLING ** (1 / moves),
        tightening=tightening ** (1 / moves),
        resplits=rare * resplits,
        exchanges=_EXCHANGES * rare * (1 - rare * resplits),
        trims=rare * trims,
        trim_units=round(_between(_TRIM_UNITS, random)),
        checks_late=units > _LARGE_DISTRICT * problem.districts and not len(problem.pairs),
    )
    return AnnealSetup(aim, random.random() < suited)


def _draw_weights(goals: int, extreme: bool, random: np.random.Generator) -> Floats:
    if extreme or random.random() < _SINGLE_GOAL:
        return np.where(np.arange(goals) == random.integers(goals), 1, 1e-4 if extreme else 0.01)
    return random.dirichlet(np.full(goals, 0.5))


def _draw_target(
    problem: Problem, best: Floats, random: np.random.Generator, focus: Focus
) -> _Target:
    kind, steps = random.random(), problem.criteria["step"]
    required = _narrow_requirement(problem)
    if required and random.random() < _REQUIRED * (1 - (required.room or 0)):
        return required
    worst_cases = np.intersect1d(problem.goals, arrays.WORST_CASES)
    if len(worst_cases) and kind > 1 - focus.worst_case:
        # The worst district alone gives no sign of progress, so press on all that are near it.
        goal = int(random.choice(worst_cases))
        if goal == arrays.POLSBY_POPPER:
            return _Target(goal, best[goal] * random.uniform(*_ROUNDER))
        even = abs(_even_gap(problem)) / _gap_per_tick(problem, goal)
        ceiling = even + (best[goal] - even) * random.uniform(*_WORST_CEILING)
        return _Target(goal, ceiling, _WORST_ROOM * (best[goal] - even) / steps[goal])
    if arrays.MAL not in problem.goals:
        return _Target()
    if kind < focus.lowest_mal:
        return _Target(arrays.MAL, 0, best[arrays.MAL] / steps[arrays.MAL] / problem.districts)
    slack = _between(_FAR_SLACK, random) if random.random() < _FAR else random.uniform(0, 1)
    return _Target(arrays.MAL, best[arrays.MAL] + slack * mal_tolerance(problem))


def _narrow_requirement(problem: Problem) -> _Target | None:
    """The bound of `--require` that leaves a district's people least room, if under a step."""
    ceilings = problem.criteria["ceiling"]
    room = ceilings / problem.criteria["step"]
    # Where MAL is a goal, the runs at its lowest value see to its bound.
    room[arrays.MAL] = (
        math.inf if arrays.MAL in problem.goals else room[arrays.MAL] / problem.districts
    )
    tightest = min((arrays.MAL, arrays.MAL_MAX, arrays.DEVIATION), key=room.__getitem__)
    return _Target(tightest, ceilings[tightest], room[tightest]) if room[tightest] < 1 else None


def _draw_well(problem: Problem, target: _Target, random: np.random.Generator) -> BalancePenalty:
    """Around the gap that every district would have if they shared the region's evenly."""
    even, highest = _even_gap(problem), target.ceiling * _gap_per_tick(problem, target.criterion)
    room = highest - abs(even) if highest > abs(even) else abs(even)
    if target.ceiling < problem.criteria["ceiling"][target.criterion] and target.ceiling:
        room *= _between(_FINE_ROOM if target.is_fine else _WELL_ROOM, random)
    depth = _between(_FINE_DEPTH if target.is_fine else _WELL_DEPTH, random)
    return BalancePenalty(even, max(room, float(problem.nation_seats)), depth)


def _even_gap(problem: Problem) -> float:
    nation = Nation(problem.nation_people, problem.nation_seats)
    return nation.gap(int(problem.units["people"].sum()), problem.seats) / problem.districts


def _gap_per_tick(problem: Problem, criterion: int) -> float:
    """What one tick of the criterion comes to in the gap of a typical district."""
    if criterion == arrays.DEVIATION:
        return problem.seats * problem.nation_people / problem.districts / 100
    return 1 / problem.districts if criterion == arrays.MAL else 1


def _between(ends: tuple[float, float], random: np.random.Generator) -> float:
    """A number whose logarithm is uniform."""
    return math.exp(random.uniform(math.log(ends[0]), math.log(ends[1])))
