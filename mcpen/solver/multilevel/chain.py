"""A chain: one line of search for one specification, which goes on from task to task."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import Labels
from mcpen.solver.kernels.multilevel.graph import Graph
from mcpen.solver.multilevel.crossover import crossover
from mcpen.solver.multilevel.graph import pieces_of
from mcpen.solver.multilevel.redrawing import Patch
from mcpen.solver.multilevel.refinement import draw, rebalance, refine, walk
from mcpen.solver.multilevel.spec import PartitionSpec

_TEMPERATURE, _TOTAL_TEMPERATURE = 2.5, 40
"""Of the walk from patch to patch, in cut edges. With many districts, the second is shared."""
_WHOLE_CYCLE = 0.3
"""The fraction of the steps that begin with a V-cycle on the whole map, as the first does."""
_WIDE_DISTRICT, _WIDE_SHARE = 1_000, 0.8
"""Where a district has so many vertices, every step gives this fraction to such a V-cycle."""


class Chain(NamedTuple):
    """Where a chain stands, and the best partition on its way."""

    spec: PartitionSpec
    last: Labels
    best: Labels
    steps: int = 0
    stale: int = 0
    """How many steps in a row have not improved on `best`."""

    def advanced(
        self, graph: Graph, moves: int, random: np.random.Generator, donors: Sequence[Labels] = ()
    ) -> Chain:
        """Take a step of so many moves. `donors` are other good partitions, to borrow from."""
        spec, start, before = self.spec, self.last, self.spec.fitness(graph, self.best)
        # People may have to pass through more districts than a patch has.
        is_wide = len(start) > _WIDE_DISTRICT * spec.districts
        if is_wide or not self.steps or random.random() < _WHOLE_CYCLE:
            whole = round(moves * (_WIDE_SHARE if is_wide else 1 / 2))
            start = crossover(graph, start, refine(graph, start, spec, whole, random), spec)
            moves -= whole
        if spec.fitness(graph, start).excess:
            moves //= 2
            start = rebalance(graph, start, spec, moves, random)
        cut_edges = min(_TEMPERATURE, _TOTAL_TEMPERATURE / spec.districts)
        temperature = spec.weights.cut_edges * cut_edges
        last, best = walk(graph, start, spec, moves, temperature, random, donors)
        best = crossover(graph, crossover(graph, best, last, spec), self.best, spec)
        stale = 0 if spec.fitness(graph, best) < before else self.stale + 1
        return Chain(spec, last if stale else best, best, self.steps + 1, stale)


def redrawn(
    graph: Graph, labels: Labels, spec: PartitionSpec, moves: int, random: np.random.Generator
) -> Labels:
    """Draw a partition anew. Each piece of the graph keeps its number of districts."""
    pieces = pieces_of(graph, np.zeros(len(labels), np.int64))
    if not pieces.any():
        return draw(graph, spec, moves, random)
    for piece in range(pieces.max() + 1):
        patch = Patch.of(graph, labels, spec, np.unique(labels[pieces == piece]).astype(np.int64))
        share = moves * len(patch.labels) // len(labels)
        labels = patch.pasted(labels, draw(patch.graph, patch.spec, share, random))
    return labels
