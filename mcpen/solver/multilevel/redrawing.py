"""Drawing a few neighbouring districts anew, while the others stay."""

from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import NONE, Flags, Ints, Labels
from mcpen.solver.kernels.multilevel.graph import Graph
from mcpen.solver.multilevel.graph import subgraph
from mcpen.solver.multilevel.spec import PartitionSpec


class Patch(NamedTuple):
    """Some districts of a partition, as a problem of their own."""

    graph: Graph
    labels: Labels
    spec: PartitionSpec
    districts: Ints
    """Their labels in the whole partition."""
    inside: Flags

    @classmethod
    def of(cls, graph: Graph, labels: Labels, spec: PartitionSpec, districts: Ints) -> "Patch":
        """Cut out these districts, with the seats that they have."""
        districts, renumbered = np.sort(districts), np.full(spec.districts, NONE, np.int16)
        renumbered[districts] = np.arange(len(districts))
        inside = renumbered[labels] != NONE
        seats = int(spec.apportion(spec.people(graph, labels))[districts].sum())
        return cls(
            subgraph(graph, inside),
            renumbered[labels[inside]],
            spec._replace(districts=len(districts), seats=seats),
            districts,
            inside,
        )

    def pasted(self, whole: Labels, labels: Labels) -> Labels:
        """Put a partition of the patch into the whole."""
        pasted = whole.copy()
        pasted[self.inside] = self.districts[labels]
        return pasted


def neighbouring_districts(
    graph: Graph, labels: Labels, first: int, count: int, random: np.random.Generator
) -> Ints:
    """Grow a set of up to `count` districts from one, mostly across its longest borders."""
    tails, heads = labels[graph.edges["tail"]], labels[graph.edges["head"]]
    cut = tails != heads
    tails, heads = tails[cut], heads[cut]
    chosen = np.arange(labels.max() + 1) == first
    for _ in range(count - 1):
        if len(across := heads[chosen[tails] & ~chosen[heads]]):
            chosen[across[random.integers(len(across))]] = True
    return np.flatnonzero(chosen)
