"""Partition crossover: the better of two partitions, in each area where they differ."""

import numpy as np

from mcpen.solver.kernels.arrays import Floats, Labels
from mcpen.solver.kernels.multilevel.graph import Graph
from mcpen.solver.multilevel.spec import PartitionSpec
from mcpen.support.components import components


def crossover(graph: Graph, one: Labels, other: Labels, spec: PartitionSpec) -> Labels:
    """Take into `one` each area that `other` divides better, with as many districts and seats.

    An area is a set of vertices that is made of whole districts in both partitions.
    """
    count, child = spec.districts, one.copy()
    overlaps = np.divmod(np.unique(one.astype(np.int64) * count + other), count)
    areas = components(2 * count, overlaps[0], count + overlaps[1])
    both = np.hstack([_measures(graph, labels, spec) for labels in (one, other)])
    for area in range(areas.max() + 1):
        members = np.flatnonzero(areas == area)
        ours, theirs = members[members < count], members[members >= count]
        (seats, *fitness), (other_seats, *rival) = (both[:, m].sum(axis=1) for m in (ours, theirs))
        if len(ours) == len(theirs) and seats == other_seats and rival < fitness:
            inside = np.isin(one, ours)
            child[inside] = ours[np.searchsorted(theirs - count, other[inside])]
    return child


def _measures(graph: Graph, labels: Labels, spec: PartitionSpec) -> Floats:
    """Give rows of each district's seats, excess and cost."""
    people = spec.people(graph, labels)
    seats = spec.apportion(people)
    return np.stack([seats, spec.excess(people, seats), spec.costs(graph, labels)])
