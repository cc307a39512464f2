"""The multilevel search as a task."""

from dataclasses import dataclass

import numpy as np

from mcpen.solver.kernels.arrays import Labels, Problem
from mcpen.solver.multilevel.chain import Chain, redrawn
from mcpen.solver.multilevel.crossover import crossover
from mcpen.solver.multilevel.region_graph import RegionGraph
from mcpen.solver.multilevel.spec import PartitionSpec
from mcpen.solver.phase2.pairing import honouring_pairs
from mcpen.solver.phase2.tasks import TaskResult, evaluate_one

_MOVES_PER_TASK = 1_000_000
"""About as long as an ordinary task."""
_MOVES_PER_VERTEX, _MOVES = 1_000, (500_000, 4_000_000)
"""A step of a chain takes so many, within these limits."""
_MIN_MOVES_PER_VERTEX = 60


def work_of_step(region: RegionGraph, scale: float) -> float:
    """Give the work of one `ChainStep` in ordinary tasks, for a budget of this scale."""
    count = len(region.graph.vertices)
    moves = max(np.clip(_MOVES_PER_VERTEX * count, *_MOVES), _MIN_MOVES_PER_VERTEX * count)
    return float(moves / _MOVES_PER_TASK * min(1, scale) ** 0.5)


def redrawn_plan(
    problem: Problem,
    region: RegionGraph,
    labels: Labels,
    spec: PartitionSpec,
    moves: int,
    random: np.random.Generator,
) -> Labels:
    """Draw a partition anew, and mend the pairs that it breaks. Failing that, `labels` stays."""
    plan = region.plan(redrawn(region.graph, labels, spec, moves, random))
    mended = region.partition(honouring_pairs(problem, plan, random))
    return labels if mended is None else mended


@dataclass(frozen=True)
class ChainStep:
    """A task that takes one step of a chain."""

    problem: Problem
    region: RegionGraph
    chain: Chain
    leader: Labels
    """The best partition known for the chain's purpose. The result has the better parts of both."""
    donors: tuple[Labels, ...]
    afresh: bool
    """Whether the chain first draws a new partition."""
    work: float
    """In ordinary tasks."""
    seed: int

    def run(self) -> TaskResult:
        random, region, chain = np.random.default_rng(self.seed), self.region, self.chain
        moves = left = round(self.work * _MOVES_PER_TASK)
        if self.afresh:
            start = redrawn_plan(self.problem, region, chain.last, chain.spec, moves // 2, random)
            chain, left = Chain(chain.spec, start, start, steps=1), moves // 2
        chain = chain.advanced(region.graph, left, random, self.donors)
        best = crossover(region.graph, chain.best, self.leader, chain.spec)
        result = evaluate_one(self.problem, region.plan(best))
        return result._replace(evaluations=moves, work=self.work, chain=chain)
