"""Grouping a graph's vertices, and merging the groups."""

import numpy as np

from mcpen.solver.kernels.arrays import NONE, Ints
from mcpen.solver.kernels.jit import kernel
from mcpen.solver.kernels.multilevel.graph import Graph, edges_of


@kernel
def match(graph: Graph, kinds: Ints, order: Ints, max_people: int, mates: Ints) -> None:
    """Pair neighbours of one kind along heavy edges. `mates` gets the first of each pair.

    It must start as all NONE.
    """
    for vertex in order:
        if mates[vertex] != NONE:
            continue
        mate, best, room = vertex, 0.0, max_people - graph.vertices[vertex]["people"]
        for at in edges_of(graph, vertex):
            head = np.int64(graph.edges[at]["head"])
            other = graph.vertices[head]
            if mates[head] == NONE and kinds[head] == kinds[vertex] and other["people"] <= room:
                rating = graph.edges[at]["weight"] ** 2 / other["units"]
                if rating > best or (rating == best and order[head] < order[mate]):
                    mate, best = head, rating
        mates[vertex] = mates[mate] = vertex


@kernel
def label_pieces(graph: Graph, kinds: Ints, root: int, pieces: Ints, order: Ints) -> None:
    """Number the connected pieces of vertices of one kind from 0. `pieces` must start as NONE.

    `order` gets the vertices as a breadth-first search from `root` meets them, piece by piece.
    """
    count = done = size = 0
    for offset in range(len(pieces)):
        start = (root + offset) % len(pieces)
        if pieces[start] != NONE:
            continue
        pieces[start], order[size] = count, start
        size += 1
        while done < size:
            for at in edges_of(graph, order[done]):
                head = graph.edges[at]["head"]
                if pieces[head] == NONE and kinds[head] == kinds[start]:
                    pieces[head], order[size] = count, head
                    size += 1
            done += 1
        count += 1


@kernel
def contract(graph: Graph, groups: Ints, coarse: Graph, scratch: Ints) -> int:
    """Fill `coarse`, which starts as zeros, with a vertex for each group, and count its edges.

    `scratch` has three rows as long as both edges and vertices, and starts as NONE.
    """
    first_member, next_member, merged_into = scratch[0], scratch[1], scratch[2]
    for vertex in range(len(groups) - 1, -1, -1):
        if groups[vertex] != NONE:
            next_member[vertex], first_member[groups[vertex]] = first_member[groups[vertex]], vertex
    count = 0
    for group in range(len(coarse.vertices)):
        merged, member = coarse.vertices[group], first_member[group]
        merged["x"], merged["y"] = graph.vertices[member]["x"], graph.vertices[member]["y"]
        merged["subdivision"] = graph.vertices[member]["subdivision"]
        merged["baseline"], merged["first_edge"] = graph.vertices[member]["baseline"], count
        while member != NONE:
            merged["people"] += graph.vertices[member]["people"]
            merged["units"] += graph.vertices[member]["units"]
            for at in edges_of(graph, member):
                head = groups[graph.edges[at]["head"]]
                if head != NONE and head != group:
                    edge = merged["first_edge"]
                    while edge < count and coarse.edges[edge]["head"] != head:
                        edge += 1
                    count, merged_into[at] = max(count, edge + 1), edge
                    coarse.edges[edge]["tail"], coarse.edges[edge]["head"] = group, head
                    coarse.edges[edge]["weight"] += graph.edges[at]["weight"]
            member = next_member[member]
        merged["end_edge"] = count
    for at in range(len(graph.edges)):
        if merged_into[at] != NONE:
            coarse.edges[merged_into[at]]["twin"] = merged_into[graph.edges[at]["twin"]]
    return count
