"""Sharing out the columns among the whole map, strips of it, and its crowded part."""

from __future__ import annotations

import math
from itertools import product
from typing import NamedTuple

from mcpen.render.maps.geometry import Box
from mcpen.render.maps.inset import Crowd
from mcpen.render.maps.unit_arrays import Land
from mcpen.render.maps.view import CELL_HEIGHT, View
from mcpen.support.text import printable

_GAP = 2
_THIN = 2.5
"""A map is cut into strips only if it is this many times as tall as it is wide."""
_STRIP_GAIN = 1.3
_STRIP_SLACK = (1.0, 1.05, 1.1, 1.15, 1.2)
"""Strips that are a little too wide may shrink, and so leave the ends of the map short."""
_NARROWEST_CROWD = 18
_STRIP_CAPTIONS = {
    2: ("North", "South"),
    3: ("North", "Centre", "South"),
    4: ("Far north", "North", "South", "Far south"),
    5: ("Far north", "North", "Centre", "South", "Far south"),
}


class Panel(NamedTuple):
    column_offset: int
    view: View
    caption: str
    """Printable, but not markup. It may be wider than the view."""


def choose_panels(land: Land, crowd: Crowd | None, columns: int, rows: int) -> list[Panel]:
    thin = land.frame.height > _THIN * land.frame.width
    share = int(columns * (0.32 if thin else 0.5))
    if crowd is None or share < _NARROWEST_CROWD or rows < 1:
        return _side_by_side(_whole(land, columns, rows, thin), columns)
    views = _whole(land, columns - share - _GAP, rows, thin)
    spare = columns - sum(view.columns + _GAP for view, _ in views)
    close = _snug(crowd.box, spare, rows)
    return _side_by_side([*views, (close, f"Around {printable(crowd.name)}")], columns)


def _side_by_side(views: list[tuple[View, str]], columns: int) -> list[Panel]:
    spare = columns - sum(view.columns for view, _ in views)
    gap = min(spare // max(len(views) - 1, 1), 2 * _GAP)
    panels, offset = [], (spare - gap * (len(views) - 1)) // 2
    for view, caption in views:
        panels.append(Panel(offset, view, caption))
        offset += view.columns + gap
    return panels


def _snug(box: Box, columns: int, rows: int) -> View:
    view = View.fitting(box, columns, rows)
    return view.resized(min(columns, math.ceil(box.width / view.scale)), rows)


def _whole(land: Land, columns: int, rows: int, thin: bool) -> list[tuple[View, str]]:
    home = _snug(land.frame, columns, rows)
    for count, slack in product(reversed(_STRIP_CAPTIONS), _STRIP_SLACK) if thin else ():
        scale = slack * land.frame.height / (count * max(rows, 1) * CELL_HEIGHT)
        strips = _strips(land, _STRIP_CAPTIONS[count], scale, rows)
        width = sum(view.columns + _GAP for view, _ in strips) - _GAP
        if width <= columns and scale * _STRIP_GAIN < home.scale:
            return strips
    regions = {land.atlas.instance.by_id[unit_id].region for unit_id in land.ids}
    is_part = len(regions) == 1 and len(land.atlas.instance.regions) > 1
    return [(home, printable(regions.pop() if is_part else land.atlas.instance.name))]


def _strips(
    land: Land, captions: tuple[str, ...], scale: float, rows: int
) -> list[tuple[View, str]]:
    """Bands from north to south, each as narrow as its land."""
    frame, height = land.frame, scale * rows * CELL_HEIGHT
    top = frame.north + (len(captions) * height - frame.height) / 2
    boxes = land.parts[0][frame.meets(land.parts[0])]
    strips = []
    for number, caption in enumerate(captions):
        band = frame._replace(south=top - (number + 1) * height, north=top - number * height)
        if (inside := band.meets(boxes)).any():
            box = Box.around(boxes[inside])
            x, y = (box.west + box.east) / 2, (band.south + band.north) / 2
            columns = max(math.ceil(box.width / scale), len(caption))
            strips.append((View(x, y, scale, columns, rows), caption))
    return strips
