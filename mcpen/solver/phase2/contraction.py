"""A region's graph as its pairs leave it: neighbours that must stay together become one vertex."""

import numpy as np

from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Ints, Problem, Records
from mcpen.support.components import components


def contracted_problem(problem: Problem) -> tuple[Problem, Ints]:
    """Give a problem whose units are the vertices, with no criteria; and each unit's vertex.

    Its connected partitions include every plan that honours the pairs. It has no border between
    vertices that must be apart, so it may be in pieces. Its pairs are those that are left to keep.
    """
    count, borders, pairs = len(problem.units), problem.borders, problem.pairs
    together, apart = pairs[pairs["together"]], pairs[~pairs["together"]]
    group = components(count, together["unit"], together["other"])
    near, far = borders["unit"], borders["neighbour"]
    inside = group[near] == group[far]
    vertices = components(count, near[inside], far[inside])
    forbidden = group[apart["unit"]] * count + group[apart["other"]]
    usable = ~np.isin(group[near] * count + group[far], forbidden)

    links = _between_vertices(borders[usable], "neighbour", vertices)
    units = np.zeros(vertices.max() + 1, arrays.UNIT)
    np.add.at(units["people"], vertices, problem.units["people"])
    starts = np.searchsorted(links["unit"], np.arange(len(units) + 1))
    units["first_border"], units["end_border"] = starts[:-1], starts[1:]
    return problem._replace(
        units=units,
        borders=links,
        attributes=np.zeros(len(units), arrays.UNIT_ATTRIBUTES),
        pairs=_between_vertices(pairs, "other", vertices),
        tallied=False,
        criteria=np.zeros_like(problem.criteria),
    ), vertices


def _between_vertices(rows: Records, far_end: str, vertices: Ints) -> Records:
    """Restate borders or pairs for the vertices: each once, and none within a vertex."""
    ones, others = vertices[rows["unit"]], vertices[rows[far_end]]
    first = np.unique(ones * len(vertices) + others, return_index=True)[1]
    first = first[ones[first] != others[first]]
    restated: Records = rows[first]
    restated["unit"], restated[far_end] = ones[first], others[first]
    return restated
