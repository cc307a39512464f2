"""A chain: one line of search for one aim, which goes on from task to task."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import Labels
from mcpen.solver.kernels.multilevel.graph import Graph
from mcpen.solver.multilevel.aim import Aim
from mcpen.solver.multilevel.crossover import crossover
from mcpen.solver.multilevel.graph import pieces_of
from mcpen.solver.multilevel.redrawing import Patch
from mcpen.solver.multilevel.refinement import draw, refine, walk

_TEMPERATURE, _TOTAL_TEMPERATURE = 2.5, 40
"""Of the walk from patch to patch, in cut edges. With many districts, the second is shared."""
_WHOLE_CYCLE = 0.3
"""The fraction of the steps that begin with a V-cycle on the whole map, beside those that must."""


class Chain(NamedTuple):
    """Where a chain stands, and the best partition on its way."""

    aim: Aim
    last: Labels
    best: Labels
    steps: int = 0
    stale: int = 0
    """How many steps in a row have not improved on `best`."""

    def advanced(
        self, graph: Graph, moves: int, random: np.random.Generator, donors: Sequence[Labels] = ()
    ) -> Chain:
        """Take a step of so many moves. `donors` are other good partitions, to borrow from."""
        aim, start, before = self.aim, self.last, self.aim.standing(graph, self.best)
        if before.excess or not self.steps or random.random() < _WHOLE_CYCLE:
            # People may have to pass through more districts than a patch has.
            moves //= 2
            start = crossover(graph, start, refine(graph, start, aim, moves, random), aim)
        temperature = aim.weights.cut_edges * min(_TEMPERATURE, _TOTAL_TEMPERATURE / aim.districts)
        last, best = walk(graph, start, aim, moves, temperature, random, donors)
        best = crossover(graph, crossover(graph, best, last, aim), self.best, aim)
        stale = 0 if aim.standing(graph, best) < before else self.stale + 1
        return Chain(aim, last if stale else best, best, self.steps + 1, stale)


def redrawn(
    graph: Graph, labels: Labels, aim: Aim, moves: int, random: np.random.Generator
) -> Labels:
    """Draw a partition anew. Each piece of the graph keeps its number of districts."""
    pieces = pieces_of(graph, np.zeros(len(labels), np.int64))
    if not pieces.any():
        return draw(graph, aim, moves, random)
    for piece in range(pieces.max() + 1):
        patch = Patch.of(graph, labels, aim, np.unique(labels[pieces == piece]).astype(np.int64))
        share = moves * len(patch.labels) // len(labels)
        labels = patch.pasted(labels, draw(patch.graph, patch.aim, share, random))
    return labels
