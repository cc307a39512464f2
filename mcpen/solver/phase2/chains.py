"""Steering the multilevel search: where its chains start, and when they end."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Floats, Labels, Problem
from mcpen.solver.kernels.multilevel.graph import Weights
from mcpen.solver.multilevel.chain import Chain
from mcpen.solver.multilevel.refinement import rebalance
from mcpen.solver.multilevel.region_graph import RegionGraph, suits_multilevel
from mcpen.solver.multilevel.spec import PartitionSpec
from mcpen.solver.multilevel.windows import BALANCE_CRITERIA
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.chain_specs import (
    LOCAL_CRITERIA,
    balance_goals,
    draw_ceilings,
    draw_weights,
    first_ceilings,
)
from mcpen.solver.phase2.chain_step import ChainStep, redrawn_plan, work_of_step
from mcpen.solver.phase2.repair import repair
from mcpen.solver.phase2.tasks import TaskResult
from mcpen.solver.region import draw_seed, score
from mcpen.solver.resumable import Resumable

_SHARE, _MINOR_SHARE, _LARGE_REGION = 0.9, 0.3, 500
"""Of the work: where it weighs every goal of a region of so many units, and elsewhere."""
_HUGE_SHARE, _HUGE_REGION = 0.6, 20_000
"""In a region of so many units the other moves are too slow to do much, whatever the goals."""
_PATIENCE = 2
"""A chain ends after so many steps without gain."""
_FIRST_MOVES_PER_VERTEX, _MAX_FIRST_MOVES = 100, 2_000_000
_AFRESH = 0.7
"""The fraction of the chains that start anew, or from a reference plan where people moved count."""
_ENDED_DONORS, _MIN_DONOR_STEPS = 8, 3
"""Chains borrow from the last few that have ended, and from those that have gone some steps."""


class Chains(Resumable):
    """The chains of one archive's search."""

    def __init__(
        self, problem: Problem, references: Labels, scale: float, random: np.random.Generator
    ) -> None:
        self._problem, self._references, self._random = problem, references, random
        self.region = RegionGraph.of(problem)
        self.step_work = work_of_step(self.region, scale)
        self._waiting: list[tuple[Chain, Floats]] = []
        """The chains that are due another step, each with the ceilings of its specification."""
        self._under_way: list[Floats] = []
        self._ended: tuple[Labels, ...] = ()

    @classmethod
    def if_useful(
        cls, problem: Problem, references: Labels, scale: float, random: np.random.Generator
    ) -> Chains | None:
        """Set up chains for a region that is large, and has districts that are not kept."""
        free = problem.districts - int(np.count_nonzero(problem.attributes["kept_seats"]))
        is_useful = suits_multilevel(len(problem.units), problem.districts) and free > 1
        return cls(problem, references, scale, random) if is_useful else None

    @property
    def share(self) -> float:
        """The fraction of the search's work that the chains should get."""
        weighs_all = np.isin(self._problem.goals, (*LOCAL_CRITERIA, *BALANCE_CRITERIA)).all()
        units = len(self._problem.units)
        if weighs_all and units >= _LARGE_REGION:
            return _SHARE
        return _HUGE_SHARE if units >= _HUGE_REGION else _MINOR_SHARE

    def balanced_plan(self, grouping: Labels) -> Labels:
        """Draw a compact and balanced plan at once. Pairs are kept by way of Phase I's grouping."""
        problem, region = self._problem, self.region
        plan = repair(problem, grouping, self._random) if len(problem.pairs) else grouping
        if (labels := region.partition(plan)) is None:
            return plan
        spec = region.spec(problem, first_ceilings(problem), Weights(cut_edges=1.0))
        moves = min(_MAX_FIRST_MOVES, _FIRST_MOVES_PER_VERTEX * len(labels))
        labels = redrawn_plan(problem, region, labels, spec, moves, self._random)
        if spec.fitness(region.graph, labels).excess:
            labels = rebalance(region.graph, labels, spec, 2 * moves, self._random)
        return region.plan(labels)

    def tasks(self, work: float, archive: Archive, fallback: Labels) -> list[ChainStep]:
        """Fill the chains' share of this work. New ones start from the archive, or `fallback`."""
        count = int(self.share * work / self.step_work + self._random.random())
        if len(archive):
            plans, ticks = archive.labels, np.zeros((len(archive), arrays.CRITERIA_COUNT))
            ticks[:, self._problem.goals] = archive.vectors
        else:
            plans, ticks = fallback[None], score(self._problem, fallback[None])[0]
        grown = (chain.best for chain, _ in self._waiting if chain.steps >= _MIN_DONOR_STEPS)
        donors, self._under_way = (*self._ended, *grown), []
        return [task for _ in range(count) if (task := self._next_step(plans, ticks, donors))]

    def absorb(self, task_results: Sequence[TaskResult]) -> None:
        """Keep the chains that are still improving. Time may have cut the results short."""
        chains = (result.chain for result in task_results if result.chain)
        for chain, ceilings in zip(chains, self._under_way, strict=False):
            if chain.stale < _PATIENCE:
                self._waiting.append((chain, ceilings))
            else:
                self._ended = (*self._ended, chain.best)[-_ENDED_DONORS:]

    def _next_step(
        self, plans: Labels, ticks: Floats, donors: tuple[Labels, ...]
    ) -> ChainStep | None:
        """Go on with a chain, or start one. Returns None while no plan keeps the pairs."""
        problem, random, chain, afresh = self._problem, self._random, None, False
        if self._waiting:
            chain, ceilings = self._waiting.pop(0)
        else:
            ceilings = draw_ceilings(problem, ticks.min(axis=0), random)
        spec = (
            chain.spec
            if chain
            else self.region.spec(problem, ceilings, draw_weights(problem, random))
        )
        over = np.maximum(0, ticks - ceilings)[:, balance_goals(problem)].sum(axis=1)
        best = np.lexsort((ticks[:, LOCAL_CRITERIA] @ spec.weights, over))[0]
        if (leader := self.region.partition(plans[best])) is None:
            return None
        if not chain:
            chain, afresh = self._new_chain(spec, leader)
        self._under_way.append(ceilings)
        return ChainStep(
            problem,
            self.region,
            chain,
            leader,
            donors,
            afresh,
            self.step_work,
            draw_seed(random),
        )

    def _new_chain(self, spec: PartitionSpec, leader: Labels) -> tuple[Chain, bool]:
        """Start from the best partition known, or else tell the task to draw one afresh."""
        start, afresh = leader, self._random.random() < _AFRESH
        if afresh and len(self._references) and spec.stays_near_baseline(self.region.graph):
            reference = self.region.partition(self._random.choice(self._references))
            start, afresh = leader if reference is None else reference, False
        return Chain(spec, start, start), afresh
