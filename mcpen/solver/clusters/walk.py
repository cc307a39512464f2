"""A random walk among clusterings, which finds the clusters that are too large to list."""

from collections.abc import Iterator, Sequence
from operator import sub
from random import Random

from mcpen.solver.clusters.clustering import Clusters, SeatedCluster
from mcpen.solver.exact.relaxations.clusters.subdivisions import members_of
from mcpen.solver.kernels.arrays import NONE

_INSERTING = 0.7
"""The fraction of the walk's steps that try to put in a known cluster."""
_MERGED = 1, 2, 2, 2, 3, 3
"""How many neighbouring clusters its other steps merge: one of these."""
_TREES = 6
"""A cluster is left whole once so many trees have had no edge to cut."""
_FEWER = 0.01
"""The chance that the walk accepts one cluster fewer."""
_TEMPERATURE = 0.5
"""Of the walk, as a part of the cut edges for each district."""


class ClusterWalk:
    """A seeded walk. Every clustering on its way covers the region, and adds up to its quota."""

    def __init__(self, clusters: Clusters, seed: int) -> None:
        self._clusters, self._graph, self._rng = clusters, clusters.graph, Random(seed)

    def run(
        self, start: Sequence[SeatedCluster], known: Sequence[SeatedCluster], steps: int
    ) -> tuple[list[SeatedCluster], list[SeatedCluster]]:
        """Change a clustering at random, towards more clusters with shorter outlines.

        A step puts in a known cluster or merges neighbours, and divides what that leaves. `steps`
        counts the subdivisions in the trees. Returns the last clustering, and all clusters seen.
        """
        current, seen = list(start), dict.fromkeys(start)
        temperature = _TEMPERATURE * self._clusters.likely_total / self._clusters.whole.districts
        while steps > 0:
            if known and self._rng.random() < _INSERTING:
                old, parts = self._around(self._rng.choice(known), current)
            else:
                old = self._neighbouring(current, self._rng.choice(_MERGED))
                parts = [_merged(old)]
            new = [cluster for part in parts for cluster in self._divided(part)]
            steps -= 1 + _TREES * sum(part.members.bit_count() for part in parts)
            seen.update(dict.fromkeys(new))
            if set(new) == set(old):
                continue
            if len(new) == len(old):
                rise = sum(map(self._length, new)) - sum(map(self._length, old))
                accepted = rise <= temperature * self._rng.expovariate(1)
            else:
                accepted = self._rng.random() < _FEWER ** max(0, len(old) - len(new))
            if accepted:
                current = [cluster for cluster in current if cluster not in old] + new
        return current, list(seen)

    def _length(self, cluster: SeatedCluster) -> float:
        return self._clusters.outline(cluster) / 2 + self._clusters.likely_cut(cluster)

    def _around(
        self, wanted: SeatedCluster, clustering: Sequence[SeatedCluster]
    ) -> tuple[list[SeatedCluster], list[SeatedCluster]]:
        """List the clusters that a wanted one overlaps, and then it and the rest of them.

        Both lists are empty if the rest is no cluster.
        """
        old = [cluster for cluster in clustering if cluster.members & wanted.members]
        rest = _without(_merged(old), wanted)
        people = sum(self._graph.people[member] for member in members_of(rest.members))
        fits = self._clusters.can_hold(rest, people)
        is_cluster = fits and next(self._graph.pieces(rest.members), None) == rest.members
        return (old, [wanted, rest]) if is_cluster else ([], [])

    def _neighbouring(self, clustering: Sequence[SeatedCluster], count: int) -> list[SeatedCluster]:
        """Pick neighbouring clusters, from one that is likelier the more splits it needs."""
        chosen, around = self._rng.choices(clustering, [c.districts for c in clustering]), 0
        for _ in range(min(count, len(clustering)) - 1):
            around |= self._graph.beside(chosen[-1].members)
            beside = [other for other in clustering if other.members & around]
            chosen.append(self._rng.choice([other for other in beside if other not in chosen]))
        return chosen

    def _divided(self, cluster: SeatedCluster) -> Iterator[SeatedCluster]:
        """Cut a cluster in two, and each part again, for as long as random trees allow."""
        pending = [cluster]
        while pending:
            cluster = pending.pop()
            trees = min(_TREES, cluster.members.bit_count() - 1) if cluster.districts > 1 else 0
            tried = (list(self._halves(cluster)) for _ in range(trees))
            if halves := next(filter(None, tried), None):
                pending += self._rng.choice(halves)
            else:
                yield cluster

    def _halves(self, cluster: SeatedCluster) -> Iterator[tuple[SeatedCluster, SeatedCluster]]:
        """Yield the ways to make two clusters of one, by cutting an edge of a random tree."""
        parents = self._random_tree(cluster.members)
        people = {member: self._graph.people[member] for member in parents}
        below, total = {member: 1 << member for member in parents}, sum(people.values())
        for member, parent in list(parents.items())[:0:-1]:
            people[parent] += people[member]
            below[parent] |= below[member]
            for seats, (districts,) in self._clusters.shares(people[member]):
                part = SeatedCluster(below[member], districts, seats)
                rest = _without(cluster, part)
                if self._clusters.can_hold(rest, total - people[member]):
                    yield part, rest

    def _random_tree(self, members: int) -> dict[int, int]:
        """Grow a spanning tree. Returns each subdivision's parent, with parents listed first."""
        parents: dict[int, int] = {}
        frontier = [(self._rng.choice(list(members_of(members))), NONE)]
        while members:
            at = int(self._rng.random() * len(frontier))
            frontier[at], frontier[-1] = frontier[-1], frontier[at]
            member, parent = frontier.pop()
            if member not in parents:
                parents[member], members = parent, members ^ 1 << member
                borders = self._graph.borders[member]
                frontier += [(other, member) for other in borders if members >> other & 1]
        return parents


def _merged(clusters: Sequence[SeatedCluster]) -> SeatedCluster:
    return SeatedCluster(*map(sum, zip(*clusters, strict=True)))


def _without(whole: SeatedCluster, part: SeatedCluster) -> SeatedCluster:
    return SeatedCluster(*map(sub, whole, part))
