"""A region's units as SVG paths, with insets where they are small."""

from collections.abc import Collection
from itertools import chain
from typing import NamedTuple

import numpy as np

from mcpen.model.plan import Plan
from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.geometry import Box, Floats
from mcpen.render.maps.inset import inset_boxes
from mcpen.render.maps.point_labels import LabelPlacer
from mcpen.render.maps.unit_arrays import UnitArrays
from mcpen.render.web.svg_paths import Corner, dissolved, dot, line, polygon, sides_of
from mcpen.render.web.svg_raster import SvgRaster

_SIDE = 100_000
"""The width of the whole region's view: so fine that whole numbers serve the insets too."""
PIXELS = 400
"""Detail finer than a view of this many pixels shows is left out."""
_MAX_INSETS = 4
_MAX_SHAPES = 10_000
"""The most units that are drawn as shapes. A region with more is drawn in pixels."""
_MAX_DOTS = 150
"""The most units that are drawn as dots, as more do not show where districts end."""
_MAX_OUTLINED = 500
"""The most units that are outlined, as more outlines would hide the districts' borders."""
_MARGIN = 0.04


class SvgView(NamedTuple):
    """A part of the canvas."""

    left: int
    top: int
    width: int
    height: int

    def holds(self, point: Corner) -> bool:
        """Say whether the point is in view."""
        return 0 <= point[0] - self.left <= self.width and 0 <= point[1] - self.top <= self.height


class SvgLabel(NamedTuple):
    """A district's label, and its centre."""

    text: str
    point: Corner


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
        height = min(_SIDE, round(frame.height * self._scale + 2 * _MARGIN * _SIDE))
        self.views = [SvgView(0, (_SIDE - height) // 2, _SIDE, height), *map(self._view, insets)]
        self.points: dict[str, Corner] = {}
        """The units that are drawn as shapes."""
        self.rasters: list[SvgRaster] = []
        """A square raster for each view, if the units are too many to draw as shapes."""
        has_only_centroids = atlas.instance.has_centroids and not atlas.has_outlines
        if len(ids) > (_MAX_DOTS if has_only_centroids else _MAX_SHAPES):
            half = _SIDE / self._scale / 2
            whole = Box(*self._centre, *self._centre).grown(half, half)
            self.views[0] = SvgView(0, 0, _SIDE, _SIDE)
            self.rasters = [SvgRaster(arrays, box, PIXELS) for box in (whole, *insets)]
        else:
            shown = sorted(set(ids) - set(self.remote))
            self.points = {unit_id: self._point(*atlas.point(unit_id)) for unit_id in shown}
        self._rings = {unit_id: self._visible_rings(unit_id) for unit_id in self.points}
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

    def area(self, unit_ids: Collection[str]) -> str:
        """Trace the land of these units as one, or a dot for each where there are no outlines."""
        shown = sorted(self.points.keys() & unit_ids)
        if not self.atlas.has_outlines:
            return "".join(dot(self.points[unit], self._radius(unit)) for unit in shown)
        sides = chain.from_iterable(sides_of(ring) for unit in shown for ring in self._rings[unit])
        traced = "".join(polygon(ring, self._pixel) for ring in dissolved(sides))
        return traced or "".join(
            dot(p, self._pixel(p)) for p in map(self.points.__getitem__, shown)
        )

    def links(self, unit_ids: Collection[str]) -> str:
        """Join the dots of those units that are neighbours, so that a district needs no colour."""
        points, neighbours = self.points, self.atlas.instance.neighbours
        shown = set() if self.atlas.has_outlines else points.keys() & unit_ids
        pairs = ((a, b) for a in sorted(shown) for b in neighbours[a] if a < b and b in shown)
        return "".join(line(points[a], points[b]) for a, b in pairs)

    def unit_outlines(self) -> str:
        """Trace each unit, unless there are too many to tell apart."""
        rings = self._rings.values() if len(self._rings) <= _MAX_OUTLINED else ()
        return "".join(polygon(ring, self._pixel) for ring in chain.from_iterable(rings))

    def _visible_rings(self, unit_id: str) -> list[list[Corner]]:
        rings = map(self._placed, self.atlas.rings(unit_id))
        visible = [r for r in rings if (r.max(0) >= 0).all() and (r.min(0) <= _SIDE).all()]
        return [[(x, y) for x, y in ring.round().astype(int).tolist()] for ring in visible]

    def _pixel(self, point: Corner) -> float:
        """Give the size of a pixel in the closest view that shows the point."""
        return next((v.width for v in reversed(self.views) if v.holds(point)), _SIDE) / PIXELS

    def _radius(self, unit_id: str) -> float:
        pixel = self._pixel(self.points[unit_id])
        return min(max(0.4 * self.atlas.reach(unit_id) * self._scale, 2.5 * pixel), 16 * pixel)

    def _placed(self, metres: Floats) -> Floats:
        placed: Floats = (metres - self._centre) * (self._scale, -self._scale) + _SIDE / 2
        return placed

    def _point(self, x: float, y: float) -> Corner:
        left, top = self._placed(np.array([x, y])).tolist()
        return round(left), round(top)

    def _view(self, box: Box) -> SvgView:
        side = round(box.width * self._scale)
        return SvgView(*self._point(box.west, box.north), side, side)
