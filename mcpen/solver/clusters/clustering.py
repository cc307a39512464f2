"""The clusters that a region's subdivisions can form, and a listing of the small ones."""

import math
from collections.abc import Iterator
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
        self.graph = Subdivisions(self._of_vertex, graph.vertices["people"], *ends)
        self._capacities = Capacities(list(_windows(spec)))
        self._outlines: dict[int, int] = {}
        self.count = self.graph.count
        self.whole = SeatedCluster((1 << self.count) - 1, spec.districts, spec.seats)
        self.likely_total = 1 + self.likely_cut(self.whole)
        """A guess at a whole plan's cut edges."""

    def flags(self, cluster: SeatedCluster) -> Flags:
        """Flag the vertices in a cluster."""
        return np.isin(self._of_vertex, list(members_of(cluster.members)))

    def outline(self, cluster: SeatedCluster) -> int:
        """Count the borders that leave a cluster."""
        members, borders = cluster.members, self.graph.borders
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
        units = sum(self.graph.units[member] for member in members_of(cluster.members))
        return 3 * math.sqrt(units) * (math.sqrt(cluster.districts) - 1)

    def small(self) -> list[SeatedCluster]:
        """List all clusters of 1, 2, 3... subdivisions, up to a few thousand."""
        found: list[SeatedCluster] = []
        for groups in self.graph.groups_by_size(_LISTED_GROUPS):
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

    def shares(self, people: int) -> list[Capacity]:
        """List the districts and seats that so many people can hold, one number of each."""
        return self._capacities.of_people(people)

    def can_hold(self, cluster: SeatedCluster, people: int) -> bool:
        """Tell whether so many people fit a cluster's districts and seats."""
        return _capacity(cluster.districts, cluster.seats) in self.shares(people)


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
