"""Annealing towards one part of one front at a time.

A run minimises the goal under a rising penalty on MAL: either on all of it, at the slope that the
national front has, or on what passes a ceiling near a known plan. Temperatures and penalties are in
steps, as in `phase2.anneal_setup`.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.anneal import (
    OBJECTIVE_TERM,
    AnnealParams,
    BalancePenalty,
    anneal,
    new_move_buffers,
)
from mcpen.solver.kernels.arrays import Floats, Labels, Problem, new_state
from mcpen.solver.kernels.local_archive import new_local_archive
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.region import draw_seed
from mcpen.solver.tradeoffs.family import Family, Partitions

# Each run draws from these ranges, evenly on a log scale.
_MOVES_PER_UNIT = 20, 300
_TEMPERATURE = 0.04, 0.6
_STIFFNESS = 2, 60  # of a ceiling's penalty at the end, relative to the temperature
_TIGHTENING = 2, 60  # of penalties, over a whole run
_SLOPE_FACTOR = 0.5, 2
_SLACK = 0.02, 1  # between a ceiling and its plan's MAL, in steps
_RECOM_RATE = 0.03, 0.3

_COOLING, _EXCHANGE_RATE = 0.25, 0.3
_UNDER_CEILING, _FROM_ANCHOR = 0.5, 0.7  # fractions of the runs
_SMALL_DISTRICT, _LARGE_DISTRICT = 20, 30  # units
_MAX_NEW_PLANS, _MAX_LABELS = 2_000, 4_000_000


class Aim(NamedTuple):
    """A part of one front to improve, and the moves to spend on it."""

    total: int
    goal: int
    slope: float | None
    """How much of the goal one tick of MAL is worth there, if that is known."""
    front: Floats
    anchors: Labels
    """Plans on that part of the front."""
    anchor_mals: Floats
    others: Labels
    """Further plans to start from. There is at least one."""
    moves: int


class AnnealedPartitions(NamedTuple):
    """The partitions that beat the fronts that they were sought for."""

    partitions: Partitions
    evaluations: int


@dataclass(frozen=True)
class FrontAnnealing:
    """A task of short runs towards some aims in one family."""

    family: Family
    aims: tuple[Aim, ...]
    seed: int

    def run(self) -> AnnealedPartitions:
        random = np.random.default_rng(self.seed)
        labels, evaluations = zip(*(self._pursue(aim, random) for aim in self.aims), strict=True)
        return AnnealedPartitions(self.family.scored(np.concatenate(labels)), sum(evaluations))

    def _pursue(self, aim: Aim, random: np.random.Generator) -> tuple[Labels, int]:
        problem = _for_two_goals(self.family.problem_for(aim.total), aim.goal)
        state, buffers = new_state(problem, draw_seed(random)), new_move_buffers(problem)
        capacity = min(_MAX_NEW_PLANS, _MAX_LABELS // len(problem.units))
        local_archive = new_local_archive(problem, aim.front, capacity)
        recom_cost = max(2, len(problem.units) / problem.districts / 8)  # in other moves
        moves_left = aim.moves
        while moves_left > 0:
            start, mal = aim.others[random.integers(len(aim.others))], 0.0
            if len(aim.anchors):
                anchor = random.integers(len(aim.anchors))
                mal = aim.anchor_mals[anchor]
                start = aim.anchors[anchor] if random.random() < _FROM_ANCHOR else start
            params = _draw_params(problem, aim.slope, mal, moves_left, random)
            anneal(problem, state, local_archive, buffers, params, start.copy())
            moves_left -= round(params.moves * (1 + recom_cost * params.recom_rate))
        return Archive.found(local_archive).labels, int(state.counters[0]["evaluations"])


def _for_two_goals(problem: Problem, goal: int) -> Problem:
    """Narrow a family's problem to MAL and one goal, so that no move pays for the others."""
    goals, criteria = problem.goals[[0, goal]], problem.criteria.copy()
    criteria["wanted"][problem.goals] = False
    criteria["wanted"][goals] = True
    criteria["wanted"] |= np.isfinite(criteria["floor"]) | np.isfinite(criteria["ceiling"])
    tallied = bool(len(problem.pairs) or criteria["wanted"][list(arrays.TALLIED)].any())
    return problem._replace(goals=goals, criteria=criteria, tallied=tallied)


def _draw_params(
    problem: Problem, slope: float | None, mal: float, max_moves: int, random: np.random.Generator
) -> AnnealParams:
    """Draw a run's objective, schedule and moves. `mal` is that of a plan to beat."""

    def draw(ends: tuple[float, float]) -> float:
        return math.exp(random.uniform(math.log(ends[0]), math.log(ends[1])))

    goal, steps = problem.goals[1], problem.criteria["step"]
    temperature, tightening = draw(_TEMPERATURE), draw(_TIGHTENING)
    terms = np.zeros(arrays.CRITERIA_COUNT, OBJECTIVE_TERM)
    terms["weight"][goal], terms["ceiling"] = 1 / steps[goal], problem.criteria["ceiling"]
    terms["penalty"] = draw(_STIFFNESS) * temperature / steps
    if slope is None or random.random() < _UNDER_CEILING:
        ceiling = mal + random.choice((-1, 1)) * draw(_SLACK) * steps[arrays.MAL]
        terms["ceiling"][arrays.MAL] = min(ceiling, terms["ceiling"][arrays.MAL])
    else:
        terms["ceiling"][arrays.MAL] = 0
        terms["penalty"][arrays.MAL] = slope * draw(_SLOPE_FACTOR) / steps[goal]
    terms["penalty"] /= tightening
    size = len(problem.units) / problem.districts
    # Moves other than transfers cost more in large districts, so they are rarer there.
    large_move_factor = min(1.0, _SMALL_DISTRICT / size) ** 1.3
    recom_rate = large_move_factor * draw(_RECOM_RATE)
    moves = min(max_moves, round(len(problem.units) * draw(_MOVES_PER_UNIT)))
    return AnnealParams(
        terms=terms,
        balance=BalancePenalty(0.0, 1.0, 0.0),
        moves=moves,
        temperature=temperature,
        cooling=_COOLING ** (1 / moves),
        tightening=tightening ** (1 / moves),
        recom_rate=recom_rate,
        exchange_rate=_EXCHANGE_RATE * large_move_factor * (1 - recom_rate),
        subset_sum_rate=0.0,
        subset_sum_units=0,
        defer_contiguity=size > _LARGE_DISTRICT and not len(problem.pairs),
    )
