"""One run of annealing on one graph, with a schedule in that graph's own scale."""

import math
from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import Labels
from mcpen.solver.kernels.multilevel.anneal import Schedule, anneal_partition
from mcpen.solver.kernels.multilevel.graph import COUNTERS, DISTRICT, MARK, Graph, Partition
from mcpen.solver.kernels.multilevel.moves import count_totals
from mcpen.solver.multilevel.spec import PartitionSpec
from mcpen.solver.region import draw_seed

_MIN_SWEEPS = 20
_PENALTY, _PENALTY_RANGE = 0.5, (0.03, 3_000)
"""At first, in temperatures for a typical vertex outside a window; and the limits, times that."""
_MAX_GROWTH = 1.3


class Cooling(NamedTuple):
    """How a run cools. Temperatures are in what a typical move costs."""

    start: float
    end: float
    outside: float = 0.5
    """The odds at first that a district lies outside its window."""
    adaptation: float = 2
    """How fast the penalties change."""


class Annealed(NamedTuple):
    """The partitions that a run ended with and that it found best."""

    last: Labels
    best: Labels


def anneal(
    graph: Graph,
    labels: Labels,
    spec: PartitionSpec,
    cooling: Cooling,
    moves: int,
    random: np.random.Generator,
) -> Annealed:
    """Anneal connected districts for about so many moves."""
    partition = _new_partition(graph, labels, spec, draw_seed(random))
    cut = graph.edges.take(partition.cut[: partition.counters["cut"][0]])
    if len(cut):
        people = 1 + float(np.sort(graph.vertices["people"][cut["tail"]])[len(cut) // 2])
        step = spec.weights.cut_edges * cut["weight"].mean() + spec.weights.moved * people
        sweeps = max(_MIN_SWEEPS, moves // (2 * len(cut)))
        penalty = partition.districts["penalty"] = _PENALTY * cooling.start * step / people
        schedule = Schedule(
            sweeps=sweeps,
            moves=1 + moves // sweeps,
            temperature=cooling.start * step,
            cooling=(cooling.end / cooling.start) ** (1 / sweeps),
            growth=min(_MAX_GROWTH, math.exp(cooling.adaptation / math.sqrt(sweeps))),
            outside=cooling.outside,
            tightening=min(1.0, 1 / spec.districts / cooling.outside) ** (1 / sweeps),
            min_penalty=penalty * _PENALTY_RANGE[0],
            max_penalty=penalty * _PENALTY_RANGE[1],
        )
        anneal_partition(graph, partition, spec.windows, spec.weights, schedule)
    return Annealed(partition.labels, partition.best)


def _new_partition(graph: Graph, labels: Labels, spec: PartitionSpec, seed: int) -> Partition:
    count, edges = len(labels), len(graph.edges)
    subdivisions = graph.vertices["subdivision"].max() + 1 if spec.weights.splits else 0
    partition = Partition(
        labels=labels.astype(np.int16),
        districts=np.zeros(spec.districts, DISTRICT),
        pieces=np.zeros((spec.districts, subdivisions), np.int32),
        cut=np.empty(edges, np.int32),
        cut_position=np.empty(edges, np.int32),
        marks=np.zeros(count, MARK),
        queue=np.zeros(count + 1, np.int32),
        group=np.empty(count, np.int32),
        best=labels.astype(np.int16),
        changed=np.empty(count, np.int32),
        counters=np.zeros(1, COUNTERS),
    )
    count_totals(graph, partition, spec.weights)
    districts, counters = partition.districts, partition.counters
    districts["seats"] = spec.apportion(districts["people"])
    districts["baseline"], counters["rng"] = spec.homes(graph, labels), seed
    excess = spec.excess(districts["people"], districts["seats"]).sum()
    counters["excess"] = counters["best_excess"] = excess
    return partition
