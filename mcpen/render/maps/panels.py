"""Panel layout: dividing the columns among the whole map, strips of it, and its inset."""

from __future__ import annotations

import math
from itertools import product
from typing import NamedTuple

from mcpen.render.maps.canvas import MIN_BOX_ROWS
from mcpen.render.maps.geometry import Box
from mcpen.render.maps.inset import Inset
from mcpen.render.maps.unit_arrays import UnitArrays
from mcpen.render.maps.view import CELL_HEIGHT, View
from mcpen.support.text import printable

_GAP = 2
_MIN_STRIP_ASPECT = 2.5
"""A map is cut into strips only if it is this many times as tall as it is wide."""
_MIN_STRIP_ZOOM = 1.3
_STRIP_SLACK = (1.0, 1.05, 1.1, 1.15, 1.2)
"""Strips that are a little too wide may shrink, and so leave the ends of the map short."""
_MIN_INSET_COLUMNS = 18
_STRIP_CAPTIONS = {
    2: ("North", "South"),
    3: ("North", "Centre", "South"),
    4: ("Far north", "North", "South", "Far south"),
    5: ("Far north", "North", "Centre", "South", "Far south"),
}


class Panel(NamedTuple):
    """A captioned view, and the column where it starts."""

    column_offset: int
    view: View
    caption: str
    """Printable text, not markup. It may be wider than the view."""
    is_framed: bool = False
    """Whether a frame takes its outermost cells, as it does for an inset."""


def choose_panels(
    unit_arrays: UnitArrays, inset: Inset | None, columns: int, rows: int
) -> list[Panel]:
    """Lay out the main map, and beside it the inset if there is one and it has room."""
    thin = unit_arrays.frame.height > _MIN_STRIP_ASPECT * unit_arrays.frame.width
    inset_columns = max(
        int(columns * (0.32 if thin else 0.5)), min(columns // 2, _MIN_INSET_COLUMNS)
    )
    if inset is None or inset_columns < _MIN_INSET_COLUMNS or rows < 1:
        return _side_by_side(_main_views(unit_arrays, columns, rows, thin), columns)
    views = _main_views(unit_arrays, columns - inset_columns - _GAP, rows, thin)
    spare = columns - sum(view.columns + _GAP for view, _ in views)
    inside = _tight_view(inset.box, spare - 2, rows - 2 if rows >= MIN_BOX_ROWS else rows)
    inset_view = inside.resized(inside.columns + 2, rows)
    *others, last = _side_by_side(
        [*views, (inset_view, f"Around {printable(inset.name)}")], columns
    )
    return [*others, last._replace(is_framed=True)]


def _side_by_side(views: list[tuple[View, str]], columns: int) -> list[Panel]:
    spare = columns - sum(view.columns for view, _ in views)
    gap = min(spare // max(len(views) - 1, 1), 2 * _GAP)
    panels, offset = [], (spare - gap * (len(views) - 1)) // 2
    for view, caption in views:
        panels.append(Panel(offset, view, caption))
        offset += view.columns + gap
    return panels


def _tight_view(box: Box, columns: int, rows: int) -> View:
    view = View.fitting(box, columns, rows)
    return view.resized(min(columns, math.ceil(box.width / view.scale)), rows)


def _main_views(
    unit_arrays: UnitArrays, columns: int, rows: int, thin: bool
) -> list[tuple[View, str]]:
    """Show the whole map in one view, or in strips if it is thin and they show it closer."""
    home = _tight_view(unit_arrays.frame, columns, rows)
    for count, slack in product(reversed(_STRIP_CAPTIONS), _STRIP_SLACK) if thin else ():
        scale = slack * unit_arrays.frame.height / (count * max(rows, 1) * CELL_HEIGHT)
        strips = _strips(unit_arrays, _STRIP_CAPTIONS[count], scale, rows)
        width = sum(view.columns + _GAP for view, _ in strips) - _GAP
        if width <= columns and scale * _MIN_STRIP_ZOOM < home.scale:
            return strips
    regions = {unit_arrays.atlas.instance.by_id[unit_id].region for unit_id in unit_arrays.ids}
    is_part = len(regions) == 1 and len(unit_arrays.atlas.instance.regions) > 1
    return [(home, printable(regions.pop() if is_part else unit_arrays.atlas.instance.name))]


def _strips(
    unit_arrays: UnitArrays, captions: tuple[str, ...], scale: float, rows: int
) -> list[tuple[View, str]]:
    """Cut the map into bands from north to south, each as narrow as its land."""
    frame, height = unit_arrays.frame, scale * rows * CELL_HEIGHT
    top = frame.north + (len(captions) * height - frame.height) / 2
    boxes = unit_arrays.parts[0][frame.meets(unit_arrays.parts[0])]
    strips = []
    for number, caption in enumerate(captions):
        band = frame._replace(south=top - (number + 1) * height, north=top - number * height)
        if (inside := band.meets(boxes)).any():
            box = Box.around(boxes[inside])
            x, y = (box.west + box.east) / 2, (band.south + band.north) / 2
            columns = max(math.ceil(box.width / scale), len(caption))
            strips.append((View(x, y, scale, columns, rows), caption))
    return strips
