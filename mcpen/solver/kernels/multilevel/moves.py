"""Transfers of vertices between districts: what they cost, and what they must carry along."""

import numpy as np

from mcpen.solver.kernels.arrays import NONE
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.multilevel.graph import Graph, Partition, Weights, edges_of

_MAX_SEARCH = 48
"""In vertices. A larger piece of a district is never carried along."""


@inlined
def district_of(partition: Partition, vertex: int) -> int:
    return int(np.int64(partition.labels[vertex]))


@kernel
def count_totals(graph: Graph, partition: Partition, weights: Weights) -> None:
    """Fill in what `transfer` keeps up to date, from the labels. It must all start as zeros."""
    counters = partition.counters[0]
    for vertex in range(len(graph.vertices)):
        record, index = graph.vertices[vertex], partition.labels[vertex]
        partition.districts[index]["people"] += record["people"]
        partition.districts[index]["size"] += 1
        if weights.splits and record["subdivision"] != NONE:
            partition.pieces[index, record["subdivision"]] += 1
        for at in edges_of(graph, vertex):
            edge = graph.edges[at]
            is_cut = partition.labels[edge["head"]] != index
            partition.marks[vertex]["attachment"] += -edge["weight"] if is_cut else edge["weight"]
            if is_cut and at < edge["twin"]:
                partition.cut[counters["cut"]], partition.cut_position[at] = at, counters["cut"]
                counters["cut"] += 1


@inlined
def added_cut(graph: Graph, partition: Partition, vertex: int, target: int) -> int:
    """Compute what a transfer adds to the weight of the cut: at least the vertex's attachment."""
    source, cut = partition.labels[vertex], 0
    for at in edges_of(graph, vertex):
        edge = graph.edges[at]
        other = partition.labels[edge["head"]]
        cut += edge["weight"] * (int(other == source) - int(other == target))
    return cut


@inlined
def added_cost(
    graph: Graph, partition: Partition, weights: Weights, vertex: int, target: int
) -> float:
    """Compute what a transfer adds to the cost of splits and of people moved."""
    source, record, cost = partition.labels[vertex], graph.vertices[vertex], 0.0
    if weights.splits and record["subdivision"] != NONE:
        enters = partition.pieces[target, record["subdivision"]] == 0
        leaves = partition.pieces[source, record["subdivision"]] == 1
        cost += weights.splits * (int(enters) - int(leaves))
    if weights.moved and record["baseline"] != NONE:
        was_home = partition.districts[source]["baseline"] == record["baseline"]
        is_home = partition.districts[target]["baseline"] == record["baseline"]
        cost += weights.moved * record["people"] * (int(was_home) - int(is_home))
    return cost


@inlined
def transfer(
    graph: Graph, partition: Partition, weights: Weights, vertex: int, target: int
) -> None:
    """Move a vertex, and update all totals but the excess."""
    source, record, counters = (
        partition.labels[vertex],
        graph.vertices[vertex],
        partition.counters[0],
    )
    cost, cut, attachment = added_cost(graph, partition, weights, vertex, target), 0, 0
    for at in edges_of(graph, vertex):
        head, weight = graph.edges[at]["head"], graph.edges[at]["weight"]
        other, edge = partition.labels[head], min(at, graph.edges[at]["twin"])
        parted = weight * (int(other == source) - int(other == target))
        partition.marks[head]["attachment"] -= 2 * parted
        cut, attachment = cut + parted, attachment + (weight if other == target else -weight)
        if other == source:
            partition.cut[counters["cut"]], partition.cut_position[edge] = edge, counters["cut"]
            counters["cut"] += 1
        elif other == target:
            counters["cut"] -= 1
            last, position = partition.cut[counters["cut"]], partition.cut_position[edge]
            partition.cut[position], partition.cut_position[last] = last, position
    partition.marks[vertex]["attachment"] = attachment
    counters["cost"] += cost + weights.cut_edges * cut
    for at in range(record["first_pair"], record["end_pair"]):
        other = partition.labels[graph.pairs[at]["other"]]
        parted = int(other == source) - int(other == target)
        counters["broken_pairs"] += parted if graph.pairs[at]["together"] else -parted
    if weights.splits and record["subdivision"] != NONE:
        partition.pieces[source, record["subdivision"]] -= 1
        partition.pieces[target, record["subdivision"]] += 1
    partition.districts[source]["people"] -= record["people"]
    partition.districts[target]["people"] += record["people"]
    partition.districts[source]["size"] -= 1
    partition.districts[target]["size"] += 1
    partition.labels[vertex] = target
    if not partition.marks[vertex]["changed"]:
        partition.marks[vertex]["changed"] = True
        partition.changed[counters["changed"]] = vertex
        counters["changed"] += 1


