"""A connected partition that is roughly balanced, by recursive bisection."""

import numpy as np

from mcpen.solver.kernels.arrays import NONE, Floats, Ints, Labels
from mcpen.solver.kernels.multilevel.graph import Graph
from mcpen.solver.multilevel.graph import breadth_first_ranks, pieces_of, subgraph
from mcpen.solver.multilevel.spec import PartitionSpec

_BY_COORDINATES = 0.6
"""The fraction of the starts that cut by coordinates, where there are any."""
_HALF = 0.34, 0.66
"""The fraction of a part's districts that goes to one side."""


def balanced_start(graph: Graph, spec: PartitionSpec, random: np.random.Generator) -> Labels:
    """Cut a connected graph in two, and each part again, for seats that are drawn at random."""
    seats, parts = _draw_seats(spec, random), np.zeros(len(graph.vertices), np.int64)
    by_coordinates = bool(np.ptp(graph.vertices["x"])) and random.random() < _BY_COORDINATES
    uncut = [(graph, np.arange(len(parts)), 0, spec.districts)] if spec.districts > 1 else []
    while uncut:
        part, members, first, end = uncut.pop()
        middle = first + round((end - first) * random.uniform(*_HALF))
        places = _along_longer_side(part) if by_coordinates else _between_ends(part, random)
        order = np.lexsort(
            (places, _by_subdivision(part, places) if spec.weights.splits else places)
        )
        people = part.vertices["people"][order].cumsum()
        due = people[-1] * seats[first:middle].sum() / seats[first:end].sum()
        is_first = np.zeros(len(members), np.bool_)
        is_first[order[: people.searchsorted(due) + 1]] = True
        for side, low, high in ((is_first, first, middle), (~is_first, middle, end)):
            parts[members[side]] = low
            if high - low > 1 and side.sum() > 1:
                uncut.append((subgraph(part, side), members[side], low, high))
    return connected(graph, parts, spec.districts, random)


def _along_longer_side(graph: Graph) -> Floats:
    """Place each vertex along the longer side of the box around them all."""
    return np.asarray(max((graph.vertices[axis] for axis in "xy"), key=np.ptp), np.float64)


def _between_ends(graph: Graph, random: np.random.Generator) -> Floats:
    """Place each vertex by how much nearer it is to one of two vertices that are far apart."""
    ranks = breadth_first_ranks(graph, int(random.integers(len(graph.vertices))))
    from_one = breadth_first_ranks(graph, int(ranks.argmax()))
    return np.asarray(from_one - breadth_first_ranks(graph, int(from_one.argmax())), np.float64)


def _by_subdivision(graph: Graph, places: Floats) -> Floats:
    """Give each vertex the mean place of its subdivision, so that a cut splits only one."""
    subdivisions = graph.vertices["subdivision"] - NONE
    means = np.bincount(subdivisions, places) / np.maximum(1, np.bincount(subdivisions))
    return np.where(subdivisions > 0, means[subdivisions], places)


def connected(graph: Graph, parts: Ints, districts: int, random: np.random.Generator) -> Labels:
    """Turn any grouping of a connected graph's vertices into so many connected districts.

    The pieces with most people stay, and each of the others joins a neighbour. Where pieces are too
    few, random vertices start new districts.
    """
    pieces = pieces_of(graph, parts)
    while (count := int(pieces.max()) + 1) < districts:
        pieces[random.choice(np.flatnonzero(np.bincount(pieces)[pieces] > 1))] = count
        pieces = pieces_of(graph, pieces)
    people = np.bincount(pieces, graph.vertices["people"])
    labels = np.full(count, NONE)
    labels[np.argsort(-people, kind="stable")[:districts]] = np.arange(districts)
    tails, heads = pieces[graph.edges["tail"]], pieces[graph.edges["head"]]
    order = random.permutation(np.flatnonzero(tails != heads))
    tails, heads = tails[order], heads[order]
    while (joining := (labels[tails] == NONE) & (labels[heads] != NONE)).any():
        strays, first = np.unique(tails[joining], return_index=True)
        labels[strays] = labels[heads[joining][first]]
    return labels[pieces].astype(np.int16)


def _draw_seats(spec: PartitionSpec, random: np.random.Generator) -> Ints:
    """Draw each district's seats: from even, up to as uneven as the limits allow."""
    windows = spec.windows
    spread = random.random() * (windows.max_seats - windows.min_seats)
    due = spec.seats / spec.districts + spread * random.uniform(-1, 1, spec.districts)
    return spec.apportion(np.rint(due * windows.people_per_seat).astype(np.int64))
