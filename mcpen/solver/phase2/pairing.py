"""Connected plans that honour the pairs, for Phase II to start from.

Kept districts may cut a region into *zones* that no district can span. No move changes how many
districts a zone has, so that is chosen here.
"""

import heapq
from collections import Counter

import networkx as nx
import numpy as np

from mcpen.solver.kernels.arrays import Ints, Labels, Problem
from mcpen.solver.phase2.contraction import contracted_problem
from mcpen.support.components import components

_MAX_TRIES, _MAX_UNITS_TRIED = 200, 200_000
_TRIES_NEAR_START = 3


def honouring_pairs(problem: Problem, start: Labels, random: np.random.Generator) -> Labels:
    """Build a connected plan that honours the pairs: one like `start`, or failing that any.

    Returns `start` if that honours them, or if no such plan turns up: the search then mends it.
    """
    pairs = problem.pairs
    if ((start[pairs["unit"]] == start[pairs["other"]]) == pairs["together"]).all():
        return start
    graph, vertices = contracted_problem(problem)
    for attempt in range(min(_MAX_TRIES, 1 + _MAX_UNITS_TRIED // len(graph.units))):
        pieces = _PieceMerger(graph, vertices, random)
        model = start if attempt < _TRIES_NEAR_START else None
        if pieces.link_pairs() and pieces.merge_down(pieces.shares(at_random=attempt > 0), model):
            return pieces.labels()
    return start


def has_zones(problem: Problem) -> bool:
    """Tell whether kept districts cut the rest of the region into several zones."""
    if not (kept := np.count_nonzero(problem.attributes["kept_seats"])):
        return False
    graph, _ = contracted_problem(problem)
    pieces = components(len(graph.units), graph.borders["unit"], graph.borders["neighbour"])
    return bool(pieces.max() > kept)


def with_district_shifted(
    problem: Problem, plan: Labels, random: np.random.Generator
) -> Labels | None:
    """Build a plan like this one, in which one zone has given a district to another, if any can."""
    graph, vertices = contracted_problem(problem)
    pieces = _PieceMerger(graph, vertices, random)
    shares = Counter(pieces.zones[vertices[np.unique(plan, return_index=True)[1]]].tolist())
    if len(shares) != pieces.zones.max() + 1 or not pieces.link_pairs():
        return None
    takers = [zone for zone in shares if shares[zone] < pieces.counts[zone]]
    shifts = [(a, b) for a in shares if shares[a] > 1 for b in takers if a != b]
    if not shifts:
        return None
    giver, taker = shifts[random.integers(len(shifts))]
    shares.update({giver: -1, taker: 1})
    return pieces.labels() if pieces.merge_down(shares, plan) else None


class _PieceMerger:
    """Connected sets of a contraction's vertices, which merge unless they must be kept apart."""

    def __init__(self, graph: Problem, vertices: Ints, random: np.random.Generator):
        count, borders = len(graph.units), graph.borders
        self._graph, self._vertices, self._random = graph, vertices, random
        self.zones = components(count, borders["unit"], borders["neighbour"])
        """The zone of each vertex."""
        self.counts = Counter(self.zones.tolist())
        """The pieces in each zone."""
        self._sets = nx.utils.UnionFind(range(count))
        self._people = dict(enumerate(graph.units["people"].tolist()))
        self._neighbours: dict[int, set[int]] = {vertex: set() for vertex in range(count)}
        self._apart: dict[int, set[int]] = {vertex: set() for vertex in range(count)}
        for vertex, neighbour in borders[["unit", "neighbour"]].tolist():
            self._neighbours[vertex].add(neighbour)
        for vertex, other, _ in graph.pairs[~graph.pairs["together"]].tolist():
            self._apart[vertex].add(other)

    def labels(self) -> Labels:
        """Number the pieces, and give each unit's."""
        return np.unique(self._piece_of_units(), return_inverse=True)[1].astype(np.int16)

    def link_pairs(self) -> bool:
        """Join the vertices that must be together, with all that lies on a random short way."""
        pairs = self._graph.pairs
        if not (together := self._random.permutation(pairs[pairs["together"]]).tolist()):
            return True
        graph: nx.Graph[int] = nx.empty_graph(len(self.zones))
        graph.add_edges_from(self._graph.borders[["unit", "neighbour"]].tolist())
        costs = (0.01 + self._random.random(len(graph)) ** 3).tolist()
        return all(self._link(graph, costs, a, b) for a, b, _ in together)

    def shares(self, at_random: bool) -> Counter[int]:
        """Share the districts among the zones: one each, and the rest by their people or by lot."""
        people = np.bincount(self.zones, self._graph.units["people"])
        weights = self._random.random(len(people)) if at_random else people + 1.0
        shares = Counter(self.counts.keys())
        for _ in range(self._graph.districts - len(shares)):
            if with_room := [zone for zone in shares if shares[zone] < self.counts[zone]]:
                shares[max(with_room, key=lambda zone: weights[zone] / (shares[zone] + 0.5))] += 1
        return shares

    def merge_down(self, shares: Counter[int], model: Labels | None) -> bool:
        """Merge pieces until each zone has its share: first within the districts of `model`."""
        if model is not None:
            self._merge_small_pieces(shares, self._main_districts(model))
        self._merge_small_pieces(shares, dict.fromkeys(self._people, 0))
        return len(self._people) == self._graph.districts

    def _link(self, graph: "nx.Graph[int]", costs: list[float], a: int, b: int) -> bool:
        if self._sets[a] == self._sets[b]:
            return True
        forbidden = self._apart_from(self._sets[a]) | self._apart_from(self._sets[b])

        def cost(_: int, vertex: int, __: object) -> float | None:
            return None if self._sets[vertex] in forbidden else costs[vertex]

        try:
            path = nx.dijkstra_path(graph, a, b, cost)
        except nx.NetworkXNoPath:
            return False
        return all(self._merge(self._sets[a], self._sets[vertex]) for vertex in path)

    def _piece_of_units(self) -> Ints:
        return np.array([self._sets[vertex] for vertex in range(len(self.zones))])[self._vertices]

    def _main_districts(self, model: Labels) -> dict[int, int]:
        """Find the district of `model` that holds the most units of each piece."""
        overlaps = Counter(zip(self._piece_of_units().tolist(), model.tolist(), strict=True))
        return dict(sorted(overlaps, key=overlaps.__getitem__))

    def _merge_small_pieces(self, shares: Counter[int], kinds: dict[int, int]) -> None:
        """Merge a small piece with a small neighbour of its kind, while its zone has too many."""
        heap = [(self._weight(piece), piece) for piece in self._people]
        heapq.heapify(heap)
        while heap:
            _, piece = heapq.heappop(heap)
            zone = self.zones.item(piece)
            if piece not in self._people or self.counts[zone] <= shares[zone]:
                continue
            self._neighbours[piece] = {self._sets[v] for v in self._neighbours[piece]} - {piece}
            allowed = sorted(self._neighbours[piece] - self._apart_from(piece))
            if others := [other for other in allowed if kinds[other] == kinds[piece]]:
                self._merge(piece, min(others, key=self._weight))
                heapq.heappush(heap, (self._weight(self._sets[piece]), self._sets[piece]))

    def _weight(self, piece: int) -> float:
        return float((self._people[piece] + 1) * (0.5 + self._random.random()))

    def _apart_from(self, piece: int) -> set[int]:
        return {self._sets[vertex] for vertex in self._apart[piece]}

    def _merge(self, one: int, other: int) -> bool:
        if other in self._apart_from(one):
            return False
        if one != other:
            self._sets.union(one, other)
            kept = self._sets[one]
            gone = one + other - kept
            self._people[kept] += self._people.pop(gone)
            self._neighbours[kept] |= self._neighbours.pop(gone)
            self._apart[kept] |= self._apart.pop(gone)
            self.counts[self.zones.item(kept)] -= 1
        return True
