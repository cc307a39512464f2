"""A plan on a canvas: its districts' colours and labels."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mcpen.model.plan import Plan
from mcpen.render.maps.colours import PALETTE
from mcpen.render.maps.unit_arrays import NO_UNIT
from mcpen.render.report.svg_map import PIXELS, SvgLabel, SvgMap


class SvgDistrict(NamedTuple):
    """A district's units on the canvas, and its entry in the key."""

    label: str
    colour: str
    units: list[str]
    largest_unit: str
    seats: int


class SvgPlan(NamedTuple):
    """All that the template needs to draw a plan."""

    districts: list[SvgDistrict]
    labels: list[list[SvgLabel]]
    """For each view of the canvas."""
    strokes: list[list[tuple[str, str]]]
    """For each view, if the canvas is drawn in pixels: each colour with its path."""
    pixels: int = PIXELS


def draw(canvas: SvgMap, plan: Plan, colours: Mapping[str, int]) -> SvgPlan:
    """Colour and label a plan's districts. `colours` holds each one's place in the palette."""
    districts = [
        SvgDistrict(
            label,
            PALETTE[colours[label]],
            sorted(unit for unit in units if unit in canvas.points),
            canvas.atlas.instance.largest(units).name,
            seats,
        )
        for label, units, seats in plan.districts
    ]
    return SvgPlan(districts, canvas.labels(plan), _strokes(canvas, plan, colours))


def _strokes(canvas: SvgMap, plan: Plan, colours: Mapping[str, int]) -> list[list[tuple[str, str]]]:
    if not canvas.rasters:
        return []
    index = canvas.units.index
    by_unit = np.full(len(index) + 1, NO_UNIT)
    for label, units, _ in plan.districts:
        by_unit[[index[unit] for unit in units if unit in index]] = colours[label]
    return [
        [(PALETTE[colour], path) for colour, path in raster.strokes(by_unit)]
        for raster in canvas.rasters
    ]
