"""Boxes and rings in a plane, and the projection that puts outlines there."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]

_EARTH_RADIUS = 6_371_008.8


class Box(NamedTuple):
    """A bounding box, in metres."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, boxes: Floats) -> Box:
        """Bound these boxes, given one a row."""
        return cls(*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())

    @property
    def width(self) -> float:
        return self.east - self.west

    @property
    def height(self) -> float:
        return self.north - self.south

    def grown(self, x: float, y: float) -> Box:
        return Box(self.west - x, self.south - y, self.east + x, self.north + y)

    def squared(self) -> Box:
        """Widen the shorter side, about the centre, to make a square."""
        side = max(self.width, self.height)
        return self.grown((side - self.width) / 2, (side - self.height) / 2)

    def meets(self, boxes: Floats) -> Mask:
        """Mark which of these boxes, given one a row, touch this one."""
        west, south, east, north = boxes.T
        across = (west <= self.east) & (east >= self.west)
        return np.asarray(across & (south <= self.north) & (north >= self.south))


class MapProjection:
    """A stereographic projection centred on some places: conformal, with no seam at 180°."""

    def __init__(self, degrees: Floats) -> None:
        x, y, z = np.median(_on_sphere(degrees), axis=0)
        longitude, latitude = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        east, north, up = (longitude + 90, 0), (longitude, latitude + 90), (longitude, latitude)
        self._axes = _on_sphere(np.array([east, north, up])).T

    def __call__(self, degrees: Floats) -> Floats:
        """Project rows of longitude and latitude to metres east and north."""
        turned = _on_sphere(degrees) @ self._axes
        return 2 * _EARTH_RADIUS * turned[:, :2] / np.maximum(1 + turned[:, 2:], 1e-6)


def _on_sphere(degrees: Floats) -> Floats:
    longitude, latitude = np.radians(degrees).T
    radius = np.cos(latitude)
    return np.array([radius * np.cos(longitude), radius * np.sin(longitude), np.sin(latitude)]).T


def ring_area(ring: Floats) -> float:
    """Compute the area of a closed ring by the shoelace formula."""
    x, y = (ring - ring[0]).T
    return abs(float(x[:-1] @ y[1:] - x[1:] @ y[:-1])) / 2


def inner_point(rings: Sequence[Floats]) -> tuple[float, float]:
    """Find a point inside a polygon, as its centroid may lie outside.

    It is the middle of the widest span on the horizontal line that halves the largest ring.
    """
    largest = max(rings, key=ring_area)
    (west, south), (east, north) = largest.min(axis=0), largest.max(axis=0)
    y = (south + north) / 2
    start = np.concatenate([ring[:-1] for ring in rings])
    end = np.concatenate([ring[1:] for ring in rings])
    crosses = (start[:, 1] <= y) != (end[:, 1] <= y)
    (x0, y0), (x1, y1) = start[crosses].T, end[crosses].T
    spans = np.sort(x0 + (y - y0) * (x1 - x0) / (y1 - y0)).reshape(-1, 2).clip(west, east)
    if not len(spans):
        return float(west + east) / 2, float(y)
    return float(spans[np.diff(spans).argmax()].mean()), float(y)
