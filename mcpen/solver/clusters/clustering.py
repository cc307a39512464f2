"""Finding clusters: the small ones by listing, and others by a random walk among clusterings."""

import math
import random
from collections.abc import Iterator, Sequence
from operator import sub
from typing import NamedTuple

import numpy as np

from mcpen.solver.exact.relaxations.clusters.capacities import Capacities, Capacity
from mcpen.solver.exact.relaxations.clusters.subdivisions import Subdivisions, members_of
from mcpen.solver.kernels.arrays import NONE, Flags, Ints
from mcpen.solver.kernels.multilevel.graph import Graph
from mcpen.solver.multilevel.graph import merged_values, pieces_of
from mcpen.solver.multilevel.spec import PartitionSpec
from mcpen.support.components import components

_MAX_SUBDIVISIONS, _MAX_SHARES = 1_000, 200_000
"""A share is a number of districts with a number of seats."""
_LISTED_GROUPS, _LISTED_CLUSTERS = 100_000, 2_500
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


class SeatedCluster(NamedTuple):
    """A connected group of subdivisions, with the districts and seats that it is to hold."""

    members: int
    """A bit for each subdivision."""
    districts: int
    seats: int


def _subdivisions(graph: Graph) -> Ints:
    """Give each vertex's subdivision. One that is in none counts as its own."""
    given = graph.vertices["subdivision"].astype(np.int64)
    return np.where(given == NONE, given.max() + 1 + np.arange(len(given)), given)


def _pieces(graph: Graph) -> Ints:
    """Number the connected pieces of subdivisions. Those that a pair holds together are one."""
    numbers, pairs = pieces_of(graph, _subdivisions(graph)), graph.pairs
    ends = (numbers[pairs[end][pairs["together"]]] for end in ("unit", "other"))
    return components(int(numbers.max()) + 1, *ends)[numbers]


def is_worth_clustering(graph: Graph, spec: PartitionSpec) -> bool:
    """Tell whether a graph is connected, and has several subdivisions but not too many clusters."""
    shares = spec.districts * (
        1 + spec.districts * (spec.windows.max_seats - spec.windows.min_seats)
    )
    is_connected = not pieces_of(graph, np.zeros(len(graph.vertices), np.int64)).any()
    count = int(_pieces(graph).max()) + 1
    return is_connected and 1 < count <= _MAX_SUBDIVISIONS and shares <= _MAX_SHARES


def people_held(spec: PartitionSpec, districts: int, seats: int) -> tuple[int, int]:
    """Give the fewest and most people in so many districts, if their seats are even."""
    each, larger = divmod(seats, districts)
    low, high = (
        int((districts - larger) * ends[each] + larger * ends[each + bool(larger)])
        for ends in (spec.windows.low, spec.windows.high)
    )
    return low, high