@inlined
def _stays_connected_nearby(graph: Graph, partition: Partition, vertex: int) -> bool:
    """Check whether a vertex's neighbours in its district are connected among themselves."""
    partition.counters[0]["visit"] += 2
    seen, marks, queue = partition.counters[0]["visit"], partition.marks, partition.queue
    sought = 0
    for at in edges_of(graph, vertex):
        head = graph.edges[at]["head"]
        if partition.labels[head] == partition.labels[vertex]:
            marks[head]["visit"], queue[0] = seen - 1, head
            sought += 1
    marks[queue[0]]["visit"], done, size = seen, 0, 1
    while done < size < sought:
        for at in edges_of(graph, queue[done]):
            head = graph.edges[at]["head"]
            unseen = marks[head]["visit"] == seen - 1
            marks[head]["visit"] = seen if unseen else marks[head]["visit"]
            queue[size] = head
            size += unseen
        done += 1
    return size == sought


@inlined
def _search_piece(graph: Graph, partition: Partition, start: int, left_out: int) -> int:
    """Put the piece of a district around `start` in the queue, and return its size.

    The vertex that is leaving bears the mark `left_out`, and earlier searches bear later marks.
    Returns 0 on meeting one of those, and `_MAX_SEARCH` or more if the piece is large.
    """
    partition.counters[0]["visit"] += 1
    visit, marks, queue = partition.counters[0]["visit"], partition.marks, partition.queue
    queue[0], marks[start]["visit"], done, size = start, visit, 0, 1
    while done < size < _MAX_SEARCH:
        for at in edges_of(graph, queue[done]):
            head = graph.edges[at]["head"]
            if partition.labels[head] == partition.labels[start]:
                if marks[head]["visit"] < left_out:
                    marks[head]["visit"], queue[size] = visit, head
                    size += 1
                elif left_out < marks[head]["visit"] < visit:
                    return 0
        done += 1
    return size


@inlined
def gather_group(graph: Graph, partition: Partition, vertex: int) -> int:
    """List a vertex with the small pieces that its leaving would cut off its district.

    Returns their number, or 0 if what stays is not known to be one piece. Where all pieces are
    small, the one with most people stays.
    """
    partition.group[0] = vertex
    if _stays_connected_nearby(graph, partition, vertex):
        return 1
    return _gather_pieces(graph, partition, vertex)


@inner
def _gather_pieces(graph: Graph, partition: Partition, vertex: int) -> int:
    """Go on with `gather_group`, by a search from each of the vertex's neighbours."""
    partition.counters[0]["visit"] += 1
    left_out = partition.marks[vertex]["visit"] = partition.counters[0]["visit"]
    count, large, most, largest_start, largest_size = 1, 0, -1, 1, 0
    for at in edges_of(graph, vertex):
        head = graph.edges[at]["head"]
        is_inside = partition.labels[head] == partition.labels[vertex]
        if not is_inside or partition.marks[head]["visit"] > left_out:
            continue
        size = _search_piece(graph, partition, head, left_out)
        if size >= _MAX_SEARCH:
            large += 1
        elif size:
            people = 0
            for member in range(size):
                partition.group[count + member] = partition.queue[member]
                people += graph.vertices[partition.queue[member]]["people"]
            if people > most:
                most, largest_start, largest_size = people, count, size
            count += size
    if large:
        return count if large == 1 else 0
    for member in range(largest_start, count - largest_size):
        partition.group[member] = partition.group[member + largest_size]
    return count - largest_size
