"""Plans on a page's maps: their districts' shapes, colours and labels."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from mcpen.model.labels import label_order
from mcpen.model.plan import Plan
from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.colours import PALETTE, colour_districts
from mcpen.render.maps.unit_arrays import NO_UNIT
from mcpen.render.table import MAX_SHORT_LABEL
from mcpen.render.web.svg_map import PIXELS, SvgLabel, SvgMap
from mcpen.render.web.svg_raster import INK

_TINT = 0.5
"""How much of the palette's colours is kept, so that borders and labels show on them in grey."""


class SvgDistrict(NamedTuple):
    """A district's shapes, by their ids on the page, and its entry in the key."""

    label: str
    mark: str
    """What stands for it on the map."""
    colour: str
    area: str | None
    links: str | None
    largest_unit: str
    seats: int


class SvgPlan(NamedTuple):
    """All that the template needs to draw a plan in one region."""

    canvas: SvgMap
    districts: list[SvgDistrict]
    labels: list[list[SvgLabel]]
    """For each view of the canvas."""
    unit_outlines: str | None
    hatched: str | None
    unassigned: str | None
    strokes: list[list[tuple[str, str]]]
    """For each view, if the canvas is drawn in pixels: each colour with its path."""
    pixels: int = PIXELS


class PageMaps:
    """A maker of one page's maps. It keeps their shapes, which the page defines once each."""

    def __init__(self, atlas: Atlas) -> None:
        self.atlas = atlas
        self.shapes: dict[str, str] = {}
        """The id of each path."""
        self._canvases: dict[str, SvgMap] = {}
        self._first_colours: dict[str, dict[str, int]] = {}

    def draw(
        self,
        region: str,
        plan: Plan,
        marks: Mapping[str, str] | None = None,
        hatched: Collection[str] = (),
    ) -> SvgPlan:
        """Draw the districts that touch a region, coloured like its first map."""
        if region not in self._canvases:
            self._canvases[region] = SvgMap(self.atlas, region)
        canvas, instance = self._canvases[region], self.atlas.instance
        units = canvas.units.index.keys()
        touching = (d for d in plan.districts if not units.isdisjoint(d.units))
        shown = Plan(tuple(sorted(touching, key=lambda d: label_order(d.label))))
        colours = self._colours(region, shown)
        marks = marks or map_marks(district.label for district in shown.districts)
        districts = [
            SvgDistrict(
                label,
                marks[label],
                _colour(colours[label]),
                self._id(canvas.area(members)),
                self._id(canvas.links(members)),
                instance.largest(members).name,
                seats,
            )
            for label, members, seats in shown.districts
        ]
        return SvgPlan(
            canvas,
            districts,
            canvas.labels(Plan(tuple(d._replace(label=marks[d.label]) for d in shown.districts))),
            self._id(canvas.unit_outlines()),
            self._id(canvas.area(hatched)),
            self._id(canvas.area(units - shown.assignment.keys())),
            _strokes(canvas, shown, colours, hatched),
        )

    def _colours(self, region: str, plan: Plan) -> dict[str, int]:
        """Give each label the colour that it first had, unless a neighbour now has that."""
        first = self._first_colours.setdefault(region, {})
        like = {unit: first[label] for unit, label in plan.assignment.items() if label in first}
        colours = colour_districts(self.atlas.instance, plan, like)
        self._first_colours[region] = colours | first
        return colours

    def _id(self, path: str) -> str | None:
        return self.shapes.setdefault(path, f"shape-{len(self.shapes)}") if path else None


def map_marks(labels: Iterable[str]) -> dict[str, str]:
    """Choose what stands for each label on a map: itself, or a number if any label is long."""
    distinct = list(dict.fromkeys(labels))
    if all(len(label) <= MAX_SHORT_LABEL for label in distinct):
        return {label: label for label in distinct}
    return {label: str(number) for number, label in enumerate(distinct, 1)}


def _colour(index: int) -> str:
    if index == INK:
        return "currentColor"
    channels = bytes.fromhex(PALETTE[index][1:])
    return "#" + bytes(round(255 - _TINT * (255 - channel)) for channel in channels).hex()


def _strokes(
    canvas: SvgMap, plan: Plan, colours: Mapping[str, int], hatched: Collection[str]
) -> list[list[tuple[str, str]]]:
    if not canvas.rasters:
        return []
    index = canvas.units.index
    districts, shades = np.full((2, len(index) + 1), NO_UNIT)
    for number, (label, units, _) in enumerate(plan.districts):
        members = [index[unit] for unit in units if unit in index]
        districts[members], shades[members] = number, colours[label]
    is_hatched = np.zeros(len(index) + 1, bool)
    is_hatched[[index[unit] for unit in hatched if unit in index]] = True
    return [
        [(_colour(shade), path) for shade, path in raster.strokes(districts, shades, is_hatched)]
        for raster in canvas.rasters
    ]
