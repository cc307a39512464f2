"""Insets: closer views of the place where a map's small units cluster, usually a city."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from mcpen.render.maps.geometry import Box
from mcpen.render.maps.unit_arrays import UnitArrays

_MIN_UNITS = 8
_SIZE_RANGE = 3.0
"""A small unit is at most this many times as wide as the smallest few."""
_MIN_ZOOM = 2.5
_MAX_ZOOM_STEP = 6.0
"""Beyond this magnification, an inset is hard to locate on the view before it."""


class Inset(NamedTuple):
    """The extent of an inset, and the place to name in its caption."""

    box: Box
    name: str
    """The name of the most populous unit near its middle."""


def find_inset(unit_arrays: UnitArrays) -> Inset | None:
    """Find the largest connected cluster of small units, if the full map is too coarse for it."""
    boxes, units = unit_arrays.parts
    in_frame = unit_arrays.frame.meets(boxes)
    boxes, units = boxes[in_frame], units[in_frame]
    sizes = np.zeros(len(unit_arrays.ids))
    np.maximum.at(sizes, units, np.sqrt((boxes[:, 2:] - boxes[:, :2]).prod(axis=1)))
    ranked = np.sort(sizes[sizes > 0])
    if len(ranked) <= _MIN_UNITS:
        return None
    small = (sizes > 0) & (sizes <= _SIZE_RANGE * ranked[max(_MIN_UNITS - 1, len(ranked) // 50)])
    if small.sum() == len(ranked):
        return None
    component = _largest_component(set(np.flatnonzero(small).tolist()), unit_arrays.neighbours)
    points, margin = unit_arrays.points[component], float(np.median(sizes[component])) / 2
    box = Box.around(np.hstack([points, points])).grown(margin, margin)
    span = max(unit_arrays.frame.width, unit_arrays.frame.height)
    if len(component) < _MIN_UNITS or span < _MIN_ZOOM * max(box.width, box.height):
        return None
    inner = np.hypot(*(points - np.median(points, axis=0)).T).argsort()[: len(component) // 4]
    largest = unit_arrays.atlas.instance.largest_first(
        unit_arrays.ids[component[at]] for at in inner
    )[0]
    return Inset(box, largest.name)


def inset_boxes(unit_arrays: UnitArrays, limit: int) -> list[Box]:
    """List up to `limit` nested squares that zoom in on the inset in even steps, widest first."""
    inset = find_inset(unit_arrays)
    if inset is None or limit < 1:
        return []
    closest = inset.box.squared()
    zoom = unit_arrays.frame.squared().width / closest.width
    steps = min(math.ceil(math.log(zoom, _MAX_ZOOM_STEP)), limit)
    margins = [closest.width * (zoom ** (step / steps) - 1) / 2 for step in reversed(range(steps))]
    return [closest.grown(margin, margin) for margin in margins]


def _largest_component(units: set[int], neighbours: list[list[int]]) -> list[int]:
    components = []
    while units:
        component = [units.pop()]
        for unit in component:
            component += (found := units.intersection(neighbours[unit]))
            units -= found
        components.append(component)
    return max(components, key=len)
