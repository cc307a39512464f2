"""The cheapest districts at given prices, by branch and bound, where they cannot all be listed.

A *pattern* is a family of districts whose cost adds up over their units: those with one bounding
box, say. A node of the search has units that are forced in and units that are allowed.
"""

import numpy as np
from numpy.typing import NDArray

from mcpen.solver.kernels.arrays import Ints
from mcpen.solver.kernels.exact.pattern_bounds import (
    INFINITE,
    Pricing,
    Scratch,
    district_cost,
    join_pieces,
    least_charge,
    reach,
    relax_node,
    sort_units,
    too_dear,
)
from mcpen.solver.kernels.jit import inlined, inner, kernel
from mcpen.solver.kernels.masks import first_unit

NODE = np.dtype([("forced", "i8"), ("allowed", "i8"), ("bound", "i8")])
CHEAPEST = np.dtype([(name, "i8") for name in ("cost", "floor", "units", "pattern", "seating")])
"""An anchor's cheapest district so far, and the lowest bound of the nodes that were left open."""

_STEPS_PER_PATTERN, _STEPS_PER_SORT, _STEPS_PER_NODE, _STEPS_PER_JOINING = 25, 250, 120, 400


@kernel
def keep_connected(neighbours: Ints, patterns: NDArray[np.void]) -> None:
    """Allow each pattern only the units that its anchor can reach."""
    for pattern in patterns:
        pattern["allowed"] = reach(neighbours, 1 << pattern["anchor"], pattern["allowed"])


@kernel
def price_patterns(
    pricing: Pricing, scratch: Scratch, cheapest: NDArray[np.void], max_steps: int
) -> int:
    """Find each anchor's cheapest district below its `cost`. Returns the steps taken.

    No district of an anchor costs less than the lower of its `cost` and `floor`. Once `max_steps`
    are spent, each pattern gets one node.
    """
    charge, steps = INFINITE, 0
    for seating in pricing.seatings:
        charge = min(charge, least_charge(pricing, seating, 0))
    for at in range(len(pricing.patterns)):
        pattern = pricing.patterns[at]
        bound = _fixed_cost(pricing, pattern) + charge
        units, best = pattern["allowed"], cheapest[pattern["anchor"]]
        while units:
            unit = first_unit(units)
            units &= units - 1
            cost = pricing.unit_costs[pattern["row"], unit] >> pricing.shift
            cost -= pricing.unit_prices[unit]
            scratch.costs[unit] = cost
            bound += cost if pattern["forced"] >> unit & 1 else min(cost, 0)
        steps += _STEPS_PER_PATTERN
        if bound < best["cost"]:
            count = sort_units(pricing, scratch, pattern["allowed"] & ~pattern["forced"])
            nodes = pricing.max_nodes if steps < max_steps else 1
            steps += _STEPS_PER_SORT + _search(pricing, scratch, best, at, count, nodes)
    return steps


@inner
def _search(
    pricing: Pricing, scratch: Scratch, best: np.void, at: int, count: int, max_nodes: int
) -> int:
    """Search a pattern's districts depth first, for each seating. Returns the steps taken."""
    pattern, stack, steps = pricing.patterns[at], scratch.stack, 0
    fixed, anchor = _fixed_cost(pricing, pattern), 1 << pattern["anchor"]
    for seating in range(len(pricing.seatings)):
        window, nodes = pricing.seatings[seating], 0
        depth = _push(stack, 0, pattern["forced"], pattern["allowed"], -INFINITE)
        while depth:
            depth -= 1
            forced, allowed = stack[depth]["forced"], stack[depth]["allowed"]
            bound = stack[depth]["bound"]
            if nodes >= max_nodes or bound >= best["cost"] - pricing.tolerance:
                best["floor"] = min(best["floor"], bound)
                continue
            nodes += 1
            steps += _STEPS_PER_NODE
            relaxed, units, branch = relax_node(pricing, scratch, count, forced, allowed, window)
            if relaxed == INFINITE:
                continue
            relaxed += fixed
            if relaxed < best["cost"] - pricing.tolerance:
                joined = reach(pricing.neighbours, anchor, units)
                if joined != units:
                    steps += _STEPS_PER_JOINING
                    joining, branch = join_pieces(pricing, scratch, units, joined, forced, allowed)
                    relaxed += joining
                cost = district_cost(pricing, pattern, joined, window)
                if cost < best["cost"] and not forced & ~joined:
                    best["cost"], best["units"] = cost, joined
                    best["pattern"], best["seating"] = at, seating
            bound = max(bound, relaxed)
            if bound >= best["cost"] - pricing.tolerance:
                best["floor"] = min(best["floor"], bound)
            elif allowed != forced:
                if not branch:  # A district may cost up to a tick more than its bound.
                    branch = 1 << first_unit(allowed & ~forced)
                allowed &= ~too_dear(scratch, allowed & ~units, best["cost"] - relaxed)
                depth = _branch(pricing, stack, depth, anchor, forced, allowed, branch, bound)
    return steps


@inlined
def _fixed_cost(pricing: Pricing, pattern: np.void) -> int:
    return int((pattern["cost"] >> pricing.shift) + pricing.row_prices[pattern["row"]])


@inlined
def _branch(
    pricing: Pricing,
    stack: NDArray[np.void],
    depth: int,
    anchor: int,
    forced: int,
    allowed: int,
    branch: int,
    bound: int,
) -> int:
    """Push a node's children. `branch` is a unit's bit, negated if leaving it out comes first."""
    unit = abs(branch)
    for included in (branch < 0, branch > 0):
        needed = forced | unit if included else forced
        reached = reach(pricing.neighbours, anchor, allowed if included else allowed & ~unit)
        if not needed & ~reached:
            depth = _push(stack, depth, needed, reached, bound)
    return depth


@inlined
def _push(stack: NDArray[np.void], depth: int, forced: int, allowed: int, bound: int) -> int:
    node = stack[depth]
    node["forced"], node["allowed"], node["bound"] = forced, allowed, bound
    return depth + 1
