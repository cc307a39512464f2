"""Annealing towards one part of one front at a time.

A run minimises the goal under a rising penalty on MAL: either on all of it, at the slope that the
national front has, or on what passes a ceiling near a known plan. Temperatures and penalties are in
steps, as in `phase2.anneal_setup`.
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.anneal import (
    OBJECTIVE_TERM,
    AnnealParams,
    anneal,
    new_move_buffers,
)
from mcpen.solver.kernels.arrays import Floats, Labels, Problem, new_state
from mcpen.solver.kernels.local_archive import new_local_archive
from mcpen.solver.phase2.anneal_setup import AnnealTarget, Tactics, draw_params
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.region import draw_seed, log_uniform
from mcpen.solver.tradeoffs.family import Family, Partitions

# Each run draws from these ranges, evenly on a log scale.
_MOVES_PER_UNIT = 15, 250
_TEMPERATURE = 0.08, 0.6
_STIFFNESS = 5, 120  # of a ceiling's penalty at the end, relative to the temperature
_TIGHTENING = 5, 300  # of penalties, over a whole run
_SLOPE_FACTOR = 0.5, 2
_SLACK = 0.02, 1  # between a ceiling and its plan's MAL, in steps
_RECOM_RATE = 0.03, 0.3

_UNDER_CEILING, _FROM_ANCHOR = 0.5, 0.5  # fractions of the runs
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
    gain: float
    """How far an aim's front was beaten, on average: in steps of the goal, and at most 1."""


@dataclass(frozen=True)
class FrontAnnealing:
    """A task of short runs towards some aims in one family."""

    family: Family
    aims: tuple[Aim, ...]
    seed: int

    def run(self) -> AnnealedPartitions:
        random = np.random.default_rng(self.seed)
        found, evaluations = zip(*(self._pursue(aim, random) for aim in self.aims), strict=True)
        partitions = self.family.scored(np.concatenate([archive.labels for archive in found]))
        gains = list(map(self._gain, self.aims, found))
        return AnnealedPartitions(partitions, sum(evaluations), sum(gains) / len(gains))

    def _gain(self, aim: Aim, found: Archive) -> float:
        """Measure how far the best new plan lies below the front, as seen at the aim's slope."""
        problem, front, new = self.family.problem, aim.front, found.vectors
        if aim.slope is None or not len(front):
            beaten = np.append(front[:, 1], np.inf)[
                front[:, 0].searchsorted(new[:, 0], "right") - 1
            ]
            below = np.where(new[:, 0] <= self.family.rooms[aim.total], beaten - new[:, 1], 0)
        else:
            before = (aim.slope * front[:, 0] + front[:, 1]).min()
            below = before - (aim.slope * new[:, 0] + new[:, 1])
        step = problem.criteria["step"][problem.goals[aim.goal]]
        return float(min(1, below.max(initial=0) / step))

    def _pursue(self, aim: Aim, random: np.random.Generator) -> tuple[Archive, int]:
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
        return Archive.found(local_archive), int(state.counters[0]["evaluations"])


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

    draw = partial(log_uniform, random=random)
    goal, steps = problem.goals[1], problem.criteria["step"]
    temperature = draw(_TEMPERATURE)
    terms = np.zeros(arrays.CRITERIA_COUNT, OBJECTIVE_TERM)
    terms["weight"][goal], terms["ceiling"] = 1 / steps[goal], problem.criteria["ceiling"]
    tactics = Tactics(draw(_STIFFNESS), draw(_TIGHTENING), draw(_RECOM_RATE))
    terms["penalty"] = tactics.stiffness * temperature / steps
    if slope is None or random.random() < _UNDER_CEILING:
        ceiling = mal + (-1, 1)[random.integers(2)] * draw(_SLACK) * steps[arrays.MAL]
        terms["ceiling"][arrays.MAL] = min(ceiling, terms["ceiling"][arrays.MAL])
    else:
        terms["ceiling"][arrays.MAL] = 0
        terms["penalty"][arrays.MAL] = slope * draw(_SLOPE_FACTOR) / steps[goal]
    terms["penalty"] /= tactics.tightening
    moves = min(max_moves, round(len(problem.units) * draw(_MOVES_PER_UNIT)))
    return draw_params(problem, AnnealTarget(), tactics, terms, temperature, moves, random)
