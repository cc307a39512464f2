"""Each district's largest units and its parts of D and T: the twin of `model.district_stats`."""

import math

import numpy as np

from mcpen.solver.kernels.arrays import KNOWN_SHAPE_BITS, D, G, Problem, State, T
from mcpen.solver.kernels.jit import inlined, inner
from mcpen.solver.kernels.masks import has_masks, hash_slot

_FEW_UNITS = 16
"""Up to so many, measuring a district afresh is as quick as patching its shape."""


@inlined
def _needs_shapes(problem: Problem) -> bool:
    """Check whether D, G or T is wanted, or the largest units must break ties for seats."""
    wanted = problem.criteria[D]["wanted"] | problem.criteria[G]["wanted"]
    return bool(wanted | problem.criteria[T]["wanted"] | (problem.min_seats < problem.max_seats))


@inlined
def _length(dx: float, dy: float) -> float:
    return math.sqrt(dx * dx + dy * dy)


@inlined
def _compensated_add(total: float, compensation: float, term: float) -> tuple[float, float]:
    """Add a term and carry the rounding error, so that the order of terms plays no part."""
    rounded = total + term
    added = rounded - total
    return rounded, compensation + ((total - (rounded - added)) + (term - added))


@inner
def _measure_shape(problem: Problem, state: State, index: int) -> None:
    """Measure a district's shape afresh, in time that grows with its size."""
    shape, size = state.shapes[index], state.districts[index]["size"]
    first = second = len(problem.units)
    west, east, south, north = math.inf, -math.inf, math.inf, -math.inf
    unit = state.districts[index]["head"]
    for at in range(size):
        x, y = problem.units[unit]["x"], problem.units[unit]["y"]
        west, east, south, north = min(west, x), max(east, x), min(south, y), max(north, y)
        first, second = min(first, unit), min(second, max(first, unit))
        state.queue[at], unit = unit, state.membership[unit]["next"]
    shape["west"], shape["east"], shape["south"], shape["north"] = west, east, south, north
    shape["largest"], shape["second"] = first, second
    a, b = problem.units[first], problem.units[second if size > 1 else first]
    shape["separation"] = np.rint(_length(a["x"] - b["x"], a["y"] - b["y"]) * 1000)
    if problem.criteria[D]["wanted"]:
        x, y, total, compensation = (west + east) / 2, (south + north) / 2, 0.0, 0.0
        for at in range(size):
            member = problem.units[state.queue[at]]
            distance = _length(member["x"] - x, member["y"] - y)
            total, compensation = _compensated_add(total, compensation, distance)
        shape["distance_sum"], shape["compensation"] = total, compensation
        shape["dispersion"] = np.rint((total + compensation) * 1000)


@inlined
def _patch_shape(problem: Problem, state: State, index: int) -> bool:
    """Apply the logged moves. Returns False if one may change the box or the two largest units."""
    shape = state.shapes[index]
    x, y = (shape["west"] + shape["east"]) / 2, (shape["south"] + shape["north"]) / 2
    for at in range(state.counters[0]["moves"]):
        entry = state.undo_log[at]
        member = problem.units[entry["unit"]]
        inside = (
            shape["west"] < member["x"] < shape["east"]
            and shape["south"] < member["y"] < shape["north"]
        )
        if not inside or entry["unit"] <= shape["second"]:
            return False
        distance = _length(member["x"] - x, member["y"] - y)
        term = -distance if entry["source"] == index else distance
        shape["distance_sum"], shape["compensation"] = _compensated_add(
            shape["distance_sum"], shape["compensation"], term
        )
    shape["dispersion"] = np.rint((shape["distance_sum"] + shape["compensation"]) * 1000)
    return True


@inlined
def update_shape(problem: Problem, state: State, index: int, patch: bool) -> None:
    """Bring a district's shape up to date.

    With `patch`, the shape is from before the logged moves, each to or from this district.
    """
    if not _needs_shapes(problem):
        return
    mask = state.districts[index]["mask"]
    slot = hash_slot(mask, KNOWN_SHAPE_BITS)
    if has_masks(state) and state.known_shapes[slot]["mask"] == mask:
        state.shapes[index] = state.known_shapes[slot]
        return
    large = state.districts[index]["size"] > _FEW_UNITS
    if not (patch and large and _patch_shape(problem, state, index)):
        _measure_shape(problem, state, index)
    if has_masks(state):
        state.shapes[index]["mask"] = mask
        state.known_shapes[slot] = state.shapes[index]


@inlined
def save_shapes(state: State, one: int, other: int) -> None:
    """Set aside the shapes of two districts. Only one such pair is kept."""
    spare = len(state.districts)
    state.shapes[spare], state.shapes[spare + 1] = state.shapes[one], state.shapes[other]


@inlined
def restore_shapes(state: State, one: int, other: int) -> None:
    """Put back the shapes that `save_shapes` set aside."""
    spare = len(state.districts)
    state.shapes[one], state.shapes[other] = state.shapes[spare], state.shapes[spare + 1]
