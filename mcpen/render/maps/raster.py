"""Rasterising: the unit under each dot of a view. A cell is two dots wide and four high."""

from __future__ import annotations

import numpy as np

from mcpen.render.maps.geometry import Floats, Ints, Mask
from mcpen.render.maps.unit_arrays import NO_UNIT, UnitArrays
from mcpen.render.maps.view import View

DOTS_ACROSS, DOTS_DOWN = 2, 4

_MAX_STRETCH = 1.5
"""How far beyond its reach a centroid may go to fill a hole."""
_MAX_DISTANCES = 1_000_000


def rasterise(unit_arrays: UnitArrays, view: View) -> Ints:
    """Find the unit under each dot, in rows from the north."""
    fill = _fill_outlines if unit_arrays.atlas.has_outlines else _fill_nearest
    dots = fill(unit_arrays, view)
    _close_slivers(dots)
    _close_slivers(dots.T)
    _keep_small_units(dots, unit_arrays, view)
    return dots


def _in_dots(points: Floats, view: View) -> tuple[Floats, Floats]:
    """Convert metres to dot coordinates, in which whole numbers are the dots' centres."""
    size = view.scale / DOTS_ACROSS
    return (points[:, 0] - view.box.west) / size - 0.5, (view.box.north - points[:, 1]) / size - 0.5


def _next_dot(places: Floats, limit: int) -> Ints:
    return np.ceil(places).clip(0, limit).astype(np.intp)


def _ranges(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Expand ranges into all their numbers. Gives each number's range, then the number."""
    lengths = stops - starts
    which = np.arange(len(starts)).repeat(lengths)
    return which, np.arange(len(which)) + (stops - lengths.cumsum())[which]


def _fill_outlines(unit_arrays: UnitArrays, view: View) -> Ints:
    """Fill all the outlines at once, by even-odd scan lines."""
    height, width = view.rows * DOTS_DOWN, view.columns * DOTS_ACROSS
    starts, ends, units = unit_arrays.edges
    (x0, y0), (x1, y1) = _in_dots(starts, view), _in_dots(ends, view)
    edge, y = _ranges(_next_dot(np.minimum(y0, y1), height), _next_dot(np.maximum(y0, y1), height))
    x = _next_dot(x0[edge] + (y - y0[edge]) * (x1 - x0)[edge] / (y1 - y0)[edge], width)
    order = np.lexsort((x, y, units[edge]))
    crossings = (y * width + x)[order]
    span, places = _ranges(crossings[::2], crossings[1::2])
    dots = np.full(height * width, NO_UNIT)
    dots[places] = units[edge[order[::2]]][span]
    return dots.reshape(height, width)


def _fill_nearest(unit_arrays: UnitArrays, view: View) -> Ints:
    """Fill Voronoi cells around the centroids, clipped to their reach at the coast."""
    height, width = view.rows * DOTS_DOWN, view.columns * DOTS_ACROSS
    x, y = _in_dots(unit_arrays.points, view)
    boxes, _ = unit_arrays.parts
    reach = (boxes[:, 2] - boxes[:, 0]) / 2 / (view.scale / DOTS_ACROSS)
    unit, column, row = _dots_around(x, y, reach * _MAX_STRETCH, width, height)
    distance = (column - x[unit]) ** 2 + (row - y[unit]) ** 2
    places = row * width + column
    least = np.full(height * width, np.inf)
    np.minimum.at(least, places, distance)
    dots, reached = np.full(height * width, NO_UNIT), np.zeros(height * width, bool)
    nearest = distance == least[places]
    dots[places[nearest]] = unit[nearest]
    reached[places[distance <= reach[unit] ** 2]] = True
    return np.where(_enclosed(reached.reshape(height, width)), dots.reshape(height, width), NO_UNIT)


def _dots_around(
    x: Floats, y: Floats, radius: Floats, width: int, height: int
) -> tuple[Ints, Ints, Ints]:
    """List the unit, column and row of each dot in a square about each centroid."""
    while True:
        left, right = _next_dot(x - radius, width), _next_dot(x + radius, width)
        top, bottom = _next_dot(y - radius, height), _next_dot(y + radius, height)
        if ((right - left) * (bottom - top)).sum() <= max(_MAX_DISTANCES, 16 * width * height):
            break
        # Borders that ignore the geography give every unit a reach across the whole map.
        radius = np.minimum(radius, radius.max() / 1.5)
    unit, row = _ranges(top, bottom)
    line, column = _ranges(left[unit], right[unit])
    return unit[line], column, row[line]


def _enclosed(filled: Mask) -> Mask:
    """Mark the dots that have filled dots to the north, south, east and west."""
    enclosed = np.ones_like(filled)
    for axis in (0, 1):
        enclosed &= np.logical_or.accumulate(filled, axis)
        enclosed &= np.flip(np.logical_or.accumulate(np.flip(filled, axis), axis), axis)
    return enclosed


def _close_slivers(dots: Ints) -> None:
    """Fill gaps of one dot, which simplified outlines leave between units."""
    sliver = (dots[1:-1] == NO_UNIT) & (dots[:-2] != NO_UNIT) & (dots[2:] != NO_UNIT)
    dots[1:-1][sliver] = dots[:-2][sliver]


def _keep_small_units(dots: Ints, unit_arrays: UnitArrays, view: View) -> None:
    """Give a quarter of a cell to each unit that fell between the dots, if another can spare it."""
    quarters = dots[::2]
    counts = np.bincount(quarters.ravel() + 1, minlength=len(unit_arrays.ids) + 1)
    boxes, units = unit_arrays.parts
    hidden = np.flatnonzero(np.bincount(units[view.box.meets(boxes) & (counts[units + 1] == 0)]))
    if len(hidden) > view.columns * view.rows / 4:
        return
    for unit, x, y in zip(hidden, *_in_dots(unit_arrays.points[hidden], view), strict=True):
        column, row = round(x), round(y) // 2
        if view.holds(column // DOTS_ACROSS, row // 2) and counts[quarters[row, column] + 1] > 1:
            counts[quarters[row, column] + 1] -= 1
            counts[unit + 1] += 1
            dots[2 * row : 2 * row + 2, column] = unit
