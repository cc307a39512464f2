"""Annealing towards many weightings of the criteria, each drawn at random.

Weights, penalties and temperatures are all in *steps*: what one move tends to change a criterion
by on this map. So the same recipe serves any country and any units of measure.
"""

import math
from dataclasses import dataclass

import numpy as np

from mcpen.model.criteria import CRITERIA
from mcpen.model.seats import Nation
from mcpen.solver.kernels import layout
from mcpen.solver.kernels.anneal import PULL, Aim, anneal, wander
from mcpen.solver.kernels.layout import Floats, Labels, Problem, new_state
from mcpen.solver.kernels.resplit import new_forest
from mcpen.solver.region import draw_seed, score
from mcpen.solver.tasks import Harvest, moves_per_task, start_task
from mcpen.solver.thinning import mal_tolerance

# Each run draws from these ranges, evenly on a log scale.
_MOVES_PER_UNIT = 20, 600
_TEMPERATURE = 0.07, 0.6
_STIFFNESS = 0.5, 10  # of penalties, relative to the temperature
_NARROW_STIFFNESS = 30, 150
_FINE_STIFFNESS = 0.3, 2  # over the room for a district, where that is stiffer still
_RESPLITS = 0.03, 0.3
_FAR_SLACK = 1, 100  # in tolerances of MAL

_COOLING, _TIGHTENING = 0.25, 4  # over a whole run
_NARROW_RESPLITS, _EXCHANGES = 0.9, 0.3
_FAINT = 0.05  # of the weights, in a single-minded run
_WORST_CEILING, _WORST_ROOM, _LEAST_ROOM = (0.2, 1.1), 2, 1e-6
_RESPLIT_COST = 3  # in other moves

# The share of the runs that...
_SINGLE_GOAL = 0.3  # weigh one criterion alone
_LOWEST_MAL = 0.2  # stay at the lowest MAL
_CHASING = 0.5  # do so, while a lower one may exist
_REQUIRED = 0.5  # attend to a narrow bound of --require
_WORST_CASE = 0.25  # press on the worst district
_FAR = 0.12  # of the others, stray far from the lowest MAL
_SUITED_NARROW = 0.6  # of the narrow ones, go on from the best plan so far
_SINGLE_MINDED = 0.5  # of the narrow ones, care for little else
_SUITED_START = 0.25  # start from the plan that suits their aim best


def with_steps(problem: Problem, labels: Labels, seed: int) -> Problem:
    """The problem with each criterion's step, measured on a random walk from `labels`."""
    trail = np.empty((2_000, layout.CRITERIA_COUNT))
    wander(problem, new_state(problem, seed), labels, trail)
    changes = np.abs(np.diff(trail, axis=0))
    steps = changes.sum(axis=0) / np.maximum(1, np.count_nonzero(changes, axis=0))
    criteria = problem.criteria.copy()
    # Where no single move changes a criterion, a small part of its value stands in.
    criteria["step"] = np.where(steps > 0, steps, np.abs(trail[0]) / 100 + 1)
    return problem._replace(criteria=criteria)


@dataclass(frozen=True)
class Annealing:
    """Several short runs, each with its own aim, from one of `starts`."""

    problem: Problem
    known: Floats
    starts: Labels
    seed: int
    chasing: bool = False
    """Whether Phase I has shown that a lower MAL may exist."""

    def run(self) -> Harvest:
        problem, random = self.problem, np.random.default_rng(self.seed)
        state, finds = start_task(problem, self.known, draw_seed(random))
        forest, (ticks, _) = new_forest(problem), score(problem, self.starts)
        moves_left = moves_per_task(problem)
        while moves_left > 0:
            aim = draw_aim(problem, ticks.min(axis=0), moves_left, random, self.chasing)
            start = (
                _suited(aim, ticks)
                if random.random() < (_SUITED_NARROW if _is_narrow(aim) else _SUITED_START)
                else random.integers(len(ticks))
            )
            anneal(problem, state, finds, forest, aim, self.starts[start].copy())
            moves_left -= round(aim.moves * (1 + _RESPLIT_COST * aim.resplits))
        return Harvest.of(state, finds)


def _is_narrow(aim: Aim) -> bool:
    return aim.tightening == 1


def _suited(aim: Aim, ticks: Floats) -> int:
    over = np.maximum(0, ticks - aim.pulls["ceiling"])
    pressure = aim.tightening**aim.moves
    return int(
        np.argmin(
            (ticks * aim.pulls["weight"] + over * aim.pulls["penalty"] * pressure).sum(axis=1)
        )
    )


