"""Building a region's graph, and contracting it."""

import numpy as np

from mcpen.solver.kernels.arrays import NONE, PAIR, Flags, Ints, Labels, Problem, Records
from mcpen.solver.kernels.multilevel.coarsening import contract, label_pieces, match
from mcpen.solver.kernels.multilevel.graph import EDGE, VERTEX, Graph


def graph_of(problem: Problem) -> Graph:
    """Make the graph that has a vertex for each of a region's units."""
    vertices = np.zeros(len(problem.units), VERTEX)
    vertices["units"] = 1
    for name in ("people", "x", "y"):
        vertices[name] = problem.units[name]
    for name in ("subdivision", "baseline"):
        vertices[name] = problem.attributes[name]
    vertices["first_edge"] = problem.units["first_border"]
    vertices["end_edge"] = problem.units["end_border"]
    edges = np.ones(len(problem.borders), EDGE)
    edges["tail"], edges["head"] = problem.borders["unit"], problem.borders["neighbour"]
    edges["twin"] = np.argsort(edges["head"].astype(np.int64) * len(vertices) + edges["tail"])
    return _with_pairs(vertices, edges, problem.pairs)


def contracted(graph: Graph, groups: Ints) -> Graph:
    """Merge the vertices of each group, numbered from 0, and drop those in the group NONE.

    A merged vertex takes the place, subdivision and baseline of its first member.
    """
    vertices, edges = np.zeros(groups.max() + 1, VERTEX), np.zeros(len(graph.edges), EDGE)
    scratch = np.full((3, max(len(groups), len(edges))), NONE)
    count = contract(graph, groups, Graph(vertices, edges, graph.pairs), scratch)
    if len(pairs := graph.pairs.copy()):
        pairs["unit"], pairs["other"] = ones, others = groups[pairs["unit"]], groups[pairs["other"]]
        pairs = np.unique(pairs[(ones != others) & (ones != NONE) & (others != NONE)]).astype(PAIR)
    return _with_pairs(vertices, edges[:count], pairs)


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
    label_pieces(graph, kinds.astype(np.int64), 0, pieces, np.empty_like(pieces))
    return pieces


def breadth_first_ranks(graph: Graph, root: int = 0) -> Ints:
    """Number the vertices in the order in which a breadth-first search meets them."""
    count = len(graph.vertices)
    order, ranks = np.empty((2, count), np.int64)
    label_pieces(graph, np.zeros(count, np.int64), root, np.full(count, NONE), order)
    ranks[order] = np.arange(count)
    return np.asarray(ranks)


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


def _with_pairs(vertices: Records, edges: Records, pairs: Records) -> Graph:
    if len(pairs):
        starts = np.searchsorted(pairs["unit"], np.arange(len(vertices) + 1))
        vertices["first_pair"], vertices["end_pair"] = starts[:-1], starts[1:]
    return Graph(vertices, edges, pairs)
