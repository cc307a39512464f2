"""A plan on a canvas: its districts' colours, and where their labels go."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

from mcpen.model.plan import Plan
from mcpen.render.maps.colours import PALETTE
from mcpen.render.report.svg_map import Point, SvgMap, SvgView

_LABEL_ROOM = 0.065
"""The least distance between labels, as a share of the view's side."""


class Patch(NamedTuple):
    label: str
    colour: str
    units: list[str]
    largest_unit: str
    seats: int


class Label(NamedTuple):
    text: str
    point: Point


class SvgPlan(NamedTuple):
    patches: list[Patch]
    labels: list[list[Label]]
    """For each view of the canvas."""


def draw(canvas: SvgMap, plan: Plan, colours: Mapping[str, int]) -> SvgPlan:
    instance = canvas.atlas.instance
    patches = [
        Patch(
            label,
            PALETTE[colours[label]],
            sorted(units & canvas.points.keys()),
            instance.largest_first(units)[0].name,
            seats,
        )
        for label, units, seats in plan.districts
    ]
    ranked = [
        (rank, patch.label, [canvas.points[unit_id] for unit_id in piece])
        for patch in patches
        for rank, piece in enumerate(instance.pieces(patch.units))
    ]
    # Every district's main piece gets its label before any district's second piece does.
    pieces = [(label, points) for _, label, points in sorted(ranked, key=lambda piece: piece[0])]
    closer = [*canvas.views[1:], None]
    labels = [_labels(pieces, *views) for views in zip(canvas.views, closer, strict=True)]
    return SvgPlan(patches, labels)


def _labels(
    pieces: Sequence[tuple[str, Sequence[Point]]], view: SvgView, closer: SvgView | None
) -> list[Label]:
    """A label for each piece that has room, outside the part that a closer view shows."""
    room = _LABEL_ROOM * view.side
    inner = SvgView(
        round(view.left + room / 2), round(view.top + room / 2), round(view.side - room)
    )
    labels: list[Label] = []
    for text, points in pieces:
        free = [
            point
            for point in points
            if inner.holds(point)
            and not (closer and closer.holds(point))
            and all(math.dist(point, label.point) >= room for label in labels)
        ]
        if free:
            labels.append(Label(text, _most_central(free)))
    return labels


def _most_central(points: Sequence[Point]) -> Point:
    centre = fmean(x for x, _ in points), fmean(y for _, y in points)
    return min(points, key=lambda point: math.dist(point, centre))