def draw_aim(
    problem: Problem,
    best: Floats,
    most_moves: int,
    random: np.random.Generator,
    chasing: bool = False,
) -> Aim:
    """A random aim, given the best value known on each criterion."""
    pulls = np.zeros(layout.CRITERIA_COUNT, PULL)
    pulls["weight"][problem.goals] = _draw_weights(len(problem.goals), random)
    ceilings, aperture = _draw_ceilings(problem, best, random, chasing)
    pulls["ceiling"] = np.minimum(ceilings, problem.criteria["ceiling"])
    temperature, steps = _between(_TEMPERATURE, random), problem.criteria["step"]
    # Single moves overshoot a narrow target: it takes resplits to hit it, and a stiff penalty.
    narrow = aperture is not None
    if aperture is not None:
        stiffness = max(
            _between(_NARROW_STIFFNESS, random),
            _between(_FINE_STIFFNESS, random) / max(aperture, _LEAST_ROOM),
        )
        pulls["weight"] *= _FAINT if random.random() < _SINGLE_MINDED else 1
    else:
        stiffness = _between(_STIFFNESS, random)
    pulls["penalty"] = stiffness * temperature / steps
    pulls["weight"] /= steps
    units = len(problem.units)
    rare = min(1.0, 20 * problem.districts / units)  # These moves cost more in large districts.
    resplits = rare * (_NARROW_RESPLITS if narrow else _between(_RESPLITS, random))
    moves = min(most_moves, round(units * _between(_MOVES_PER_UNIT, random)))
    return Aim(
        pulls=pulls,
        moves=moves,
        temperature=temperature,
        cooling=_COOLING ** (1 / moves),
        tightening=(1 if narrow else _TIGHTENING) ** (1 / moves),
        resplits=resplits,
        exchanges=_EXCHANGES * rare * (1 - resplits),
    )


def _draw_weights(goals: int, random: np.random.Generator) -> Floats:
    if random.random() < _SINGLE_GOAL:
        return np.where(np.arange(goals) == random.integers(goals), 1, 0.01)
    return random.dirichlet(np.full(goals, 0.5))


def _draw_ceilings(
    problem: Problem, best: Floats, random: np.random.Generator, chasing: bool
) -> tuple[Floats, float | None]:
    """Ceilings for one run. If they are narrow, also the room for a district, in steps."""
    ceilings, kind = np.full(layout.CRITERIA_COUNT, np.inf), random.random()
    steps = problem.criteria["step"]
    if (room := _required_room(problem)) is not None and random.random() < _REQUIRED:
        return ceilings, room
    worst_cases = [goal for goal in problem.goals if not CRITERIA[goal].additive]
    if worst_cases and kind > 1 - _WORST_CASE:
        # The worst district alone gives no sign of progress, so press on all that are near it.
        goal = random.choice(worst_cases)
        even = _evenly_spread(problem, goal)
        ceilings[goal] = even + (best[goal] - even) * random.uniform(*_WORST_CEILING)
        return ceilings, _WORST_ROOM * (best[goal] - even) / steps[goal]
    if layout.MAL not in problem.goals:
        return ceilings, None
    if kind < (_CHASING if chasing else _LOWEST_MAL):
        ceilings[layout.MAL] = 0
        return ceilings, best[layout.MAL] / steps[layout.MAL] / problem.districts
    slack = _between(_FAR_SLACK, random) if random.random() < _FAR else random.uniform(0, 1)
    ceilings[layout.MAL] = best[layout.MAL] + slack * mal_tolerance(problem)
    return ceilings, None


def _required_room(problem: Problem) -> float | None:
    """In steps, the room that `--require` leaves a district's people, if that is under one."""
    room = problem.criteria["ceiling"] / problem.criteria["step"]
    # Where MAL is a goal, the runs at its lowest value see to its bound.
    shared = math.inf if layout.MAL in problem.goals else room[layout.MAL] / problem.districts
    least = float(min(room[layout.MAL_MAX], room[layout.DEVIATION], shared))
    return least if least < 1 else None


def _evenly_spread(problem: Problem, criterion: int) -> float:
    """The least that a worst-district criterion can be: with the region's gap shared evenly."""
    nation = Nation(problem.nation_people, problem.nation_seats)
    gap = abs(nation.gap(int(problem.units["people"].sum()), problem.seats))
    return (
        gap / problem.districts
        if criterion == layout.MAL_MAX
        else 100 * gap / (problem.seats * nation.people)
    )


def _between(ends: tuple[float, float], random: np.random.Generator) -> float:
    """A number whose logarithm is uniform."""
    return math.exp(random.uniform(math.log(ends[0]), math.log(ends[1])))
