"""Measuring many sets of units at once, to the same digit as `model.district_stats`."""

import math

import numpy as np

from mcpen.solver.kernels.arrays import Floats, Ints
from mcpen.solver.kernels.exact.bits import sum_over
from mcpen.solver.kernels.jit import inlined, kernel
from mcpen.solver.kernels.masks import first_unit


@kernel
def sum_sets(table: Ints, masks: Ints, sums: Ints) -> None:
    """Add up a byte table over each set."""
    for at in range(len(masks)):
        sums[at] = sum_over(table, masks[at])


@kernel
def sum_inner_borders(tables: Ints, masks: Ints, sums: Ints) -> None:
    """Add up each set's inner borders from both sides; a unit's table holds its own borders."""
    for at in range(len(masks)):
        total, left = 0, masks[at]
        while left:
            total += sum_over(tables[first_unit(left)], masks[at])
            left &= left - 1
        sums[at] = total


@inlined
def _distance(points: Floats, unit: int, x: float, y: float) -> float:
    dx, dy = points[unit, 0] - x, points[unit, 1] - y
    return math.sqrt(dx * dx + dy * dy)


@inlined
def _box_centre(points: Floats, units: int) -> tuple[float, float]:
    west, east, south, north = math.inf, -math.inf, math.inf, -math.inf
    while units:
        x, y = points[first_unit(units), 0], points[first_unit(units), 1]
        west, east, south, north = min(west, x), max(east, x), min(south, y), max(north, y)
        units &= units - 1
    return (west + east) / 2, (south + north) / 2


@kernel
def measure_d(points: Floats, masks: Ints, millimetres: Ints) -> None:
    """Measure each set's part of D, by a compensated sum."""
    for at in range(len(masks)):
        x, y = _box_centre(points, masks[at])
        total, error, left = 0.0, 0.0, masks[at]
        while left:
            term = _distance(points, first_unit(left), x, y)
            rounded = total + term
            error += (total - (rounded - (rounded - total))) + (term - (rounded - total))
            total, left = rounded, left & (left - 1)
        millimetres[at] = np.rint((total + error) * 1000)


@kernel
def measure_t(points: Floats, masks: Ints, millimetres: Ints) -> None:
    """Measure the distance between each set's two largest units."""
    for at in range(len(masks)):
        largest, others = first_unit(masks[at]), masks[at] & (masks[at] - 1)
        second = first_unit(others) if others else largest
        metres = _distance(points, second, points[largest, 0], points[largest, 1])
        millimetres[at] = np.rint(metres * 1000)


@inlined
def least_g(people: Ints, roots: int, rest: int, districts: int, totals: Floats) -> float:
    """Bound G, given some districts' largest units and the units left for the other districts.

    In order of size, a root adds its people for each smaller one and takes them off for each
    larger. `totals[n]` is the least sum with n roots so far. Negated people bound -G.
    """
    for count in range(districts + 1):
        totals[count] = math.inf if count else 0.0
    roots |= rest & -rest
    left = roots | rest
    while left:
        size, is_root = people[first_unit(left)], roots & left & -left
        for count in range(districts, 0, -1):
            taken = totals[count - 1] + size * (districts + 1 - 2 * count)
            totals[count] = taken if is_root else min(taken, totals[count])
        totals[0] = math.inf if is_root else totals[0]
        left &= left - 1
    return float(totals[districts])


@kernel
def bound_g(people: Ints, districts: int, totals: Floats, masks: Ints, bounds: Floats) -> None:
    """Bound the G of any plan that has each set as a district."""
    region = (1 << (len(people) - 1)) * 2 - 1
    for at in range(len(masks)):
        bounds[at] = least_g(people, masks[at] & -masks[at], region & ~masks[at], districts, totals)
