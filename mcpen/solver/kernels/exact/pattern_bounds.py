"""Bounds on one node of the search in `patterns`: its forced units, and some of its allowed ones.

A knapsack takes the allowed units in order of cost for each person, and the last of them in part.
If they are in pieces, the cost of joining them is added. Bounds are sums of whole numbers: floats
only order the units and suggest a price for each person, and any such price is valid.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcpen.solver.kernels.arrays import Floats, Ints
from mcpen.solver.kernels.exact.bits import union_over
from mcpen.solver.kernels.jit import inlined, inner
from mcpen.solver.kernels.masks import first_unit

SEATING = np.dtype([(name, "i8") for name in ("fewest", "fair", "most", "above", "below")])
"""The people that a district with some number of seats may have, and the most with no surplus.

The charge on its gap is `above + over × people` beyond `fair`, and else `below - under × people`.
"""
INFINITE = 2**62
"""Above any bound, as long as costs and charges come to 2**52, and prices on people to 2**59."""


class Pricing(NamedTuple):
    """A region, its patterns and the prices. Amounts are in the prices' unit, unless stated."""

    neighbours: Ints
    people: Ints
    patterns: NDArray[np.void]
    unit_costs: Ints
    fraction_bits: int
    """The costs of patterns and units are in ticks, with so many bits after the point."""
    shift: int
    """The prices have so many bits fewer."""
    seatings: NDArray[np.void]
    unit_prices: Ints
    row_prices: Ints
    """The charge for using each row of `unit_costs`."""
    over: int
    """The charge for each person above a district's fair number. `over + under` is not negative."""
    under: int
    max_price: int
    """For a person, either way."""
    tolerance: int
    max_nodes: int
    """For one pattern and seating."""


class Scratch(NamedTuple):
    """Working space, for one pattern at a time."""

    costs: Ints
    ratios: Floats
    residuals: Ints
    """What each unit adds to a node's bound if it is taken; if negative, if it is left out."""
    order: Ints
    stack: NDArray[np.void]


@inner
def relax_node(
    pricing: Pricing, scratch: Scratch, count: int, forced: int, allowed: int, window: np.void
) -> tuple[int, int, int]:
    """Bound a node as a knapsack, and set the residuals.

    Returns the bound, the units taken, and the one among them that is taken in part, if any.
    """
    fewest, fair, most = window["fewest"], window["fair"], window["most"]
    cost, base = _totals(pricing, scratch, forced)
    units, partial, taken, last, following = forced, 0, base, -math.inf, math.inf
    for unit in scratch.order[:count]:
        if (allowed & ~forced) >> unit & 1:
            ratio = scratch.ratios[unit]
            wanted = most if ratio < -pricing.over else fair if ratio < pricing.under else fewest
            wanted = max(fewest, min(wanted, most))
            if ratio == math.inf or (taken >= wanted and pricing.people[unit]):
                following = ratio
                break
            units, taken, last = units | 1 << unit, taken + pricing.people[unit], ratio
            if taken > wanted and pricing.people[unit]:
                partial, following = 1 << unit, ratio
                break
    if base > most or taken < fewest:
        return INFINITE, units, 0
    # Any price for a person gives a valid bound. This one gives the knapsack's.
    wish = float(pricing.under if taken <= fair else -pricing.over)
    wish = min(max(wish, np.ceil(last)), np.floor(following))
    price = int(min(max(wish, -pricing.max_price), pricing.max_price))
    cost += least_charge(pricing, window, price) - price * base
    free = allowed & ~forced
    while free:
        unit = first_unit(free)
        free &= free - 1
        scratch.residuals[unit] = scratch.costs[unit] - price * pricing.people[unit]
        cost += min(0, scratch.residuals[unit])
    return cost, units, partial


@inner
def join_pieces(
    pricing: Pricing, scratch: Scratch, units: int, joined: int, forced: int, allowed: int
) -> tuple[int, int]:
    """Bound what it costs to join a relaxed district's pieces or drop them, by dual ascent.

    A moat grows around each piece. A district that keeps any of the piece has a unit on each of
    the moat's rims, and pays for the rim out of that unit's residual. Also chooses a branch.
    """
    total, branch, branch_paid, paid_up, pieces = 0, 0, -1, units, units & ~joined
    shore = union_over(pricing.neighbours, joined)
    while pieces:
        piece = moat = reach(pricing.neighbours, pieces & -pieces, units)
        pieces &= ~piece
        prize, richest = (INFINITE, 0) if piece & forced else _prize(scratch, piece)
        paid = 0
        while True:
            moat = reach(pricing.neighbours, moat, paid_up & ~joined)
            if moat & shore or paid >= prize:
                break
            rim = union_over(pricing.neighbours, moat) & allowed & ~moat
            step = max(0, scratch.residuals[_lowest(scratch.residuals, rim)])
            step = min(step, prize - paid)
            paid += step
            paid_up |= _pay(scratch, rim, step)
        total += paid
        if paid > branch_paid:
            branch_paid = paid
            branch = 1 << _lowest(scratch.costs, moat & shore) if moat & shore else -richest
    return total, branch


