"""Finding the city: the place where a map's small units crowd together."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mcpen.render.maps.geometry import Box
from mcpen.render.maps.unit_arrays import Land

_FEWEST = 8
_SIZE_RANGE = 3.0
"""A small unit is at most this many times as wide as the smallest few."""
_LEAST_ZOOM = 2.5


class Crowd(NamedTuple):
    box: Box
    name: str
    """Of the most populous unit near its middle."""


def find_crowd(land: Land) -> Crowd | None:
    """The largest connected group of small units, if the whole map is too coarse to show it."""
    boxes, units = land.parts
    framed = land.frame.meets(boxes)
    boxes, units = boxes[framed], units[framed]
    sizes = np.zeros(len(land.ids))
    np.maximum.at(sizes, units, np.sqrt((boxes[:, 2:] - boxes[:, :2]).prod(axis=1)))
    ranked = np.sort(sizes[sizes > 0])
    if len(ranked) <= _FEWEST:
        return None
    small = (sizes > 0) & (sizes <= _SIZE_RANGE * ranked[max(_FEWEST - 1, len(ranked) // 50)])
    if small.sum() == len(ranked):
        return None
    group = _largest_group(set(np.flatnonzero(small).tolist()), land.neighbours)
    points, margin = land.points[group], float(np.median(sizes[group])) / 2
    box = Box.around(np.hstack([points, points])).grown(margin, margin)
    span = max(land.frame.width, land.frame.height)
    if len(group) < _FEWEST or span < _LEAST_ZOOM * max(box.width, box.height):
        return None
    inner = np.hypot(*(points - np.median(points, axis=0)).T).argsort()[: len(group) // 4]
    largest = land.atlas.instance.largest_first(land.ids[group[at]] for at in inner)[0]
    return Crowd(box, largest.name)


def _largest_group(units: set[int], neighbours: list[list[int]]) -> list[int]:
    groups = []
    while units:
        group = [units.pop()]
        for unit in group:
            group += (found := units.intersection(neighbours[unit]))
            units -= found
        groups.append(group)
    return max(groups, key=len)
