"""One step of choosing clusters and drawing them. It is pure, given its seed."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from mcpen.solver.clusters.choice import cheapest_clustering
from mcpen.solver.clusters.clustering import Clusters, SeatedCluster
from mcpen.solver.clusters.drawing import ClusterDrawing, draw_cluster
from mcpen.solver.clusters.walk import ClusterWalk
from mcpen.solver.kernels.arrays import Labels
from mcpen.solver.kernels.multilevel.graph import Graph
from mcpen.solver.multilevel.graph import subgraph
from mcpen.solver.multilevel.spec import PartitionSpec

MOVES, _MAX_MOVES = 1_500_000, 4_000_000
"""A step makes so many, or up to the most if its new clusters need them."""
_SETTING_UP = 15_000
"""What a drawing costs beside its moves."""
_WALK_STEPS, _MAX_WALK_STEPS = 6, 40_000
"""For each pair of subdivisions, and in all. Where they are few, the listing has most clusters."""
_FAULT = 20
"""What a drawing costs that misses its windows, in splits."""
_OPTIMISM, _NOISE = 0.25, 0.15
"""How much lower a cluster's cut edges are hoped to go, and how much that hope varies."""
_PATIENCE = 12
"""After so many tries, a cluster is taken to need as many splits as its best drawing has."""


@dataclass(frozen=True)
class ClusterProgress:
    """What is known of the clusters within one spec's windows."""

    drawings: Mapping[SeatedCluster, ClusterDrawing] = field(default_factory=dict)
    best: Sequence[SeatedCluster] = ()
    """The best clustering, by its drawings."""
    walked: Sequence[SeatedCluster] = ()
    """Where the walk among clusterings stands."""
    small: Sequence[SeatedCluster] | None = None
    """The clusters of few subdivisions, once they have been listed."""

    def joined(self, later: "ClusterProgress") -> "ClusterProgress":
        """Take in a step's progress. Its best clustering counts only if it has one."""
        better = {c: new.joined(self.drawings.get(c)) for c, new in later.drawings.items()}
        return replace(later, drawings={**self.drawings, **better}, best=later.best or self.best)


class StepResult(NamedTuple):
    """A step's progress, with its new drawings alone, and the partitions that they make."""

    progress: ClusterProgress
    partitions: list[Labels]
    moves: int


def take_step(
    graph: Graph, spec: PartitionSpec, known: ClusterProgress, extra_splits: int, seed: int
) -> StepResult:
    """Choose a promising clustering of a connected graph, draw it, and put the best together.

    With `extra_splits`, it uses so many clusters fewer than the best, for fewer cut edges.
    """
    random, clusters = np.random.default_rng(seed), Clusters(graph, spec)
    small = clusters.small() if known.small is None else known.small
    start = (known.walked if random.random() < 0.5 else known.best) or [clusters.whole]
    steps = min(_WALK_STEPS * clusters.count**2, _MAX_WALK_STEPS)
    walked, seen = ClusterWalk(clusters, seed).run(start, [*small, *known.drawings], steps)

    most = max(1, len(known.best) - extra_splits) if extra_splits else clusters.count
    hopes = _hoped_costs(clusters, known.drawings, [*seen, *small], random)
    chosen = cheapest_clustering(hopes, clusters.whole, [*known.best, *walked], most) or walked
    if any(cluster not in known.drawings for cluster in known.best):
        chosen = list(known.best)  # A large map takes several steps to draw once.
    new, moves = _draw(graph, spec, clusters, chosen, known.drawings, random)

    drawings = known.joined(ClusterProgress(new)).drawings
    costs = {c: _cost(clusters, c, _splits(d), d.cut_edges) for c, d in drawings.items()}
    best = cheapest_clustering(costs, clusters.whole, [*known.best, *chosen], most) or chosen
    partitions = [
        _partition(clusters, clustering, drawings)
        for clustering in (chosen, best)
        if all(c in drawings and drawings[c].faults < math.inf for c in clustering)
    ]
    return StepResult(
        ClusterProgress(new, () if extra_splits else best, walked, small), partitions, moves
    )


