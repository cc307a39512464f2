"""Column generation, to raise the Lagrangian bound. No bound rests on the program's accuracy."""

import math
from typing import NamedTuple

import numpy as np

from mcpen.solver.exact.relaxations.lagrangian import LagrangianDual
from mcpen.solver.exact.relaxations.patterns import COLUMN, Records
from mcpen.solver.exact.relaxations.region_map import Floats
from mcpen.solver.exact.work import Allowance
from mcpen.support.highs import new_highs

_DEAR = 1e4
_STEPS_PER_SOLVE, _STEPS_PER_CELL = 300_000, 12
_MAX_COLUMNS, _KEPT_COLUMNS = 600, 150
_FIRST_NODES, _MAX_NODES = 10, 100_000
_WIDER, _NARROWER = 1.5, 0.9
_FULL_BOX = 0.25
"""Prices that gain nothing within so wide a box are taken for the best."""
_PROOF_SHARE = 0.2
"""Of the work, for a last and deepest search at the best prices."""


class Ascent(NamedTuple):
    """Where column generation ended."""

    bound: float
    prices: Floats
    columns: Records
    """The program's best, with their weights in its solution."""
    converged: bool = False
    """False if the work ran out first."""


def ascend(
    dual: LagrangianDual, start: Ascent, box: float, enough: float, work: Allowance
) -> Ascent:
    """Raise a bound until it passes `enough`, moving prices within a box around the best so far.

    `box` is the first half width, as a share of a typical price.
    """
    master, centre, nodes = _BoxedMaster(dual), start.prices, _FIRST_NODES
    reserve, columns = _PROOF_SHARE * work.left, start.columns
    master.add(columns)
    best = latest = dual.price(centre, math.inf, nodes, work)
    bound = max(start.bound, best.bound)
    while work.left > reserve and bound <= enough:
        master.add(latest.columns)
        widths = box * dual.typical_prices
        if not (solution := master.solve(centre - widths, centre + widths, work)):
            # With no columns to branch on, the node is left at this bound.
            return Ascent(bound, centre, columns[:0], converged=True)
        value, duals, columns = solution
        prices, limits = duals[: len(centre)], duals[len(centre) : -1] + duals[-1]
        latest = dual.price(prices, limits * dual.scale, nodes, work)
        bound = max(bound, latest.bound)
        is_boxed_in = bool((np.abs(prices - centre) >= widths * (1 - 1e-6)).any())
        promised, gained = value - best.estimate, latest.estimate - best.estimate
        if promised <= dual.tolerance and box < _FULL_BOX and is_boxed_in:
            box *= 3
        elif promised <= dual.tolerance:
            if bound >= best.estimate - dual.tolerance or nodes >= _MAX_NODES:
                return Ascent(bound, centre, columns, converged=True)
            # The searches were too shallow to prove what they suggest.
            nodes *= 5
            best = latest = dual.price(centre, best.costs, nodes, work)
            bound = max(bound, best.bound)
        elif gained > 0:
            best, centre = latest, prices
            box *= _WIDER if gained > promised / 2 else 1
        else:
            box *= _NARROWER
    if bound <= enough and work.left:
        bound = max(bound, dual.price(centre, best.costs, _MAX_NODES, work).bound)
    return Ascent(bound, centre, columns)


class _BoxedMaster:
    """A restricted master problem. Each row has slack both ways, whose costs box its dual in."""

    def __init__(self, dual: LagrangianDual) -> None:
        self._dual, self._rows, self._columns = dual, len(dual.totals), np.empty(0, COLUMN)
        self._highs = new_highs()
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_strategy", 4)  # Primal: the basis stays feasible.
        lower, none = np.where(dual.at_most, -math.inf, dual.totals), np.empty(0, np.int32)
        self._highs.addRows(self._rows, lower, dual.totals, 0, none, none, np.empty(0))
        for sign in (1, -1):
            self._add(np.full(self._rows, _DEAR), sign * np.eye(self._rows))

    def add(self, columns: Records) -> None:
        self._columns = np.concatenate([self._columns, columns])
        self._add(columns["cost"] / self._dual.scale, self._dual.coefficients(columns))

    def _add(self, costs: Floats, entries: Floats) -> None:
        column, row = (index.astype(np.int32) for index in entries.nonzero())
        firsts = np.searchsorted(column, np.arange(len(costs))).astype(np.int32)
        bounds = np.zeros(len(costs)), np.full(len(costs), math.inf)
        self._highs.addCols(len(costs), costs, *bounds, len(row), firsts, row, entries[column, row])

    def solve(
        self, low: Floats, high: Floats, work: Allowance
    ) -> tuple[float, Floats, Records] | None:
        """Solve with prices in a box. Returns the value, duals and best columns, or None."""
        highs, boxed, slacks = self._highs, np.arange(len(low), dtype=np.int32), 2 * self._rows
        highs.changeColsCost(2 * len(low), np.r_[boxed, boxed + self._rows], np.r_[high, -low])
        highs.run()
        solution, info = highs.getSolution(), highs.getInfo()
        cells = (slacks + len(self._columns)) * max(0, info.simplex_iteration_count)
        work.spend(_STEPS_PER_SOLVE + _STEPS_PER_CELL * cells)
        duals = np.array(solution.row_dual)
        if not solution.dual_valid or not np.isfinite(duals).all():
            return None
        value = info.objective_function_value * self._dual.scale
        self._columns["weight"] = solution.col_value[slacks:]
        ranked = np.argsort(solution.col_dual[slacks:] - self._columns["weight"], kind="stable")
        best = self._columns[ranked[:_KEPT_COLUMNS]]
        if len(ranked) > _MAX_COLUMNS:
            dear = np.sort(ranked[_MAX_COLUMNS // 2 :])
            highs.deleteCols(len(dear), (dear + slacks).astype(np.int32))
            self._columns = np.delete(self._columns, dear)
        return value, duals, best
