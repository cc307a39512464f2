"""Finding the unit under each dot of a view. A cell is two square dots wide, and four high."""

from __future__ import annotations

import numpy as np

from mcpen.render.maps.geometry import Floats, Ints, Mask
from mcpen.render.maps.unit_arrays import SEA, Land
from mcpen.render.maps.view import View

ACROSS, DOWN = 2, 4

_STRETCH = 1.5
"""How far beyond its reach a centroid may go to fill a hole."""
_MAX_TRIALS = 1_000_000


def rasterise(land: Land, view: View) -> Ints:
    """Rows of units, from the north."""
    fill = _fill_outlines if land.atlas.has_outlines else _fill_nearest
    dots = fill(land, view)
    _close_slivers(dots)
    _close_slivers(dots.T)
    _keep_small_units(dots, land, view)
    return dots


def _in_dots(points: Floats, view: View) -> tuple[Floats, Floats]:
    """Whole numbers fall on the middles of dots."""
    size = view.scale / ACROSS
    return (points[:, 0] - view.box.west) / size - 0.5, (view.box.north - points[:, 1]) / size - 0.5


def _next_dot(places: Floats, limit: int) -> Ints:
    return np.ceil(places).clip(0, limit).astype(np.intp)


def _ranges(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """All the numbers in these ranges, after the range that each is from."""
    lengths = stops - starts
    which = np.arange(len(starts)).repeat(lengths)
    return which, np.arange(len(which)) + (stops - lengths.cumsum())[which]


def _fill_outlines(land: Land, view: View) -> Ints:
    """Even-odd scan lines, for all units at once."""
    height, width = view.rows * DOWN, view.columns * ACROSS
    starts, ends, units = land.edges
    (x0, y0), (x1, y1) = _in_dots(starts, view), _in_dots(ends, view)
    edge, y = _ranges(_next_dot(np.minimum(y0, y1), height), _next_dot(np.maximum(y0, y1), height))
    x = _next_dot(x0[edge] + (y - y0[edge]) * (x1 - x0)[edge] / (y1 - y0)[edge], width)
    order = np.lexsort((x, y, units[edge]))
    crossings = (y * width + x)[order]
    span, places = _ranges(crossings[::2], crossings[1::2])
    dots = np.full(height * width, SEA)
    dots[places] = units[edge[order[::2]]][span]
    return dots.reshape(height, width)


def _fill_nearest(land: Land, view: View) -> Ints:
    """Each dot goes to the nearest centroid, if it is within reach of one or lies inland."""
    height, width = view.rows * DOWN, view.columns * ACROSS
    x, y = _in_dots(land.points, view)
    boxes, _ = land.parts
    reach = (boxes[:, 2] - boxes[:, 0]) / 2 / (view.scale / ACROSS)
    unit, column, row = _dots_around(x, y, reach * _STRETCH, width, height)
    distance = (column - x[unit]) ** 2 + (row - y[unit]) ** 2
    places = row * width + column
    least = np.full(height * width, np.inf)
    np.minimum.at(least, places, distance)
    dots, reached = np.full(height * width, SEA), np.zeros(height * width, bool)
    nearest = distance == least[places]
    dots[places[nearest]] = unit[nearest]
    reached[places[distance <= reach[unit] ** 2]] = True
    return np.where(_enclosed(reached.reshape(height, width)), dots.reshape(height, width), SEA)


def _dots_around(
    x: Floats, y: Floats, radius: Floats, width: int, height: int
) -> tuple[Ints, Ints, Ints]:
    """The unit, column and row of each dot in a square about each centroid."""
    while True:
        left, right = _next_dot(x - radius, width), _next_dot(x + radius, width)
        top, bottom = _next_dot(y - radius, height), _next_dot(y + radius, height)
        if ((right - left) * (bottom - top)).sum() <= max(_MAX_TRIALS, 16 * width * height):
            break
        # Borders that ignore the geography give every unit a reach across the whole map.
        radius = np.minimum(radius, radius.max() / 1.5)
    unit, row = _ranges(top, bottom)
    line, column = _ranges(left[unit], right[unit])
    return unit[line], column, row[line]


def _enclosed(land: Mask) -> Mask:
    """The dots with land to the north, south, east and west."""
    enclosed = np.ones_like(land)
    for axis in (0, 1):
        enclosed &= np.logical_or.accumulate(land, axis)
        enclosed &= np.flip(np.logical_or.accumulate(np.flip(land, axis), axis), axis)
    return enclosed


def _close_slivers(dots: Ints) -> None:
    """Simplified outlines do not quite meet."""
    sliver = (dots[1:-1] == SEA) & (dots[:-2] != SEA) & (dots[2:] != SEA)
    dots[1:-1][sliver] = dots[:-2][sliver]


def _keep_small_units(dots: Ints, land: Land, view: View) -> None:
    """Give a quarter of a cell to each unit that fell between the dots, if another can spare it."""
    quarters = dots[::2]
    counts = np.bincount(quarters.ravel() + 1, minlength=len(land.ids) + 1)
    boxes, units = land.parts
    lost = np.flatnonzero(np.bincount(units[view.box.meets(boxes) & (counts[units + 1] == 0)]))
    if len(lost) > view.columns * view.rows / 4:
        return
    for unit, x, y in zip(lost, *_in_dots(land.points[lost], view), strict=True):
        column, row = round(x), round(y) // 2
        if view.holds(column // ACROSS, row // 2) and counts[quarters[row, column] + 1] > 1:
            counts[quarters[row, column] + 1] -= 1
            counts[unit + 1] += 1
            dots[2 * row : 2 * row + 2, column] = unit
