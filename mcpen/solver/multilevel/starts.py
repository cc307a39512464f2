"""A connected partition that is roughly balanced, by METIS or by recursive bisection."""

import numpy as np
import pymetis

from mcpen.solver.kernels.arrays import NONE, Ints, Labels
from mcpen.solver.kernels.multilevel.graph import Graph
from mcpen.solver.multilevel.graph import pieces_of
from mcpen.solver.multilevel.spec import PartitionSpec

_TOTAL_WEIGHT = 2**24
"""People are scaled to this, which fits METIS's numbers however it was built."""
_WITHIN_SUBDIVISION = 6
"""Where splits count, an edge inside a subdivision weighs so many others."""
_MIN_VERTICES = 4
"""For each district. With fewer, METIS may leave districts empty and complain on stdout."""
_BISECTING = 0.2
"""The fraction of the starts that cut along coordinates, where there are any."""


def balanced_start(graph: Graph, spec: PartitionSpec, random: np.random.Generator) -> Labels:
    """Partition a connected graph, for seats that are drawn at random within the limits."""
    count = len(graph.vertices)
    if spec.districts == 1:
        return np.zeros(count, np.int16)
    if count < _MIN_VERTICES * spec.districts:
        return connected(graph, np.arange(count), spec.districts, random)
    seats = _draw_seats(spec, random)
    if np.ptp(graph.vertices["x"]) and not spec.weights.splits and random.random() < _BISECTING:
        return connected(graph, _by_bisection(graph, seats, random), spec.districts, random)
    return connected(graph, _by_metis(graph, spec, seats, random), spec.districts, random)


def _by_bisection(graph: Graph, seats: Ints, random: np.random.Generator) -> Ints:
    """Cut each part in two across its longer side, in proportion to the seats of the halves."""
    vertices, parts = graph.vertices, np.zeros(len(graph.vertices), np.int64)
    uncut = [(np.arange(len(parts)), 0, len(seats))]
    while uncut:
        members, first, end = uncut.pop()
        parts[members] = first
        if end - first > 1 and len(members) > 1:
            middle = first + round((end - first) * random.uniform(0.34, 0.66))
            along = max((vertices[axis][members] for axis in "xy"), key=np.ptp)
            members = members[np.argsort(along, kind="stable")]
            people = vertices["people"][members].cumsum()
            at = people.searchsorted(
                people[-1] * seats[first:middle].sum() / seats[first:end].sum()
            )
            uncut += [(members[: at + 1], first, middle), (members[at + 1 :], middle, end)]
    return parts


def _by_metis(graph: Graph, spec: PartitionSpec, seats: Ints, random: np.random.Generator) -> Ints:
    people, edges = graph.vertices["people"], graph.edges
    weights = edges["weight"].astype(np.int64)
    if spec.weights.splits:
        subdivisions = graph.vertices["subdivision"]
        weights[subdivisions[edges["tail"]] == subdivisions[edges["head"]]] *= _WITHIN_SUBDIVISION
    sizes = people * _TOTAL_WEIGHT / max(1, people.sum())
    parts = pymetis.part_graph(
        spec.districts,
        pymetis.CSRAdjacency(
            np.append(graph.vertices["first_edge"], len(edges)).astype(np.int64),
            edges["head"].astype(np.int64),
        ),
        vweights=1
        + np.minimum(sizes, _TOTAL_WEIGHT * seats.min() / spec.seats / 2).astype(np.int64),
        eweights=weights,
        tpwgts=(seats / spec.seats).tolist(),
        recursive=True,
        options=pymetis.Options(seed=int(random.integers(2**31))),
    )
    return np.asarray(parts.vertex_part, np.int64)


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