@inlined
def _prize(scratch: Scratch, piece: int) -> tuple[int, int]:
    """Give what a district loses by dropping a piece, and the unit that is worth the most."""
    prize, richest = 0, 1 << _lowest(scratch.residuals, piece)
    while piece:
        prize -= min(0, scratch.residuals[first_unit(piece)])
        piece &= piece - 1
    return prize, richest


@inlined
def _pay(scratch: Scratch, rim: int, step: int) -> int:
    """Take a step off each residual of a rim, and give the units that have none left."""
    paid_up = 0
    while rim:
        scratch.residuals[first_unit(rim)] -= step
        if scratch.residuals[first_unit(rim)] <= 0:
            paid_up |= rim & -rim
        rim &= rim - 1
    return paid_up


@inlined
def _lowest(values: Ints, units: int) -> int:
    lowest = first_unit(units)
    while units:
        if values[first_unit(units)] < values[lowest]:
            lowest = first_unit(units)
        units &= units - 1
    return lowest


@inlined
def too_dear(scratch: Scratch, units: int, slack: int) -> int:
    """Find the units whose residuals alone use up the slack."""
    dear = 0
    while units:
        if scratch.residuals[first_unit(units)] >= slack:
            dear |= units & -units
        units &= units - 1
    return dear


@inlined
def _totals(pricing: Pricing, scratch: Scratch, units: int) -> tuple[int, int]:
    """Sum the costs and the people of some units."""
    cost = people = 0
    while units:
        cost += scratch.costs[first_unit(units)]
        people += pricing.people[first_unit(units)]
        units &= units - 1
    return cost, people


@inlined
def district_cost(pricing: Pricing, pattern: np.void, units: int, window: np.void) -> int:
    """Price a set of units as a district, or give `INFINITE` if its people do not fit."""
    cost, prices, people = pattern["cost"], pricing.row_prices[pattern["row"]], 0
    while units:
        unit = first_unit(units)
        units &= units - 1
        cost += pricing.unit_costs[pattern["row"], unit]
        prices -= pricing.unit_prices[unit]
        people += pricing.people[unit]
    if not window["fewest"] <= people <= window["most"]:
        return INFINITE
    whole = -(-cost >> pricing.fraction_bits) << pricing.fraction_bits
    return int((whole >> pricing.shift) + prices + _charge(pricing, window, people))


@inlined
def least_charge(pricing: Pricing, window: np.void, price: int) -> int:
    """Minimise the charge on a gap, with a price for each person, over a window of people."""
    least, fewest, fair, most = INFINITE, window["fewest"], window["fair"], window["most"]
    for end in (fewest, fair, fair + 1, most):
        people = min(max(end, fewest), most)
        least = min(least, _charge(pricing, window, people) + price * people)
    return least


@inner
def sort_units(pricing: Pricing, scratch: Scratch, units: int) -> int:
    """Sort the units by cost for each person, and count them. Empty ones go first or last."""
    count = 0
    while units:
        unit = first_unit(units)
        units &= units - 1
        cost, people = scratch.costs[unit], pricing.people[unit]
        scratch.ratios[unit] = cost / people if people else -math.inf if cost < 0 else math.inf
        at = count
        while at and scratch.ratios[scratch.order[at - 1]] > scratch.ratios[unit]:
            scratch.order[at] = scratch.order[at - 1]
            at -= 1
        scratch.order[at] = unit
        count += 1
    return count


@inlined
def _charge(pricing: Pricing, window: np.void, people: int) -> int:
    if people > window["fair"]:
        return int(window["above"] + pricing.over * people)
    return int(window["below"] - pricing.under * people)


@inlined
def reach(neighbours: Ints, reached: int, units: int) -> int:
    """Grow a set through `units` as far as it goes."""
    while True:
        grown = reached | (union_over(neighbours, reached) & units)
        if grown == reached:
            return grown
        reached = grown
