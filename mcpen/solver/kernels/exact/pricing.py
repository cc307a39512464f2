"""Reduced costs of listed columns, in whole numbers."""

from typing import NamedTuple

from mcpen.solver.kernels.arrays import Floats, Ints
from mcpen.solver.kernels.exact.bits import sum_over
from mcpen.solver.kernels.jit import kernel


class ColumnArrays(NamedTuple):
    """Possible districts, one a row."""

    masks: Ints
    seats: Ints
    matches: Ints
    """A bit for the baseline district that it is matched with, or 0. No two may share one."""
    costs: Floats
    """One column for each objective. Those that add up are whole numbers."""


class Prices(NamedTuple):
    """Dual values, scaled and rounded to whole numbers."""

    units: Ints
    """A byte table, as is the next."""
    matches: Ints
    seat: int
    objectives: Ints
    """What a tick of each objective costs; never negative, and 0 unless it adds up."""


@kernel
def price_columns(columns: ColumnArrays, prices: Prices, reduced: Ints) -> None:
    """Fill in each column's cost less the prices of what it covers."""
    for at in range(len(reduced)):
        cost = -sum_over(prices.units, columns.masks[at]) - prices.seat * columns.seats[at]
        if columns.matches[at]:
            cost += sum_over(prices.matches, columns.matches[at])
        for objective in range(len(prices.objectives)):
            cost += prices.objectives[objective] * int(columns.costs[at, objective])
        reduced[at] = cost
