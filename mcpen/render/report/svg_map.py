"""A region's outlines as SVG paths, with insets where its units are small."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mcpen.model.plan import Plan
from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.geometry import Box, Floats
from mcpen.render.maps.inset import inset_boxes
from mcpen.render.maps.point_labels import LabelPlacer
from mcpen.render.maps.unit_arrays import UnitArrays
from mcpen.render.report.svg_raster import SvgRaster

Point = tuple[float, float]

_SIDE = 100_000
"""The side of the whole region's view: so fine that whole numbers serve the insets too."""
PIXELS = 400
"""Detail finer than a view of this many pixels shows is left out."""
_MAX_INSETS = 4
_MAX_SHAPES = 10_000
"""A region with more units is drawn in pixels."""
_MARGIN = 0.04


class SvgView(NamedTuple):
    """A square part of the canvas."""

    left: int
    top: int
    side: int

    def holds(self, point: Point) -> bool:
        """Say whether the point is in view."""
        return all(0 <= at - edge <= self.side for at, edge in zip(point, self[:2], strict=True))


class SvgLabel(NamedTuple):
    """A district's label, and its centre."""

    text: str
    point: Point


class SvgMap:
    """One region in SVG coordinates, with y downwards."""

    def __init__(self, atlas: Atlas, region: str) -> None:
        self.atlas, self.region = atlas, region
        ids = [unit.id for unit in atlas.instance.regions[region]]
        self.units = arrays = UnitArrays(atlas, ids)
        self.remote, frame = arrays.remote, arrays.frame
        self._centre = np.array([frame.west + frame.east, frame.south + frame.north]) / 2
        self._scale = (1 - _MARGIN) * _SIDE / (max(frame.width, frame.height) or 1)
        insets = inset_boxes(arrays, _MAX_INSETS)
        self.views = [SvgView(0, 0, _SIDE), *map(self._view, insets)]
        self.points: dict[str, Point] = {}
        """The units that are drawn as shapes."""
        self.rasters: list[SvgRaster] = []
        """In place of shapes, one for each view."""
        if len(ids) > _MAX_SHAPES:
            half = _SIDE / self._scale / 2
            whole = Box(*self._centre, *self._centre).grown(half, half)
            self.rasters = [SvgRaster(arrays, box, PIXELS) for box in (whole, *insets)]
        else:
            shown = sorted(set(ids) - set(self.remote))
            self.points = {unit_id: self._point(*atlas.point(unit_id)) for unit_id in shown}
        self._placers = [
            LabelPlacer(arrays, box, exclude=closer)
            for box, closer in zip([frame.squared(), *insets], [*insets, None], strict=True)
        ]

    def labels(self, plan: Plan) -> list[list[SvgLabel]]:
        """Place the districts' labels in each view, outside the part that a closer one shows."""
        return [
            [
                SvgLabel(text, self._point(x, y))
                for text, x, y in placer.place(plan, not self.rasters)
            ]
            for placer in self._placers
        ]

    def path(self, unit_id: str) -> str:
        """Trace the unit's outline, or a dot on its centroid where there are no outlines."""
        point = self.points[unit_id]
        side = min((view.side for view in self.views if view.holds(point)), default=_SIDE)
        if not self.atlas.has_outlines:
            radius = 0.4 * self.atlas.reach(unit_id) * self._scale
            return _dot(point, min(max(radius, side / 150), side / 25))
        rings = [self._placed(ring) for ring in self.atlas.rings(unit_id)]
        visible = [r for r in rings if (r.max(0) >= 0).all() and (r.min(0) <= _SIDE).all()]
        outline = "".join(_polygon(ring, side / PIXELS) for ring in visible)
        return outline or _dot(point, side / PIXELS)

    def _placed(self, metres: Floats) -> Floats:
        placed: Floats = (metres - self._centre) * (self._scale, -self._scale) + _SIDE / 2
        return placed

    def _point(self, x: float, y: float) -> Point:
        left, top = self._placed(np.array([x, y])).tolist()
        return left, top

    def _view(self, box: Box) -> SvgView:
        left, top = self._point(box.west, box.north)
        return SvgView(round(left), round(top), round(box.width * self._scale))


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
    """Drop the points that lie too close to the last one kept."""
    last = None
    for point in points:
        if last is None or math.dist(point, last) >= tolerance:
            yield (last := point)
