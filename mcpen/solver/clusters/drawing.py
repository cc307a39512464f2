"""Dividing one cluster into its districts, with the fewest splits and then few cut edges."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import NONE, Labels
from mcpen.solver.kernels.multilevel.graph import Graph, Weights
from mcpen.solver.multilevel.graph import pieces_of
from mcpen.solver.multilevel.refinement import draw, improve
from mcpen.solver.multilevel.spec import PartitionSpec

_MOVES_PER_VERTEX, _MIN_MOVES_PER_VERTEX, _MAX_MOVES = 200, 40, 2_000_000
_SPLIT_WEIGHTS = 0.2, 3
"""The range of a split's weight in cut edges, over the root of a district's vertices."""
_FEW_DISTRICTS = 3
"""With no more than these, a fresh drawing is as likely to be better as a changed one."""


class ClusterDrawing(NamedTuple):
    """The best districts found for a cluster, and how often it has been drawn."""

    faults: float
    """0 if it keeps the windows and pairs. Infinite if the cluster is in pieces."""
    splits: int
    cut_edges: int
    labels: Labels
    tries: int = 1

    def joined(self, other: ClusterDrawing | None) -> ClusterDrawing:
        """Keep the better of two drawings, or this one if they tie, and count the tries of both."""
        if other is None:
            return self
        return min(self, other, key=lambda d: d[:3])._replace(tries=self.tries + other.tries)


def draw_cluster(
    graph: Graph, spec: PartitionSpec, best: ClusterDrawing | None, random: np.random.Generator
) -> tuple[ClusterDrawing, int]:
    """Draw a cluster's graph afresh, or change its best drawing. Also returns the moves made."""
    count = len(graph.vertices)
    undivided = np.zeros(count, np.int16)
    if count < spec.districts or pieces_of(graph, undivided).any():
        return ClusterDrawing(math.inf, 0, 0, undivided), count
    if spec.districts == 1:
        return _measured(graph, undivided, spec), count
    weight = math.sqrt(count / spec.districts) * math.exp(random.uniform(*np.log(_SPLIT_WEIGHTS)))
    spec = spec._replace(weights=Weights(1.0, weight))
    moves = max(_MIN_MOVES_PER_VERTEX * count, min(_MOVES_PER_VERTEX * count, _MAX_MOVES))
    if best is None or random.random() < _FEW_DISTRICTS / spec.districts / 2:
        labels = draw(graph, spec, moves, random)
    else:
        labels = improve(graph, best.labels, spec, moves, random)
    return _measured(graph, labels, spec), moves


def _measured(graph: Graph, labels: Labels, spec: PartitionSpec) -> ClusterDrawing:
    broken_pairs, excess, cut_edges = spec._replace(weights=Weights(1.0)).fitness(graph, labels)
    subdivisions = graph.vertices["subdivision"].astype(np.int64)
    pieces = np.unique((subdivisions * spec.districts + labels)[subdivisions != NONE])
    splits = len(pieces) - len(np.unique(pieces // spec.districts))
    return ClusterDrawing(broken_pairs + excess, splits, round(cut_edges), labels)
