"""The arrays of a Markov chain over a region's states."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcpen.solver.kernels.arrays import NONE, Flags, Ints, Labels, Problem, Records, State, record

Indices = NDArray[np.uint32]
"""Unsigned, which spares each read the test for counting from the end."""


class SpaceArrays(NamedTuple):
    """What makes a state. Kept districts have the highest numbers, and their units no edges."""

    people: Ints
    starts: Indices
    """Unit u's edges are those from starts[u] up to starts[u + 1]. Each is listed both ways."""
    tails: Indices
    heads: Indices
    pairs: Records
    """Records of `PAIR`, each once."""
    areas: Ints
    """A number for each unit, which it shares with those that it must be together with."""
    zones: Ints
    """Each unit's connected piece. An edge between two is a bridge, which is always cut."""
    fewest: Ints
    """The fewest people for each number of seats, from 0 up to the region's."""
    most: Ints
    districts: int
    """Those that are not kept."""
    min_seats: int
    max_seats: int
    max_units: int
    max_ways: int
    """With `max_units`, limits on merging over two districts, which keep counting cuts quick."""
    metropolized: bool
    """False leaves out the acceptance step. That is plain ReCom, which tests must tell apart."""


class Scoring(NamedTuple):
    """The search's own means of scoring a plan."""

    problem: Problem
    state: State


COUNTERS = record(
    ("rng", "u8"),
    ("cut", "i8"),  # the edges between districts
    ("work", "i8"),  # about the units of all trees drawn so far
    ("moves", "i8"),  # the new trees that changed the districts
    ("steps", "i8"),  # those taken in search of a start
)


class Forest(NamedTuple):
    """A state, with a spanning tree of each district."""

    labels: Labels
    seats: Labels
    parents: Indices
    """The edge from a unit to its parent is in the forest if both are in one district."""
    counters: Records


CUT = record(
    ("at", "i8"),  # the subtree of order[at] becomes a district, with these seats
    ("seats", "i8"),
    ("chosen_at", "i8"),
    ("chosen_seats", "i8"),
)
TOTALS = record(("districts", "i8"), ("units", "i8"), ("people", "i8"), ("seats", "i8"))


class Merger(NamedTuple):
    """Some merged districts, as a graph whose nodes are numbered from 0, and a tree of it."""

    totals: Records
    districts: Ints
    groups: Ints
    """For each district, NONE unless it is merged."""
    links: Ints
    """The edges between the districts that were chosen to merge them."""
    units: Indices
    nodes: Ints
    """For each unit, its node, or NONE."""
    starts: Indices
    heads: Indices
    in_tree: Flags
    parents: Indices
    order: Indices
    """The nodes, each after its parent."""
    path: Indices
    below: Ints
    """The people of each node's subtree."""
    cuts: Records
    people: Ints
    """Room for the people of every district, kept ones too."""


def new_merger(space: SpaceArrays, all_districts: int) -> Merger:
    """Allocate room for merging any of the districts."""
    units, districts = len(space.people), space.districts
    return Merger(
        totals=np.zeros(1, TOTALS),
        districts=np.zeros(districts, np.int64),
        groups=np.full(districts, NONE, np.int64),
        links=np.zeros(districts, np.int64),
        units=np.zeros(units, np.uint32),
        nodes=np.full(units, NONE, np.int64),
        starts=np.zeros(units + 1, np.uint32),
        heads=np.zeros(len(space.heads), np.uint32),
        in_tree=np.zeros(units, np.bool_),
        parents=np.zeros(units, np.uint32),
        order=np.zeros(units, np.uint32),
        path=np.zeros(units, np.uint32),
        below=np.zeros(units, np.int64),
        cuts=np.zeros(districts, CUT),
        people=np.zeros(all_districts, np.int64),
    )