def _draw(
    graph: Graph,
    spec: PartitionSpec,
    clusters: Clusters,
    chosen: Sequence[SeatedCluster],
    known: Mapping[SeatedCluster, ClusterDrawing],
    random: np.random.Generator,
) -> tuple[dict[SeatedCluster, ClusterDrawing], int]:
    """Draw each new cluster, and then those with most to gain. Also returns the moves made."""
    new: dict[SeatedCluster, ClusterDrawing] = {}
    drawings, pending, moves = dict(known), [c for c in chosen if c not in known], 0
    while moves < (_MAX_MOVES if pending else MOVES):
        if not (pending := pending or _to_redraw(chosen, drawings, random)):
            break
        cluster = pending.pop(random.integers(len(pending)))
        share = spec._replace(districts=cluster.districts, seats=cluster.seats)
        inside = subgraph(graph, clusters.flags(cluster))
        drawing, made = draw_cluster(inside, share, drawings.get(cluster), random)
        new[cluster] = drawing.joined(new.get(cluster))
        drawings[cluster] = drawing.joined(drawings.get(cluster))
        moves += made + _SETTING_UP + len(graph.vertices)
    return new, moves


def _to_redraw(
    chosen: Sequence[SeatedCluster],
    drawings: Mapping[SeatedCluster, ClusterDrawing],
    random: np.random.Generator,
) -> list[SeatedCluster]:
    """Pick a cluster that could gain, if any: likelier with many districts, flaws and few tries."""
    weights = np.zeros(len(chosen))
    for at, cluster in enumerate(chosen):
        if (drawing := drawings[cluster]).faults < math.inf:
            is_flawed = drawing.faults or drawing.splits >= cluster.districts
            weights[at] = (cluster.districts - 1) ** 2 * (8 if is_flawed else 1) / drawing.tries
    return [chosen[random.choice(len(chosen), p=weights / weights.sum())]] if weights.any() else []


def _partition(
    clusters: Clusters,
    clustering: Sequence[SeatedCluster],
    drawings: Mapping[SeatedCluster, ClusterDrawing],
) -> Labels:
    labels, first = clusters.flags(clusters.whole).astype(np.int16), 0
    for cluster in clustering:
        labels[clusters.flags(cluster)] = first + drawings[cluster].labels
        first += cluster.districts
    return labels


def _hoped_costs(
    clusters: Clusters,
    drawings: Mapping[SeatedCluster, ClusterDrawing],
    others: Iterable[SeatedCluster],
    random: np.random.Generator,
) -> dict[SeatedCluster, float]:
    """Cost clusters as they may turn out: the more hopefully, the less they have been tried."""
    sound, costs = {c: d.cut_edges for c, d in drawings.items() if not d.faults}, {}
    scale = (1 + sum(sound.values())) / (1 + sum(map(clusters.likely_cut, sound)))
    for cluster in dict.fromkeys([*drawings, *others]):
        splits, hope = cluster.districts - 1.0, random.normal(_OPTIMISM, _NOISE)
        if drawing := drawings.get(cluster):
            is_final = cluster.districts == 1 or drawing.faults == math.inf
            belief = 1 if is_final else min(1, drawing.tries / _PATIENCE) ** 3
            splits += belief * (_splits(drawing) - splits)
            cut_edges = drawing.cut_edges * (1 - hope / (1 + drawing.tries))
        else:
            cut_edges = scale * clusters.likely_cut(cluster) * (1 - hope)
        costs[cluster] = _cost(clusters, cluster, splits, cut_edges)
    return costs


def _cost(clusters: Clusters, cluster: SeatedCluster, splits: float, cut_edges: float) -> float:
    """Give what a cluster adds to a plan, in splits. A whole plan's cut edges weigh about one."""
    cut_edges += clusters.outline(cluster) / 2
    return splits - clusters.rejoined(cluster) + cut_edges / clusters.likely_total


def _splits(drawing: ClusterDrawing) -> int:
    return drawing.splits + (_FAULT if drawing.faults else 0)
