"""The projected geometry of an instance's units."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain

import numpy as np

from mcpen.model.instance import Instance
from mcpen.render.maps.diagram import diagram_points
from mcpen.render.maps.geometry import Box, Floats, Ints, MapProjection, inner_point

_FIRST_POSITION = re.compile(r"\[\s*([-+.\deE]+)\s*,\s*([-+.\deE]+)")
_OUTLYING_PEOPLE = 0.05
"""The fraction of the people that a frame may leave out on each side."""
_REMOTE_GAP = 0.2
"""Land is remote beyond a gap of this fraction of the frame, measured in the same direction."""
_DEFAULT_RADIUS = 1000.0


class Atlas:
    """The units' shapes in metres: projected outlines, or their x and y if there are none."""

    def __init__(self, instance: Instance, outlines: Mapping[str, str]) -> None:
        self.instance = instance
        self.has_outlines = bool(outlines)
        self._outlines = outlines
        self._rings: dict[str, list[Floats]] = {}
        self._points: dict[str, tuple[float, float]] = {}

    def rings(self, unit_id: str) -> list[Floats]:
        """List the closed rings of the unit's outline, holes included, for even-odd filling."""
        if unit_id not in self._rings:
            rings = _parse(self._outlines[unit_id]) if unit_id in self._outlines else []
            self._rings[unit_id] = [self._projection(ring) for ring in rings]
        return self._rings[unit_id]

    def point(self, unit_id: str) -> tuple[float, float]:
        """Find a point inside the unit. One that lacks an outline borrows the nearest unit's."""
        if not self.has_outlines:
            return self._centroids[unit_id]
        if unit_id not in self._points:
            rings = self.rings(unit_id) or self.rings(self._nearest_outlined(unit_id))
            self._points[unit_id] = inner_point(rings)
        return self._points[unit_id]

    def reach(self, unit_id: str) -> float:
        """Estimate the unit's radius from the distances to its neighbours' centroids."""
        return self._radii[unit_id]

    def parts(self, unit_id: str) -> list[Box]:
        """Bound each ring of the unit, or its radius if the atlas has no outlines."""
        return [Box(*box) for box in self.boxes([unit_id])[0].tolist()]

    def boxes(self, unit_ids: Sequence[str]) -> tuple[Floats, Ints]:
        """Bound the parts of these units, one a row, and give the position of each part's unit."""
        if not self.has_outlines:
            radii = np.array([self.reach(unit_id) for unit_id in unit_ids])[:, None]
            points = self.points(unit_ids)
            return np.hstack([points - radii, points + radii]), np.arange(len(unit_ids))
        rings = [(at, ring) for at, unit_id in enumerate(unit_ids) for ring in self.rings(unit_id)]
        if not rings:
            return np.empty((0, 4)), np.empty(0, np.intp)
        corners = np.concatenate([ring for _, ring in rings])
        starts = np.cumsum([0, *(len(ring) for _, ring in rings[:-1])])
        boxes = [np.minimum.reduceat(corners, starts), np.maximum.reduceat(corners, starts)]
        return np.hstack(boxes), np.array([at for at, _ in rings])

    def points(self, unit_ids: Iterable[str]) -> Floats:
        return np.array([self.point(unit_id) for unit_id in unit_ids], float).reshape(-1, 2)

    def frame(self, unit_ids: Sequence[str], boxes: Floats, units: Ints) -> Box:
        """Find the extent to show: most of the people, and all land that no wide gap cuts off.

        `boxes` and `units` are as the method `boxes` gives them.
        """
        if not len(boxes):
            return Box(0, 0, 0, 0).grown(_DEFAULT_RADIUS, _DEFAULT_RADIUS)
        people = np.array([self.instance.by_id[unit_id].population + 1 for unit_id in unit_ids])
        inside = _populated_core(boxes, units, people).meets(boxes)
        while True:
            frame = Box.around(boxes[inside])
            near = frame.grown(_REMOTE_GAP * frame.width, _REMOTE_GAP * frame.height).meets(boxes)
            if near.sum() == inside.sum():
                return frame
            inside = near

    def _nearest_outlined(self, unit_id: str) -> str:
        points = self._centroids
        return min(self._outlines, key=lambda i: (math.dist(points[i], points[unit_id]), i))

    @cached_property
    def _centroids(self) -> dict[str, tuple[float, float]]:
        if not self.instance.has_centroids:
            return diagram_points(self.instance)
        return {unit.id: unit.point for unit in self.instance.units}

    @cached_property
    def _projection(self) -> MapProjection:
        firsts = map(_FIRST_POSITION.search, self._outlines.values())
        return MapProjection(np.array([first.groups() for first in firsts if first], dtype=float))

    @cached_property
    def _radii(self) -> dict[str, float]:
        index = {unit.id: at for at, unit in enumerate(self.instance.units)}
        points = np.array([self._centroids[unit_id] for unit_id in index], dtype=float)
        ends = map(index.__getitem__, chain.from_iterable(self.instance.borders))
        pairs = np.fromiter(ends, np.intp).reshape(-1, 2)
        source, target = np.concatenate([pairs, pairs[:, ::-1]]).T
        lengths = np.hypot(*(points[source] - points[target]).T)
        source, target, lengths = source[lengths > 0], target[lengths > 0], lengths[lengths > 0]
        shortest, around = np.full(len(points), np.inf), np.zeros(len(points))
        np.minimum.at(shortest, source, lengths)
        np.maximum.at(around, source, shortest[target])
        mean = np.bincount(source, lengths, len(points)) / np.bincount(
            source, None, len(points)
        ).clip(1)
        # A long sea link must not swell the island at its end, nor the port.
        radii = 0.75 * np.minimum(mean, 3 * np.minimum(shortest, around))
        radii[radii == 0] = np.median(lengths) / 2 if len(lengths) else _DEFAULT_RADIUS
        return dict(zip(index, radii.tolist(), strict=True))


def _populated_core(boxes: Floats, units: Ints, people: Ints) -> Box:
    """Bound most of the people, taking each unit's to live in its largest part."""
    order = np.lexsort(((boxes[:, 2:] - boxes[:, :2]).prod(axis=1), units))
    largest = order[np.diff(units[order], append=-1) != 0]
    middles = (boxes[largest, :2] + boxes[largest, 2:]) / 2
    quantiles, weights = [_OUTLYING_PEOPLE, 1 - _OUTLYING_PEOPLE], people[units[largest]]
    corners = np.quantile(middles, quantiles, axis=0, weights=weights, method="inverted_cdf")
    return Box(*corners.ravel().tolist())


def _parse(outline: str) -> list[Floats]:
    geometry = json.loads(outline)
    coordinates = geometry["coordinates"]
    polygons = [coordinates] if geometry["type"] == "Polygon" else coordinates
    rings = [ring for polygon in polygons for ring in polygon if ring]
    closed = [ring if ring[0] == ring[-1] else [*ring, ring[0]] for ring in rings]
    return [np.array([*zip(*ring, strict=False)][:2], dtype=float).T for ring in closed]
