"""The linear relaxation of set partitioning, by column generation, and the bound that it proves.

HiGHS only suggests prices. Any prices give a valid bound, so they are rounded and the bound is
worked out in whole numbers.
"""

import math
from typing import NamedTuple

import numpy as np

from mcpen.model.subproblem import Objective
from mcpen.solver.exact.columns import DistrictColumns
from mcpen.solver.exact.costs import fold_of
from mcpen.solver.exact.work import Allowance
from mcpen.solver.kernels.arrays import Floats, Ints
from mcpen.solver.kernels.exact.bits import byte_table
from mcpen.solver.kernels.exact.cover import SUM
from mcpen.solver.kernels.exact.pricing import Prices, price_columns
from mcpen.support.highs import new_highs

_SCALE = 2**46
"""The whole number that stands for a price of 1, where the dearest column costs 1."""
_MAX_PRICE = 100
"""For leaving a row unmet. With `_SCALE`, it keeps every sum of prices within 64 bits."""
_MAX_ROUNDS, _COLUMNS_PER_ROUND, _TOLERANCE = 200, 150, 1e-4
_STEPS_PER_PRICE, _STEPS_PER_ROUND = 4, 4_000_000


class Duals(NamedTuple):
    """Prices under which no column has a negative reduced cost.

    For every cover, the sum of its reduced costs is at most its objectives at their prices, less
    `constant`.
    """

    prices: list[int]
    """For a tick of each objective."""
    constant: int
    reduced: Ints

    @classmethod
    def none(cls, columns: DistrictColumns) -> "Duals":
        return cls([0] * len(columns.objectives), 0, np.zeros(len(columns), np.int64))

    def budget(self, ceilings: list[float]) -> int:
        """Give the most that the reduced costs of a cover within these ceilings add up to."""
        priced = zip(self.prices, ceilings, strict=True)
        return sum(price * math.floor(most) for price, most in priced if price) - self.constant

    def ceiling_for(self, ceilings: list[float], goal: int, budget: int) -> int:
        """Give the lowest ceiling on a goal that leaves this budget. For 0 it is a lower bound."""
        rest = self.budget([0 if at == goal else most for at, most in enumerate(ceilings)])
        return -((rest - budget) // self.prices[goal])


def best_duals(columns: DistrictColumns, goal: Objective | None, work: Allowance) -> Duals:
    """Generate columns until none is worth adding, and return the duals with the best bound.

    Every objective that adds up and has a ceiling is priced, and so is `goal`, which must add up.
    """
    master, best, best_bound = _Master(columns, goal), Duals.none(columns), -math.inf
    for _ in range(_MAX_ROUNDS):
        prices, value = master.solve()
        duals = _priced(columns, prices, master.fixed_part(prices))
        work.spend(_STEPS_PER_ROUND + _STEPS_PER_PRICE * len(columns))
        if (bound := -duals.budget(master.limits) / _SCALE) > best_bound:
            best, best_bound = duals, bound
        if value - best_bound <= _TOLERANCE or not work.left or not master.add(duals.reduced):
            break
    return best


def _priced(columns: DistrictColumns, prices: Prices, fixed_part: int) -> Duals:
    """Price every column, and charge each district so that the cheapest comes to 0."""
    reduced = np.empty(len(columns), np.int64)
    price_columns(columns.arrays, prices, reduced)
    reduced -= (least := int(reduced.min()))
    constant = fixed_part + least * columns.subproblem.quota.districts
    return Duals(prices.objectives.tolist(), constant, reduced)


class _Master:
    """The restricted master problem. Rows: units, matches, districts, seats, then ceilings."""

    def __init__(self, columns: DistrictColumns, goal: Objective | None) -> None:
        self._columns, self._added = columns, set[int]()
        self._goal = columns.objectives.index(goal) if goal else None
        self._units = len(columns.subproblem.units)
        self._matches = int(columns.arrays.matches.max()).bit_length()
        self._spans = [max(1.0, np.abs(columns.costs(o)).max()) for o in columns.objectives]
        self.limits = [0 if at == self._goal else top for at, top in enumerate(columns.ceilings)]
        districts = columns.subproblem.quota.districts
        self._limited = [
            at
            for at, objective in enumerate(columns.objectives)
            if at != self._goal and fold_of(objective) == SUM
            if abs(self.limits[at]) <= districts * self._spans[at]
        ]
        self._seat_span = max(1, int(columns.arrays.seats.max()))
        self._highs, self._row_count = new_highs(), 0
        for total in [1.0] * self._units:
            self._add_row(total, total)
        for _ in range(self._matches):
            self._add_row(-math.inf, 1)
        for total in (districts, columns.seats / self._seat_span):
            self._add_row(total, total)
        for at in self._limited:
            self._add_row(-math.inf, self.limits[at] / self._spans[at])

    def _add_row(self, lower: float, upper: float) -> None:
        """Add a row, with slack both ways that is dear but keeps the program feasible."""
        self._highs.addRow(lower, upper, 0, np.empty(0, np.int32), np.empty(0))
        for sign in (1.0, -1.0):
            row = np.array([self._row_count], np.int32)
            self._highs.addCol(_MAX_PRICE, 0, math.inf, 1, row, np.array([sign]))
        self._row_count += 1

    def add(self, reduced: Ints) -> bool:
        """Add the cheapest column of each stretch of the list. Returns whether any is new."""
        size = max(1, len(reduced) // _COLUMNS_PER_ROUND)
        starts = np.arange(0, len(reduced), size)
        best = {int(start + reduced[start : start + size].argmin()) for start in starts}
        rows = np.array(sorted(best - self._added), np.int64)
        self._added |= best
        matrix = self._coefficients(rows)
        costs = np.zeros(len(rows))
        if self._goal is not None:
            costs = self._columns.arrays.costs[rows, self._goal] / self._spans[self._goal]
        column, row = (index.astype(np.int32) for index in matrix.nonzero())
        firsts = np.searchsorted(column, np.arange(len(rows))).astype(np.int32)
        bounds = np.zeros(len(rows)), np.full(len(rows), math.inf)
        self._highs.addCols(len(rows), costs, *bounds, len(row), firsts, row, matrix[column, row])
        return bool(len(rows))

    def _coefficients(self, rows: Ints) -> Floats:
        arrays = self._columns.arrays
        return np.column_stack(
            [
                arrays.masks[rows, None] >> np.arange(self._units) & 1,
                arrays.matches[rows, None] >> np.arange(self._matches) & 1,
                np.ones(len(rows)),
                arrays.seats[rows] / self._seat_span,
                *(arrays.costs[rows, at] / self._spans[at] for at in self._limited),
            ]
        )

    def solve(self) -> tuple[Prices, float]:
        """Solve the program, and round its duals to prices of the right signs."""
        self._highs.run()
        duals = np.zeros(self._row_count)
        duals[:] = self._highs.getSolution().row_dual or 0
        scaled = np.nan_to_num(duals).clip(-_MAX_PRICE, _MAX_PRICE) * _SCALE
        units, matches, (_, seat), limits = np.split(
            scaled, np.cumsum([self._units, self._matches, 2])
        )
        objectives = np.zeros(len(self._spans), np.int64)
        for at, dual in zip(self._limited, limits, strict=True):
            objectives[at] = max(0, -dual) / self._spans[at]
        if self._goal is not None:
            objectives[self._goal] = max(1, _SCALE / self._spans[self._goal])
        prices = Prices(
            byte_table(units.astype(np.int64).tolist()),
            byte_table(np.maximum(0, -matches).astype(np.int64).tolist()),
            int(seat / self._seat_span),
            objectives,
        )
        return prices, self._highs.getObjectiveValue()

    def fixed_part(self, prices: Prices) -> int:
        """Add up the prices of all that a cover must or may use."""
        units, matches = (int(table[:, -1].sum()) for table in (prices.units, prices.matches))
        return units - matches + prices.seat * self._columns.seats
