"""One run of annealing on one graph, with a schedule in that graph's own scale."""

import math
from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import NONE, Labels
from mcpen.solver.kernels.multilevel.anneal import Schedule, anneal_partition
from mcpen.solver.kernels.multilevel.graph import COUNTERS, DISTRICT, MARK, Graph, Partition
from mcpen.solver.multilevel.aim import Aim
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
    aim: Aim,
    cooling: Cooling,
    moves: int,
    random: np.random.Generator,
) -> Annealed:
    """Anneal connected districts for about so many moves."""
    partition = _new_partition(graph, labels, aim, draw_seed(random))
    cut = graph.edges[partition.cut[: partition.counters["cut"][0]]]
    if len(cut):
        people = 1 + float(np.median(graph.vertices["people"][cut["tail"]]))
        step = aim.weights.cut_edges * cut["weight"].mean() + aim.weights.moved * people
        sweeps = max(_MIN_SWEEPS, moves // (2 * len(cut)))
        penalty = partition.districts["penalty"] = _PENALTY * cooling.start * step / people
        schedule = Schedule(
            sweeps=sweeps,
            moves=1 + moves // sweeps,
            temperature=cooling.start * step,
            cooling=(cooling.end / cooling.start) ** (1 / sweeps),
            growth=min(_MAX_GROWTH, math.exp(cooling.adaptation / math.sqrt(sweeps))),
            outside=cooling.outside,
            tightening=min(1.0, 1 / aim.districts / cooling.outside) ** (1 / sweeps),
            min_penalty=penalty * _PENALTY_RANGE[0],
            max_penalty=penalty * _PENALTY_RANGE[1],
        )
        anneal_partition(graph, partition, aim.windows, aim.weights, schedule)
    return Annealed(partition.labels, partition.best)


def _new_partition(graph: Graph, labels: Labels, aim: Aim, seed: int) -> Partition:
    vertices, edges, count = graph.vertices, graph.edges, len(labels)
    districts = np.zeros(aim.districts, DISTRICT)
    districts["people"], districts["size"] = aim.people(graph, labels), np.bincount(labels)
    districts["seats"] = aim.apportion(districts["people"])
    districts["baseline"] = aim.homes(graph, labels)

    counted = (vertices["subdivision"] != NONE) & bool(aim.weights.splits)
    subdivisions = vertices["subdivision"][counted]
    pieces = np.zeros((aim.districts, subdivisions.max(initial=0) + 1), np.int32)
    np.add.at(pieces, (labels[counted], subdivisions), 1)

    is_cut, marks = labels[edges["tail"]] != labels[edges["head"]], np.zeros(count, MARK)
    marks["attachment"] = np.bincount(edges["tail"], edges["weight"] * (1 - 2 * is_cut), count)
    is_cut &= edges["tail"] < edges["head"]
    cut, position = np.zeros((2, len(edges)), np.int32)
    cut[: is_cut.sum()], position[is_cut] = np.flatnonzero(is_cut), np.arange(is_cut.sum())

    counters = np.zeros(1, COUNTERS)
    counters["cut"], counters["rng"] = is_cut.sum(), seed
    excess = aim.excess(districts["people"], districts["seats"]).sum()
    counters["excess"] = counters["best_excess"] = excess
    queue, group, changed = np.zeros((3, count + 1), np.int32)
    return Partition(
        labels=labels.astype(np.int16),
        districts=districts,
        pieces=pieces,
        cut=cut,
        cut_position=position,
        marks=marks,
        queue=queue,
        group=group,
        best=labels.astype(np.int16),
        changed=changed,
        counters=counters,
    )
