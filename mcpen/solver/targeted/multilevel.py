"""The multilevel search for one query, in a large region.

Ceilings on balance become windows on the districts' people. Ceilings on cut edges, splits and
people moved become weights, which rise while they are broken and fall while they are kept.
"""

import threading
from dataclasses import dataclass

import numpy as np

from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Flags, Floats, Labels, Problem
from mcpen.solver.kernels.multilevel.graph import Weights
from mcpen.solver.multilevel.chain import Chain
from mcpen.solver.multilevel.crossover import crossover
from mcpen.solver.multilevel.region_graph import RegionGraph, suits_multilevel
from mcpen.solver.multilevel.spec import PartitionSpec
from mcpen.solver.multilevel.windows import BALANCE_CRITERIA
from mcpen.solver.phase2.chain_specs import LOCAL_CRITERIA
from mcpen.solver.phase2.chain_step import redrawn_plan
from mcpen.solver.region import log_uniform
from mcpen.solver.targeted.problem import MeasuredPlans, TargetedProblem
from mcpen.solver.targeted.setup import Direction
from mcpen.solver.targeted.task import TargetedResult

MULTILEVEL_STEPS_PER_MOVE = 60
"""The work that a move counts for, with a second worker busy beside it."""
_MOVES_PER_VERTEX, _MOVES_PER_STEP, _STEPS_PER_TASK = 300, (200_000, 4_000_000), 5
_SHARE, _MINOR_SHARE, _LARGE_REGION = 0.85, 0.25, 500
_SPLIT_WEIGHT, _TIE_WEIGHT = 20, 0.002  # in cut edges
_HEAVIER, _LIGHTER = 2.5, 0.7
_LOOSER, _TIGHTER = 1.15, 0.8  # the share of a ceiling on MAL that one district may take

# Each task or step draws from these ranges, evenly on a log scale.
_FIRST_WEIGHT = 0.2, 5
_GAIN = 0.005, 0.4  # of a goal of balance

# The fraction of the tasks that start...
_FROM_LEADER = 0.6  # from the best plan
_FROM_LOWEST = 0.5  # of the others, from the best on the goal, whatever ceilings it breaks
_AFRESH = 0.5  # of the others, from a new partition, unless people moved count most


def multilevel_share(target: TargetedProblem, has_plan: bool) -> float:
    """Give the fraction of a quota's tasks that should be multilevel ones.

    It is most of them if they can aim at the goal, or while no plan keeps within the ceilings.
    """
    problem = target.problem
    free = problem.districts - int(np.count_nonzero(problem.attributes["kept_seats"]))
    if free < 2 or not suits_multilevel(target.units, problem.districts):
        return 0
    if has_plan and target.objectives[0].is_reversed:
        return 0
    is_apt = _served(target)[0] or not has_plan
    return _SHARE if is_apt and target.units >= _LARGE_REGION else _MINOR_SHARE


def multilevel_moves(units: int) -> int:
    """Choose the moves of one task."""
    return _STEPS_PER_TASK * _moves_per_step(units)


