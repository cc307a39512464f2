"""A connected plan that honours the pairs, for Phase II to start from."""

import heapq

import networkx as nx
import numpy as np

from mcpen.solver.kernels.arrays import Labels, Problem

_MAX_TRIES, _MAX_UNITS_TRIED = 200, 200_000


def honouring_pairs(problem: Problem, start: Labels, random: np.random.Generator) -> Labels:
    """Build a connected plan that honours the pairs.

    Returns `start` if that honours them, or if no such plan turns up: the search then mends it.
    """
    pairs = problem.pairs
    if ((start[pairs["unit"]] == start[pairs["other"]]) == pairs["together"]).all():
        return start
    graph: nx.Graph[int] = nx.Graph(problem.borders[["unit", "neighbour"]].tolist())
    for _ in range(min(_MAX_TRIES, 1 + _MAX_UNITS_TRIED // len(start))):
        pieces = _PieceMerger(problem, graph, random)
        together = random.permutation(pairs[pairs["together"]]).tolist()
        if all(pieces.link(a, b) for a, b, _ in together) and pieces.merge_down(problem.districts):
            return pieces.labels()
    return start


class _PieceMerger:
    """Connected sets of units, from one unit each, that merge unless they must be kept apart."""

    def __init__(self, problem: Problem, graph: "nx.Graph[int]", random: np.random.Generator):
        self._graph, self._random = graph, random
        self._sets = nx.utils.UnionFind(graph)
        self._people = dict(enumerate(problem.units["people"].tolist()))
        self._neighbours = {unit: set(graph[unit]) for unit in graph}
        self._apart: dict[int, set[int]] = {unit: set() for unit in graph}
        for unit, other_unit, _ in problem.pairs[~problem.pairs["together"]].tolist():
            self._apart[unit].add(other_unit)
        self._costs = (0.01 + random.random(len(graph)) ** 3).tolist()

    def labels(self) -> Labels:
        pieces = [self._sets[unit] for unit in range(len(self._graph))]
        return np.unique(pieces, return_inverse=True)[1].astype(np.int16)

    def link(self, a: int, b: int) -> bool:
        """Merge all that lies on a random short way between two units."""
        forbidden = self._apart_from(self._sets[a]) | self._apart_from(self._sets[b])

        def cost(_: int, unit: int, __: object) -> float | None:
            return None if self._sets[unit] in forbidden else self._costs[unit]

        try:
            path = nx.dijkstra_path(self._graph, a, b, cost)
        except nx.NetworkXNoPath:
            return False
        return all(self._merge(self._sets[a], self._sets[unit]) for unit in path)

    def merge_down(self, count: int) -> bool:
        """Merge a small piece with a small neighbour, until so many are left."""
        heap = [(self._weight(piece), piece) for piece in self._people]
        heapq.heapify(heap)
        while heap and len(self._people) > count:
            _, piece = heapq.heappop(heap)
            if piece not in self._people:
                continue
            neighbours = {self._sets[unit] for unit in self._neighbours[piece]} - self._apart_from(
                piece
            )
            if others := sorted(neighbours - {piece}):
                self._merge(piece, min(others, key=self._weight))
                heapq.heappush(heap, (self._weight(self._sets[piece]), self._sets[piece]))
        return len(self._people) == count

    def _weight(self, piece: int) -> float:
        return float((self._people[piece] + 1) * (0.5 + self._random.random()))

    def _apart_from(self, piece: int) -> set[int]:
        return {self._sets[unit] for unit in self._apart[piece]}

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
        return True
