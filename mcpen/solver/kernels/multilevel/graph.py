"""The arrays that describe a graph, and a partition of it that is being changed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcpen.solver.kernels.arrays import Ints, Labels, Records, record
from mcpen.solver.kernels.jit import inlined

Indices = NDArray[np.int32]

VERTEX = record(
    ("people", "i8"),
    ("x", "f4"),
    ("y", "f4"),
    ("units", "i4"),
    ("subdivision", "i4"),  # this and the next count from 0, or are NONE
    ("baseline", "i4"),
    ("first_edge", "i4"),  # its edges are edges[first_edge:end_edge]
    ("end_edge", "i4"),
    ("first_pair", "i4"),
    ("end_pair", "i4"),
)
EDGE = record(
    ("tail", "i4"),
    ("head", "i4"),
    ("weight", "i4"),  # how many borders it stands for
    ("twin", "i4"),  # the same edge the other way
)


class Graph(NamedTuple):
    """Connected groups of units, and the borders between them. No kernel changes it."""

    vertices: Records
    edges: Records
    """Every edge, both ways, sorted by tail."""
    pairs: Records
    """Every pair, both ways, sorted by vertex."""


class PeopleWindows(NamedTuple):
    """The people that a district may have, by its seats."""

    low: Ints
    high: Ints
    min_seats: int
    max_seats: int
    people_per_seat: float


class Weights(NamedTuple):
    """What each criterion costs: for a cut edge, a split and a person moved."""

    cut_edges: float = 0.0
    splits: float = 0.0
    moved: float = 0.0


DISTRICT = record(
    ("people", "i8"),
    ("seats", "i8"),
    ("size", "i8"),  # in vertices
    ("baseline", "i8"),  # the district of the baseline that it is matched with
    ("penalty", "f8"),  # energy for each person outside its window
)
MARK = record(
    ("visit", "i8"),
    ("attachment", "i4"),  # the weight of its edges within its district, less that of the others
    ("changed", "?"),  # whether the vertex has moved since the best partition was recorded
)
COUNTERS = record(
    ("cut", "i8"),  # this and the next are the lengths of those lists
    ("changed", "i8"),
    ("visit", "i8"),
    ("cost", "f8"),  # this and the next two are relative to the start
    ("broken_pairs", "i8"),
    ("excess", "i8"),  # people outside the districts' windows
    ("best_cost", "f8"),
    ("best_broken_pairs", "i8"),
    ("best_excess", "i8"),
    ("rng", "u8"),
)


class Partition(NamedTuple):
    """Connected districts on a graph, changed in place."""

    labels: Labels
    districts: Records
    pieces: Indices
    """Each district's vertices in each subdivision, if splits count."""
    cut: Indices
    """The edges between districts, each the way that has the lower number."""
    cut_position: Indices
    marks: Records
    queue: Indices
    """Scratch space for breadth-first searches."""
    group: Indices
    """The vertices of the move in hand."""
    best: Labels
    changed: Indices
    """The vertices at which `labels` may differ from `best`."""
    counters: Records


@inlined
def edges_of(graph: Graph, vertex: int) -> range:
    """Give the positions of a vertex's edges in `graph.edges`."""
    return range(graph.vertices[vertex]["first_edge"], graph.vertices[vertex]["end_edge"])