@dataclass(frozen=True)
class TargetedMultilevel:
    """A task of a few steps of one chain, whose specification changes between them."""

    target: TargetedProblem
    direction: Direction
    starts: MeasuredPlans
    moves: int
    seed: int
    stop: threading.Event
    """Once this is set, the task returns what it has."""

    def run(self) -> TargetedResult:
        target, random = self.target, np.random.default_rng(self.seed)
        problem = _with_goals_baseline(target)
        region = RegionGraph.of(problem)
        steering = _Steering(target, self.direction, region, random)
        plans = self.starts.select(slice(0))
        starts = self._ranked_starts(region)
        if not starts:  # None keeps the pairs yet, which ordinary annealing may mend.
            return TargetedResult(plans, plans, 0)
        (leader, values), left = starts[0], self.moves
        labels, length = leader, _moves_per_step(target.units)
        if random.random() >= _FROM_LEADER:
            lowest = min(starts, key=lambda start: start[1][0])
            is_lowest = random.random() < _FROM_LOWEST
            labels, values = lowest if is_lowest else starts[random.integers(len(starts))]
            spec = steering.at(values)
            if not spec.stays_near_baseline(region.graph) and random.random() < _AFRESH:
                labels = redrawn_plan(problem, region, labels, spec, min(length, left // 2), random)
                left -= min(length, left // 2)
        last = labels
        for step, done in enumerate(range(0, left, length)):
            if self.stop.is_set():
                break
            spec = steering.at(values)
            chain = Chain(spec, last, labels, step).advanced(
                region.graph, min(length, left - done), random
            )
            last, labels = chain.last, chain.best
            both = labels, crossover(region.graph, leader, labels, spec)
            found = target.measured(np.array([region.plan(each) for each in both]))
            plans, values = MeasuredPlans.joined(plans, found), found.values[0]
            steering.adapt(values)
        passing = plans.select(np.flatnonzero(plans.shortfalls == 0))
        return TargetedResult(passing, plans.select(slice(-2, None)), 0)

    def _ranked_starts(self, region: RegionGraph) -> list[tuple[Labels, Floats]]:
        """List the starts that keep the pairs, with their values, best first."""
        labels, values, shortfalls = self.starts
        costs = values[:, : self.target.axes] @ self.direction.prices
        rows = np.lexsort([values[:, 0], costs, shortfalls])
        starts = ((region.partition(labels[row]), values[row]) for row in rows)
        return [(partition, ticks) for partition, ticks in starts if partition is not None]


class _Steering:
    """The windows and weights that stand for a query's goal and ceilings, as they adapt."""

    def __init__(
        self,
        target: TargetedProblem,
        direction: Direction,
        region: RegionGraph,
        random: np.random.Generator,
    ) -> None:
        self._target, self._region, self._random = target, region, random
        self._limits, axes = target.records["limit"].copy(), slice(target.axes)
        self._limits[axes] = np.minimum(self._limits[axes], direction.levels)
        self._rows = np.flatnonzero(_served(target))
        self._factors = np.array([log_uniform(_FIRST_WEIGHT, random) for _ in self._limits])
        self._mal_share = 1.0

    def at(self, values: Floats) -> PartitionSpec:
        """Aim at a better plan than one with these values."""
        target, problem = self._target, self._target.problem
        ceilings, factors = (
            np.full(arrays.CRITERIA_COUNT, np.inf),
            dict.fromkeys(LOCAL_CRITERIA, 0.0),
        )
        for row in self._rows:
            criterion, limit = int(target.records["criterion"][row]), self._limits[row]
            if criterion in factors and (row < target.axes or limit < np.inf):
                factors[criterion] = 1 if row == 0 else self._factors[row]
            elif criterion in BALANCE_CRITERIA:
                if row == 0:
                    limit = values[0] - abs(values[0]) * log_uniform(_GAIN, self._random)
                elif criterion == arrays.MAL:
                    limit = self._mal_share * min(
                        limit, values[row] if row < target.axes else limit
                    )
                ceilings[criterion] = limit
        cut_edges, splits, moved = factors.values()
        is_by_cut_edges = not (self._rows[:1] == 0).any() or not moved
        people = 1 + float(np.median(problem.units["people"]))
        cut_edges = cut_edges or (1.0 if is_by_cut_edges else _TIE_WEIGHT)
        weights = Weights(float(cut_edges), float(_SPLIT_WEIGHT * splits), float(moved / people))
        spec = self._region.spec(problem, ceilings, weights)
        if np.isinf(ceilings).all():  # Then any seats will do, however ill they fit.
            spec.windows.low[:], spec.windows.high[:] = 0, problem.units["people"].sum()
        return spec

    def adapt(self, values: Floats) -> None:
        """Press harder on the ceilings that these values break, and less on the others."""
        is_broken = values > self._limits
        self._factors *= np.where(is_broken, _HEAVIER, _LIGHTER)
        breaks_mal = is_broken[self._target.records["criterion"] == arrays.MAL].any()
        self._mal_share = max(1, self._mal_share * (_TIGHTER if breaks_mal else _LOOSER))


def _served(target: TargetedProblem) -> Flags:
    """Flag the objectives that windows and weights can aim at."""
    is_known = np.isin(target.records["criterion"], (*LOCAL_CRITERIA, *BALANCE_CRITERIA))
    is_plain = [not o.is_reversed and not o.baseline for o in target.objectives]
    is_plain[0] |= _is_closest_by_people(target)
    return np.asarray(is_known & is_plain)


def _is_closest_by_people(target: TargetedProblem) -> bool:
    baseline = target.objectives[0].baseline
    return baseline is not None and baseline.by == "population"


def _with_goals_baseline(target: TargetedProblem) -> Problem:
    """Count people moved from the plan of a goal `closest`, if there is one."""
    if not _is_closest_by_people(target):
        return target.problem
    attributes = target.problem.attributes.copy()
    attributes["baseline"] = target.origins[0]
    return target.problem._replace(attributes=attributes)


def _moves_per_step(units: int) -> int:
    return int(np.clip(_MOVES_PER_VERTEX * units, *_MOVES_PER_STEP))
