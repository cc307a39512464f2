"""A region's outlines as SVG paths, with closer views of its crowded parts."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.geometry import Floats

Point = tuple[float, float]

_SIDE = 100_000
"""Of the whole region's view: fine enough for whole numbers to serve the closest view too."""
_PIXELS = 400
"""Detail finer than a view of this many pixels shows is left out."""
_MAX_VIEWS = 5
_MIN_CROWDED = 8
# As shares of a view's side: how small a crowded unit is, and how far one crowd may stretch.
_CROWDED, _CROWD_RADIUS = 0.07, 0.14


class SvgView(NamedTuple):
    """A square part of the canvas."""

    left: int
    top: int
    side: int

    def holds(self, point: Point) -> bool:
        return all(0 <= at - edge <= self.side for at, edge in zip(point, self[:2], strict=True))


class SvgMap:
    """One region in SVG coordinates, with y downwards."""

    def __init__(self, atlas: Atlas, region: str) -> None:
        self.atlas, self.region = atlas, region
        ids = [unit.id for unit in atlas.instance.regions[region]]
        self.remote = atlas.remote(ids)
        frame = atlas.frame(ids)
        self._centre = np.array([frame.west + frame.east, frame.south + frame.north]) / 2
        self._scale = 0.96 * _SIDE / (max(frame.width, frame.height) or 1)
        self.points: dict[str, Point] = {
            unit_id: tuple(self._placed(np.array(atlas.point(unit_id))).tolist())
            for unit_id in sorted(set(ids) - set(self.remote))
        }
        self.views = [SvgView(0, 0, _SIDE)]
        while len(self.views) < _MAX_VIEWS and (closer := self._crowd(self.views[-1])):
            self.views.append(closer)

    def path(self, unit_id: str) -> str:
        """The unit's outline, or a dot on its centroid where there are no outlines."""
        point = self.points[unit_id]
        side = min((view.side for view in self.views if view.holds(point)), default=_SIDE)
        if not self.atlas.has_outlines:
            radius = 0.4 * self.atlas.reach(unit_id) * self._scale
            return _dot(point, min(max(radius, side / 150), side / 25))
        rings = [self._placed(ring) for ring in self.atlas.rings(unit_id)]
        visible = [r for r in rings if (r.max(0) >= 0).all() and (r.min(0) <= _SIDE).all()]
        outline = "".join(_polygon(ring, side / _PIXELS) for ring in visible)
        return outline or _dot(point, side / _PIXELS)

    def _placed(self, metres: Floats) -> Floats:
        placed: Floats = (metres - self._centre) * (self._scale, -self._scale) + _SIDE / 2
        return placed

    def _crowd(self, view: SvgView) -> SvgView | None:
        """A square around the densest group of units that are too small to see in this view."""
        small = [
            point
            for unit_id, point in self.points.items()
            if view.holds(point) and self._size(unit_id) < _CROWDED * view.side
        ]
        if len(small) < _MIN_CROWDED:
            return None
        points, radius = np.array(small), _CROWD_RADIUS * view.side
        centres = points[:: 1 + len(points) // 200]
        crowd = max((points[np.hypot(*(points - at).T) < radius] for at in centres), key=len)
        if len(crowd) < _MIN_CROWDED:
            return None
        side = max(1.3 * np.ptp(crowd, axis=0).max(), radius / 2)
        left, top = (crowd.min(0) + crowd.max(0) - side) / 2
        return SvgView(round(left), round(top), round(side))

    def _size(self, unit_id: str) -> float:
        sides = [max(box.width, box.height) for box in self.atlas.parts(unit_id)]
        return max(sides) * self._scale


def _dot(centre: Point, radius: float) -> str:
    x, y, r = round(centre[0]), round(centre[1]), math.ceil(radius)
    return f"M{x - r} {y}a{r} {r} 0 1 0 {2 * r} 0a{r} {r} 0 1 0 {-2 * r} 0z"


def _polygon(ring: Floats, tolerance: float) -> str:
    corners = list(_spaced(ring.round().astype(int).tolist(), tolerance))
    if len(corners) < 3:
        return ""
    steps = " ".join(f"{b[0] - a[0]} {b[1] - a[1]}" for a, b in pairwise(corners))
    return f"M{corners[0][0]} {corners[0][1]}l{steps}z".replace(" -", "-")


def _spaced(points: Iterable[Sequence[int]], tolerance: float) -> Iterator[Sequence[int]]:
    last = None
    for point in points:
        if last is None or math.dist(point, last) >= tolerance:
            yield (last := point)
