"""A plan on a canvas: its districts' colours and labels."""

from collections.abc import Mapping
from typing import NamedTuple

from mcpen.model.plan import Plan
from mcpen.render.maps.colours import PALETTE
from mcpen.render.report.svg_map import SvgLabel, SvgMap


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


def draw(canvas: SvgMap, plan: Plan, colours: Mapping[str, int]) -> SvgPlan:
    """Colour and label a plan's districts. `colours` holds each one's place in the palette."""
    districts = [
        SvgDistrict(
            label,
            PALETTE[colours[label]],
            sorted(units & canvas.points.keys()),
            canvas.atlas.instance.largest(units).name,
            seats,
        )
        for label, units, seats in plan.districts
    ]
    return SvgPlan(districts, canvas.labels(plan))
