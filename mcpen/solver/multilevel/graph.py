"""Building a region's graph, and contracting it."""

import numpy as np

from mcpen.solver.kernels.arrays import NONE, PAIR, Flags, Ints, Labels, Problem, Records
from mcpen.solver.kernels.multilevel.graph import EDGE, VERTEX, Graph, label_pieces, match


def graph_of(problem: Problem) -> Graph:
    """Make the graph that has a vertex for each of a region's units."""
    vertices = np.zeros(len(problem.units), VERTEX)
    vertices["units"] = 1
    for name in ("people", "x", "y"):
        vertices[name] = problem.units[name]
    for name in ("subdivision", "baseline"):
        vertices[name] = problem.attributes[name]
    tails, heads = (problem.borders[end].astype(np.int64) for end in ("unit", "neighbour"))
    return _assembled(vertices, tails, heads, np.ones(len(tails), np.int64), problem.pairs)


def contracted(graph: Graph, groups: Ints) -> Graph:
    """Merge the vertices of each group, numbered from 0, and drop those in the group NONE.

    A merged vertex takes the place, subdivision and baseline of its first member.
    """
    kept, count = np.flatnonzero(groups != NONE), int(groups.max()) + 1
    members, first = graph.vertices[kept], np.empty(count, np.int64)
    first[groups[kept][::-1]] = kept[::-1]
    vertices = graph.vertices[first]
    for name in ("people", "units"):
        vertices[name] = np.bincount(groups[kept], members[name])
    tails, heads = groups[graph.edges["tail"]], groups[graph.edges["head"]]
    between = _lie_between(tails, heads)
    pairs = graph.pairs.copy()
    pairs["unit"], pairs["other"] = groups[pairs["unit"]], groups[pairs["other"]]
    pairs = np.unique(pairs[_lie_between(pairs["unit"], pairs["other"])]).astype(PAIR)
    weights = graph.edges["weight"][between].astype(np.int64)
    return _assembled(vertices, tails[between], heads[between], weights, pairs)


def subgraph(graph: Graph, inside: Flags) -> Graph:
    """Keep these vertices, in their order."""
    return contracted(graph, np.where(inside, np.cumsum(inside) - 1, NONE))


def matching(graph: Graph, kinds: Ints, max_people: int, random: np.random.Generator) -> Ints:
    """Group the vertices in ones and twos of a kind, with at most so many people in two."""
    mates = np.full(len(kinds), NONE)
    match(graph, kinds, random.permutation(len(kinds)), max_people, mates)
    return np.asarray(np.cumsum(mates == np.arange(len(mates)))[mates] - 1)


def pieces_of(graph: Graph, kinds: Ints | Labels) -> Ints:
    """Number the connected pieces of vertices of one kind, from 0."""
    pieces = np.full(len(kinds), NONE)
    label_pieces(graph, kinds.astype(np.int64), pieces, np.empty_like(pieces))
    return pieces


def breadth_first_ranks(graph: Graph) -> Ints:
    """Number a connected graph's vertices so that neighbours are near in memory."""
    count = len(graph.vertices)
    order = np.arange(count)
    label_pieces(graph, np.zeros(count, np.int64), np.full(count, NONE), order)
    return np.argsort(order)


def kinds_of(*columns: Ints | Labels) -> Ints:
    """Number the vertices so that those are equal that agree in every column."""
    kinds = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        kinds = kinds * (int(column.max()) + 2) + column + 1
    return kinds


def merged_values(values: Ints | Labels, groups: Ints) -> Ints:
    """Give each group the value that its vertices share."""
    merged = np.empty(groups.max() + 1, np.int64)
    merged[groups] = values
    return merged


def _lie_between(tails: Ints, heads: Ints) -> Flags:
    return np.asarray((tails != heads) & (tails != NONE) & (heads != NONE))


def _assembled(vertices: Records, tails: Ints, heads: Ints, weights: Ints, pairs: Records) -> Graph:
    """Make a graph of edges that are given both ways, adding up the parallel ones."""
    count = len(vertices)
    keys, rows = np.unique(tails * count + heads, return_inverse=True)
    edges = np.empty(len(keys), EDGE)
    edges["tail"], edges["head"] = tails, heads = np.divmod(keys, count)
    edges["weight"], edges["twin"] = np.bincount(rows, weights), np.argsort(heads * count + tails)
    for name, owners in (("edge", tails), ("pair", pairs["unit"])):
        starts = np.searchsorted(owners, np.arange(count + 1))
        vertices[f"first_{name}"], vertices[f"end_{name}"] = starts[:-1], starts[1:]
    return Graph(vertices, edges, pairs)
