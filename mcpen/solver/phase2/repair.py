"""Phase II, step 1: make Phase I's districts connected, as in section 3.3 of the paper."""

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from mcpen.solver.kernels.arrays import Labels, Problem
from mcpen.solver.phase2.pairing import honouring_pairs


def repair(problem: Problem, labels: Labels, random: np.random.Generator) -> Labels:
    """Join each piece that lacks its district's root to a random neighbouring piece with one.

    A district's root is its largest unit. If that breaks a pair, the plan is built anew.
    """
    piece_of, rooted = _pieces(problem, labels)
    ends = piece_of[problem.borders["unit"]], piece_of[problem.borders["neighbour"]]
    neighbours: nx.Graph[int] = nx.Graph(zip(*(end.tolist() for end in ends), strict=True))
    district = dict(rooted)
    frontier = [(piece, label) for root, label in rooted.items() for piece in neighbours[root]]
    while frontier:
        at = int(random.integers(len(frontier)))
        frontier[at], frontier[-1] = frontier[-1], frontier[at]
        piece, label = frontier.pop()
        if piece not in district:
            district[piece] = label
            frontier.extend((other, label) for other in neighbours[piece] if other not in district)
    repaired = np.array([district[piece] for piece in piece_of.tolist()], np.int16)
    return honouring_pairs(problem, repaired, random)


def _pieces(problem: Problem, labels: Labels) -> tuple[NDArray[np.int64], dict[int, int]]:
    """Find each unit's piece, named by its largest unit, and the district of each rooted piece."""
    a, b = problem.borders["unit"], problem.borders["neighbour"]
    inside = labels[a] == labels[b]
    piece_of = np.arange(len(labels))
    for piece in nx.connected_components(
        nx.Graph(zip(a[inside].tolist(), b[inside].tolist(), strict=True))
    ):
        piece_of[list(piece)] = min(piece)
    districts, roots = np.unique(labels, return_index=True)
    return piece_of, dict(zip(roots.tolist(), districts.tolist(), strict=True))
