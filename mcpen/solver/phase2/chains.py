"""Steering the multilevel search: the aims of its chains, where they start, and when they end."""

from collections.abc import Sequence

import numpy as np

from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Floats, Labels, Problem
from mcpen.solver.kernels.multilevel.graph import Weights
from mcpen.solver.multilevel.aim import Aim
from mcpen.solver.multilevel.chain import Chain
from mcpen.solver.multilevel.region_graph import RegionGraph, suits_multilevel
from mcpen.solver.multilevel.windows import BALANCE_CRITERIA
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.refinement import Refinement, redrawn_plan, work_of_step
from mcpen.solver.phase2.repair import repair
from mcpen.solver.phase2.tasks import TaskResult
from mcpen.solver.region import draw_seed, log_uniform, score
from mcpen.solver.resumable import Resumable

_LOCAL_CRITERIA = (arrays.CUT_EDGES, arrays.SPLITS, arrays.MOVED)
"""In the order of `Weights`."""
_SHARE, _MINOR_SHARE, _LARGE_REGION = 0.85, 0.3, 500
"""Of the work: where it weighs every goal of a region of so many units, and elsewhere."""
_PATIENCE = 2
"""A chain ends after so many steps without gain."""
_FIRST_MOVES_PER_VERTEX, _MAX_FIRST_MOVES = 100, 2_000_000
_TYPICAL_DEVIATION, _HIGH_DEVIATION = 0.5, 10
"""In percent: what the first plan aims at, and the most that a chain does unless it is required."""

# The fraction of the chains that...
_AT_REQUIRED = 0.6  # use all the room that --require leaves
_TIGHTEST = 0.3  # of the others, aim under the best balance known
_SINGLE_GOAL = 0.6  # weigh one criterion alone
_AFRESH = 0.6  # start from a new partition, or from the baseline where people moved count most

_TIGHTER = 0.3, 1
_MIXED_WEIGHT, _TIE_WEIGHT, _SPLIT_WEIGHT = (0.02, 1), 0.002, 50


