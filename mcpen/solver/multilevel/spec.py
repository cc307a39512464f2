"""What the multilevel search minimises, and how a partition measures up to it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mcpen.model.matching import best_partners
from mcpen.solver.kernels.arrays import NONE, Floats, Ints, Labels
from mcpen.solver.kernels.multilevel.graph import Graph, PeopleWindows, Weights

_MINOR_WEIGHT = 0.05
"""In cut edges, for moving a vertex."""


class Fitness(NamedTuple):
    """How good a partition is for a specification. Less is better, in this order."""

    broken_pairs: int
    excess: int
    """The people outside the districts' windows."""
    cost: float

    def less(self, other: Fitness) -> Fitness:
        """Subtract another, term by term."""
        return Fitness(
            self.broken_pairs - other.broken_pairs,
            self.excess - other.excess,
            self.cost - other.cost,
        )


class PartitionSpec(NamedTuple):
    """A quota, windows on its districts' people, and the weights of what is minimised."""

    districts: int
    seats: int
    windows: PeopleWindows
    weights: Weights

    def stays_near_baseline(self, graph: Graph) -> bool:
        """Tell whether people moved weigh so much that a partition drawn anew has no chance."""
        people = float(graph.vertices["people"].mean())
        return self.weights.moved * people > _MINOR_WEIGHT * self.weights.cut_edges

    def people(self, graph: Graph, labels: Labels) -> Ints:
        """Count each district's people."""
        return np.bincount(labels, graph.vertices["people"], self.districts).astype(np.int64)

    def apportion(self, people: Ints) -> Ints:
        """Give out the seats so that the districts' gaps are as even as they can be."""
        if self.windows.min_seats == self.windows.max_seats:
            return np.full(self.districts, self.windows.min_seats)
        windows, due = self.windows, people / self.windows.people_per_seat
        seats: Ints = np.rint(due + (self.seats - due.sum()) / self.districts).astype(np.int64)
        seats = seats.clip(windows.min_seats, windows.max_seats)
        while missing := self.seats - int(seats.sum()):
            sign = np.sign(missing)
            rows = np.flatnonzero(seats != (windows.max_seats if sign > 0 else windows.min_seats))
            claims = sign * (due - seats)[rows]
            strongest = np.argsort(-claims, kind="stable")[: abs(missing)]
            seats[rows[strongest[claims[strongest] > claims.max() - 1]]] += sign
        return seats

    def excess(self, people: Ints, seats: Ints) -> Ints:
        """Count each district's people outside its window."""
        low, high = self.windows.low[seats], self.windows.high[seats]
        return np.asarray(np.maximum(0, np.maximum(low - people, people - high)))

    def homes(self, graph: Graph, labels: Labels) -> Ints:
        """Match each district with one of the baseline, or with NONE, so that most people stay."""
        baselines = graph.vertices["baseline"]
        if not (self.weights.moved and (known := baselines != NONE).any()):
            return np.full(self.districts, NONE)
        names, columns = np.unique(baselines[known], return_inverse=True)
        cells = labels[known].astype(np.int64) * len(names) + columns
        overlaps = np.bincount(cells, graph.vertices["people"][known], self.districts * len(names))
        partners = best_partners(overlaps.reshape(1, self.districts, len(names)).astype(float))[0]
        return np.where(partners == NONE, NONE, names[partners])

    def costs(self, graph: Graph, labels: Labels) -> Floats:
        """Share the weighted sum among the districts, up to a constant."""
        vertices, edges, weights = graph.vertices, graph.edges, self.weights
        inside = labels[edges["tail"]]
        cut = inside != labels[edges["head"]]
        costs = (
            weights.cut_edges / 2 * np.bincount(inside[cut], edges["weight"][cut], self.districts)
        )
        if weights.splits:
            counted = vertices["subdivision"] != NONE
            pieces = vertices["subdivision"][counted].astype(np.int64) * self.districts
            owners = np.unique(pieces + labels[counted]) % self.districts
            costs += weights.splits * np.bincount(owners, minlength=self.districts)
        if weights.moved:
            away = self.homes(graph, labels)[labels] != vertices["baseline"]
            away &= vertices["baseline"] != NONE
            costs += weights.moved * np.bincount(labels, away * vertices["people"], self.districts)
        return np.asarray(costs, np.float64)

    def fitness(self, graph: Graph, labels: Labels) -> Fitness:
        """Measure a partition."""
        people, pairs = self.people(graph, labels), graph.pairs
        broken = (labels[pairs["unit"]] == labels[pairs["other"]]) != pairs["together"]
        excess = self.excess(people, self.apportion(people))
        return Fitness(int(broken.sum()) // 2, int(excess.sum()), self.costs(graph, labels).sum())
