"""Places for the units of a graph that has no coordinates, so that it can still be drawn."""

import numpy as np

from mcpen.model.instance import Instance
from mcpen.render.maps.geometry import Floats

_PIVOTS = 30
_STEP = 1000.0
"""Roughly the distance between neighbours, in what maps take for metres."""


def diagram_points(instance: Instance) -> dict[str, tuple[float, float]]:
    """Place each unit near its neighbours. Unconnected pieces lie side by side."""
    points: dict[str, tuple[float, float]] = {}
    left = 0.0
    for piece in instance.pieces(instance.by_id):
        placed = _scaled(instance, piece)
        placed[:, 0] += left - placed[:, 0].min()
        left = placed[:, 0].max() + 2
        points |= {
            unit: (x, y) for unit, (x, y) in zip(piece, (placed * _STEP).tolist(), strict=True)
        }
    return points


def _scaled(instance: Instance, piece: list[str]) -> Floats:
    """Place a connected piece by pivot MDS on the numbers of borders between units."""
    import networkx as nx  # Slow to import.

    if len(piece) == 1:
        return np.zeros((1, 2))
    hops, nearest = [], np.full(len(piece), np.inf)
    for _ in range(min(_PIVOTS, len(piece))):
        found = nx.single_source_shortest_path_length(instance.graph, piece[nearest.argmax()])
        hops.append(np.array([found[unit] for unit in piece], float))
        nearest = np.minimum(nearest, hops[-1])
    squares = np.column_stack(hops) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    vectors, values, _ = np.linalg.svd(centred, full_matrices=False)
    points = vectors[:, :2] * np.sqrt(values[:2])
    points *= np.max(hops) / np.ptp(points, axis=0).max()
    # Units with the same neighbours would hide each other.
    turns = np.arange(len(piece)) * 2.4
    return np.asarray(points + 0.15 * np.column_stack([np.cos(turns), np.sin(turns)]))