class Clusters:
    """The clusters that a region's subdivisions can form, within a specification's windows.

    Each piece of a subdivision is a member of its own, so that clusters are connected.
    """

    def __init__(self, graph: Graph, spec: PartitionSpec) -> None:
        self._of_vertex = _pieces(graph)
        self._owners = merged_values(_subdivisions(graph), self._of_vertex).tolist()
        ends = graph.edges["tail"], graph.edges["head"]
        self._graph = Subdivisions(self._of_vertex, graph.vertices["people"], *ends)
        self._capacities = Capacities(list(_windows(spec)))
        self._outlines: dict[int, int] = {}
        self.count = self._graph.count
        self.whole = SeatedCluster((1 << self.count) - 1, spec.districts, spec.seats)
        self.likely_total = 1 + self.likely_cut(self.whole)
        """A guess at a whole plan's cut edges."""

    def flags(self, cluster: SeatedCluster) -> Flags:
        """Flag the vertices in a cluster."""
        return np.isin(self._of_vertex, list(members_of(cluster.members)))

    def outline(self, cluster: SeatedCluster) -> int:
        """Count the borders that leave a cluster."""
        members, borders = cluster.members, self._graph.borders
        if members not in self._outlines:
            shared = (pair for member in members_of(members) for pair in borders[member].items())
            self._outlines[members] = sum(n for other, n in shared if not members >> other & 1)
        return self._outlines[members]

    def rejoined(self, cluster: SeatedCluster) -> int:
        """Count the splits that a cluster saves by holding several pieces of one subdivision."""
        owners = [self._owners[member] for member in members_of(cluster.members)]
        return len(owners) - len(set(owners))

    def likely_cut(self, cluster: SeatedCluster) -> float:
        """Guess the cut edges inside a cluster, as if it were a disc of equal units."""
        units = sum(self._graph.units[member] for member in members_of(cluster.members))
        return 3 * math.sqrt(units) * (math.sqrt(cluster.districts) - 1)

    def small(self) -> list[SeatedCluster]:
        """List all clusters of 1, 2, 3... subdivisions, up to a few thousand."""
        found: list[SeatedCluster] = []
        for groups in self._graph.groups_by_size(_LISTED_GROUPS):
            larger = [
                SeatedCluster(group.members, districts, capacity.seats)
                for group in groups
                for capacity in self._capacities.of(group)
                for districts in capacity.districts
            ]
            if len(found) + len(larger) > _LISTED_CLUSTERS:
                break
            found += larger
        return found

    def walk(
        self,
        start: Sequence[SeatedCluster],
        known: Sequence[SeatedCluster],
        steps: int,
        rng: random.Random,
    ) -> tuple[list[SeatedCluster], list[SeatedCluster]]:
        """Change a clustering at random, towards more clusters with shorter outlines.

        A step puts in a known cluster or merges neighbours, and divides what that leaves. `steps`
        counts the subdivisions in the trees. Returns the last clustering, and all clusters seen.
        """
        current, seen = list(start), dict.fromkeys(start)
        temperature = _TEMPERATURE * self.likely_total / self.whole.districts
        while steps > 0:
            if known and rng.random() < _INSERTING:
                old, parts = self._around(rng.choice(known), current)
            else:
                old = self._neighbouring(current, rng.choice(_MERGED), rng)
                parts = [_merged(old)]
            new = [cluster for part in parts for cluster in self._divided(part, rng)]
            steps -= 1 + _TREES * sum(part.members.bit_count() for part in parts)
            seen.update(dict.fromkeys(new))
            if set(new) == set(old):
                continue
            if len(new) == len(old):
                rise = sum(map(self._length, new)) - sum(map(self._length, old))
                accepted = rise <= temperature * rng.expovariate(1)
            else:
                accepted = rng.random() < _FEWER ** (len(old) - len(new))
            if accepted:
                current = [cluster for cluster in current if cluster not in old] + new
        return current, list(seen)

    def _length(self, cluster: SeatedCluster) -> float:
        return self.outline(cluster) / 2 + self.likely_cut(cluster)

    def _around(
        self, wanted: SeatedCluster, clustering: Sequence[SeatedCluster]
    ) -> tuple[list[SeatedCluster], list[SeatedCluster]]:
        """List the clusters that a wanted one overlaps, and then it and the rest of them.

        Both lists are empty if the rest is no cluster.
        """
        old = [cluster for cluster in clustering if cluster.members & wanted.members]
        rest = _without(_merged(old), wanted)
        people = sum(self._graph.people[member] for member in members_of(rest.members))
        fits = _capacity(rest.districts, rest.seats) in self._capacities.of_people(people)
        is_cluster = fits and next(self._graph.pieces(rest.members), None) == rest.members
        return (old, [wanted, rest]) if is_cluster else ([], [])

    def _neighbouring(
        self, clustering: Sequence[SeatedCluster], count: int, rng: random.Random
    ) -> list[SeatedCluster]:
        """Pick neighbouring clusters, from one that is likelier the more splits it needs."""
        chosen, around = rng.choices(clustering, [c.districts for c in clustering]), 0
        for _ in range(min(count, len(clustering)) - 1):
            around |= self._graph.beside(chosen[-1].members)
            beside = [other for other in clustering if other.members & around]
            chosen.append(rng.choice([other for other in beside if other not in chosen]))
        return chosen

    def _divided(self, cluster: SeatedCluster, rng: random.Random) -> Iterator[SeatedCluster]:
        """Cut a cluster in two, and each part again, for as long as random trees allow."""
        pending = [cluster]
        while pending:
            cluster = pending.pop()
            trees = min(_TREES, cluster.members.bit_count() - 1) if cluster.districts > 1 else 0
            tried = (list(self._halves(cluster, rng)) for _ in range(trees))
            if halves := next(filter(None, tried), None):
                pending += rng.choice(halves)
            else:
                yield cluster

    def _halves(
        self, cluster: SeatedCluster, rng: random.Random
    ) -> Iterator[tuple[SeatedCluster, SeatedCluster]]:
        """Yield the ways to make two clusters of one, by cutting an edge of a random tree."""
        parents, fitting = self._random_tree(cluster.members, rng), self._capacities.of_people
        people = {member: self._graph.people[member] for member in parents}
        below, total = {member: 1 << member for member in parents}, sum(people.values())
        for member, parent in list(parents.items())[:0:-1]:
            people[parent] += people[member]
            below[parent] |= below[member]
            for seats, (districts,) in fitting(people[member]):
                part = SeatedCluster(below[member], districts, seats)
                rest = _without(cluster, part)
                if _capacity(rest.districts, rest.seats) in fitting(total - people[member]):
                    yield part, rest

    def _random_tree(self, members: int, rng: random.Random) -> dict[int, int]:
        """Grow a spanning tree. Returns each subdivision's parent, with parents listed first."""
        parents: dict[int, int] = {}
        frontier = [(rng.choice(list(members_of(members))), NONE)]
        while members:
            at = int(rng.random() * len(frontier))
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


def _capacity(districts: int, seats: int) -> Capacity:
    return Capacity(seats, range(districts, districts + 1))


def _windows(spec: PartitionSpec) -> Iterator[tuple[Capacity, int, int]]:
    """Yield each share of the quota that the rules allow, with the people that it holds."""
    fewest, most = spec.windows.min_seats, spec.windows.max_seats
    for seats in range(fewest, spec.seats + 1):
        for districts in range(-(-seats // most), min(spec.districts, seats // fewest) + 1):
            others = spec.districts - districts
            if others * fewest <= spec.seats - seats <= others * most:
                yield _capacity(districts, seats), *people_held(spec, districts, seats)
