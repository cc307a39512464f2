"""The connected pieces of a graph that is given as arrays."""

import networkx as nx
import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]


def components(count: int, ones: Ints, others: Ints) -> Ints:
    """Number the connected pieces that these edges make of so many nodes, by their first nodes."""
    first = np.arange(count)
    graph: nx.Graph[int] = nx.Graph(zip(ones.tolist(), others.tolist(), strict=True))
    for piece in nx.connected_components(graph):
        first[list(piece)] = min(piece)
    return np.unique(first, return_inverse=True)[1]