class Chains(Resumable):
    """The chains of one archive's search."""

    def __init__(
        self, problem: Problem, references: Labels, scale: float, random: np.random.Generator
    ) -> None:
        self._problem, self._references, self._random = problem, references, random
        self.region = RegionGraph.of(problem)
        self.step_work = work_of_step(self.region, scale)
        self._waiting: list[tuple[Chain, Floats]] = []
        """The chains that are due another step, each with the ceilings of its aim."""
        self._under_way: list[Floats] = []

    @classmethod
    def if_useful(
        cls, problem: Problem, references: Labels, scale: float, random: np.random.Generator
    ) -> "Chains | None":
        """Set up chains for a region that is large, and has districts that are not kept."""
        free = problem.districts - int(np.count_nonzero(problem.attributes["kept_seats"]))
        is_useful = suits_multilevel(len(problem.units), problem.districts) and free > 1
        return cls(problem, references, scale, random) if is_useful else None

    @property
    def share(self) -> float:
        """The fraction of the search's work that the chains should get."""
        weighs_all = np.isin(self._problem.goals, (*_LOCAL_CRITERIA, *BALANCE_CRITERIA)).all()
        return _SHARE if weighs_all and len(self._problem.units) >= _LARGE_REGION else _MINOR_SHARE

    def balanced_plan(self, grouping: Labels) -> Labels:
        """Draw a compact and balanced plan at once. Pairs are kept by way of Phase I's grouping."""
        problem, region = self._problem, self.region
        plan = repair(problem, grouping, self._random) if len(problem.pairs) else grouping
        if (labels := region.partition(plan)) is None:
            return plan
        ceilings = problem.criteria["ceiling"].copy()
        if np.isinf(ceilings[list(BALANCE_CRITERIA)]).all():
            ceilings[arrays.DEVIATION] = self._even_deviation + _TYPICAL_DEVIATION
        aim = region.aim(problem, ceilings, Weights(cut_edges=1.0))
        moves = min(_MAX_FIRST_MOVES, _FIRST_MOVES_PER_VERTEX * len(labels))
        return region.plan(redrawn_plan(problem, region, labels, aim, moves, self._random))

    def tasks(self, work: float, archive: Archive, fallback: Labels) -> list[Refinement]:
        """Fill the chains' share of this work. New ones start from the archive, or `fallback`."""
        count = int(self.share * work / self.step_work + self._random.random())
        plans = archive.labels if len(archive) else fallback[None]
        ticks = np.zeros((len(plans), arrays.CRITERIA_COUNT))
        goals = self._problem.goals
        ticks[:, goals] = (
            archive.vectors if len(archive) else score(self._problem, plans)[0][:, goals]
        )
        tasks, self._under_way = [], []
        for _ in range(count):
            chain, ceilings = (
                self._waiting.pop(0) if self._waiting else (None, self._draw_ceilings(ticks))
            )
            weights = chain.aim.weights if chain else self._draw_weights()
            over = np.maximum(0, ticks - ceilings)[:, np.intersect1d(goals, BALANCE_CRITERIA)]
            best = np.lexsort((ticks[:, _LOCAL_CRITERIA] @ weights, over.sum(axis=1)))[0]
            if (leader := self.region.partition(plans[best])) is None:
                break  # No plan keeps the pairs yet.
            afresh = False
            if not chain:
                chain, afresh = self._new_chain(
                    self.region.aim(self._problem, ceilings, weights), leader
                )
            seed = draw_seed(self._random)
            tasks.append(
                Refinement(self._problem, self.region, chain, leader, afresh, self.step_work, seed)
            )
            self._under_way.append(ceilings)
        return tasks

    def absorb(self, task_results: Sequence[TaskResult]) -> None:
        """Keep the chains that are still improving. Time may have cut the results short."""
        chains = [result.chain for result in task_results if result.chain]
        stepped = zip(chains, self._under_way, strict=False)
        self._waiting += [
            (chain, ceilings) for chain, ceilings in stepped if chain.stale < _PATIENCE
        ]

    def _new_chain(self, aim: Aim, leader: Labels) -> tuple[Chain, bool]:
        """Start from the best partition known, or else tell the task to draw one afresh."""
        start, afresh = leader, self._random.random() < _AFRESH
        if afresh and len(self._references) and aim.stays_near_baseline(self.region.graph):
            reference = self.region.partition(self._random.choice(self._references))
            start, afresh = leader if reference is None else reference, False
        return Chain(aim, start, start), afresh

    @property
    def _even_deviation(self) -> float:
        """The region's own deviation in percent, which its worst district cannot go under."""
        problem = self._problem
        due = problem.seats * problem.nation_people / problem.nation_seats
        return 100 * abs(float(problem.units["people"].sum()) / due - 1)

    def _draw_ceilings(self, ticks: Floats) -> Floats:
        """Draw a ceiling on a goal of balance: as required, or from there to under the best."""
        problem, random = self._problem, self._random
        ceilings = problem.criteria["ceiling"].copy()
        is_required = np.isfinite(ceilings[list(BALANCE_CRITERIA)]).any()
        goals = np.intersect1d(problem.goals, BALANCE_CRITERIA)
        if not len(goals) or (is_required and random.random() < _AT_REQUIRED):
            return ceilings
        goal = int(random.choice(goals))
        even, per_percent = _even_ticks(problem, goal)
        best = max(ticks[:, goal].min() - even, 1e-9 * per_percent)
        loosest = (
            ceilings[goal] - even if ceilings[goal] < np.inf else _HIGH_DEVIATION * per_percent
        )
        if random.random() < _TIGHTEST or loosest <= best:
            room = best * log_uniform(_TIGHTER, random)
        else:
            room = log_uniform((max(best, loosest / 100), loosest), random)
        ceilings[goal] = min(ceilings[goal], even + room)
        if goal in (arrays.DEVIATION_HIGH, arrays.DEVIATION_LOW):  # Either end alone is no balance.
            ceilings[arrays.DEVIATION_RANGE] = min(ceilings[arrays.DEVIATION_RANGE], 2 * room)
        return ceilings

    def _draw_weights(self) -> Weights:
        """Draw the weights of the criteria that count. Cut edges always do, if only in a tie."""
        problem, random = self._problem, self._random
        wanted = problem.criteria["wanted"][list(_LOCAL_CRITERIA)]
        if not wanted.any():
            return Weights(cut_edges=1.0)
        if random.random() < _SINGLE_GOAL:
            shares = np.full(len(wanted), _TIE_WEIGHT)
            shares[random.choice(np.flatnonzero(wanted))] = 1
        else:
            shares = np.array([log_uniform(_MIXED_WEIGHT, random) for _ in wanted])
        cut_edges, splits, moved = np.where(wanted, shares, 0).tolist()
        people = 1 + float(np.median(problem.units["people"]))
        return Weights(max(cut_edges, _TIE_WEIGHT), _SPLIT_WEIGHT * splits, moved / people)


def _even_ticks(problem: Problem, goal: int) -> tuple[float, float]:
    """Give a goal's ticks where all districts are alike, and what 1% of deviation adds to them."""
    due = problem.seats * problem.nation_people
    gap = int(problem.units["people"].sum()) * problem.nation_seats - due
    return {
        arrays.MAL: (abs(gap), due / 100),
        arrays.MAL_MAX: (abs(gap) / problem.districts, due / 100 / problem.districts),
        arrays.DEVIATION: (100 * abs(gap) / due, 1.0),
        arrays.DEVIATION_RANGE: (0.0, 2.0),
        arrays.DEVIATION_HIGH: (100 * gap / due, 1.0),
        arrays.DEVIATION_LOW: (-100 * gap / due, 1.0),
    }[goal]
