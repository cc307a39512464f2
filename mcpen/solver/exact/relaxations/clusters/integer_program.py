"""Branch and bound for a small integer program, with every bound checked in whole numbers.

HiGHS only suggests a price for each row. Any prices give a valid bound, so they are rounded, and
the bound is worked out exactly. No solver's tolerance can rule out a solution.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcpen.solver.exact.relaxations.region_map import Floats, Ints
from mcpen.solver.exact.work import Allowance, OutOfWorkError
from mcpen.support.highs import add_columns, new_highs

_ONE = 2**24
"""Prices are whole multiples of one over this."""
_PENALTY = 1_000.0
"""For breaking a row. It keeps every linear program feasible, so that it always has prices."""
_WHOLE = 1e-6
_STEPS_PER_SOLVE, _STEPS_PER_COLUMN, _STEPS_PER_CELL, _STEPS_PER_PIVOTED_CELL = 250_000, 600, 3, 0.2


class Program(NamedTuple):
    """Maximise `values @ x` over whole x from 0 to `most`, where `x @ entries <= totals`."""

    values: Ints
    most: Ints
    entries: Ints
    """A row of this array for each variable."""
    totals: Ints
    is_equation: NDArray[np.bool_]
    """The constraints that must hold with equality."""


class Maximum(NamedTuple):
    """No solution has a higher value than `bound`. `solution`, if there is one, reaches it."""

    bound: int
    solution: Ints | None = None


def maximise(program: Program, wanted: range, work: Allowance) -> Maximum:
    """Rule out the wanted values from the highest down, until a solution reaches one.

    The caller knows that none is above them. The search branches on the first variable first.
    """
    bound = wanted.stop - 1
    try:
        root = _LinearProgram(program).solve(np.zeros_like(program.most), program.most, work)
        bound = min(bound, root.bound // _ONE)
        while bound >= wanted.start:
            if (solution := _reach(program, root, bound, work)) is not None:
                return Maximum(bound, solution)
            bound -= 1
    except OutOfWorkError:
        pass
    return Maximum(bound)


class _SolvedBox(NamedTuple):
    """A solved relaxation. `bound` and `gains` are exact, in parts of `_ONE`."""

    least: Ints
    most: Ints
    bound: int
    gains: Ints
    """What each variable is worth beyond its price."""
    solution: Floats

    def narrowed(self, target: int) -> tuple[Ints, Ints]:
        """Limit each variable to the values that leave the target within the bound."""
        room = min(self.bound - target * _ONE, 2**62) // np.maximum(1, np.abs(self.gains))
        return (
            np.where(self.gains > 0, np.maximum(self.least, self.most - room), self.least),
            np.where(self.gains < 0, np.minimum(self.most, self.least + room), self.most),
        )


def _reach(whole: Program, root: _SolvedBox, target: int, work: Allowance) -> Ints | None:
    """Find a solution with at least the target's value, depth first. None proves there is none."""
    least, most = root.narrowed(target)
    kept = np.union1d(0, np.flatnonzero(most))
    program = whole._replace(
        values=whole.values[kept], most=most[kept], entries=whole.entries[kept]
    )
    relaxation, boxes = _LinearProgram(program), [(least[kept], most[kept])]
    while boxes:
        node = relaxation.solve(*boxes.pop(), work)
        if node.bound < target * _ONE:
            continue
        least, most = node.narrowed(target)
        rounded = np.clip(np.rint(node.solution).astype(np.int64), least, most)
        if _is_solution(program, rounded) and program.values @ rounded >= target:
            solution = np.zeros_like(whole.most)
            solution[kept] = rounded
            return solution
        boxes += _halves(least, most, node.solution)
    return None


def _is_solution(program: Program, values: Ints) -> bool:
    slack = program.totals - values @ program.entries
    return bool((slack >= 0).all() and not slack[program.is_equation].any())


def _halves(least: Ints, most: Ints, solution: Floats) -> list[tuple[Ints, Ints]]:
    """Divide a box at a fractional variable, the upper half last. A single point has no halves."""
    if not len(free := np.flatnonzero(least < most)):
        return []
    fractions = np.abs(solution[free] - np.rint(solution[free]))
    variable = free[0 if free[0] == 0 and fractions[0] > _WHOLE else fractions.argmax()]
    cut = min(max(math.floor(solution[variable]), least[variable]), most[variable] - 1)
    below, above = most.copy(), least.copy()
    below[variable], above[variable] = cut, cut + 1
    return [(least, below), (above, most)]


class _LinearProgram:
    """A program's linear relaxation, which is solved again for each box of limits."""

    def __init__(self, program: Program) -> None:
        self._program, self._highs = program, new_highs()
        self._highs.setOptionValue("presolve", "off")
        totals, none = program.totals.astype(np.float64), np.empty(0, np.int32)
        lower = np.where(program.is_equation, totals, -math.inf)
        self._highs.addRows(len(totals), lower, totals, 0, none, none, np.empty(0))
        add_columns(self._highs, -program.values, program.entries)
        for sign in (1, -1):
            add_columns(self._highs, np.full(len(totals), _PENALTY), sign * np.eye(len(totals)))
        self._dearest = 2**61 // max(1, int(np.abs(program.entries).sum(axis=1).max()))
        """With no price above this, no variable's price overflows."""

    def solve(self, least: Ints, most: Ints, work: Allowance) -> _SolvedBox:
        """Bound the solutions in a box. Raises OutOfWorkError."""
        program, highs, count = self._program, self._highs, len(least)
        steps_per_pivot = _STEPS_PER_PIVOTED_CELL * program.entries.size
        highs.setOptionValue("simplex_iteration_limit", int(work.next_slice() / steps_per_pivot))
        highs.changeColsBounds(count, np.arange(count, dtype=np.int32), least, most)
        highs.run()
        found, pivots = highs.getSolution(), max(0, highs.getInfo().simplex_iteration_count)
        steps = _STEPS_PER_COLUMN * count + _STEPS_PER_CELL * program.entries.size
        work.spend(_STEPS_PER_SOLVE + steps + steps_per_pivot * pivots)

        duals = np.nan_to_num(found.row_dual) if found.dual_valid else np.zeros(len(program.totals))
        prices = np.rint(np.clip(-duals * _ONE, -self._dearest, self._dearest)).astype(np.int64)
        prices[~program.is_equation & (prices < 0)] = 0
        gains = program.values * _ONE - program.entries @ prices
        best = np.where(gains > 0, most, least)
        bound = _exact_product(prices, program.totals) + _exact_product(gains, best)
        solution = np.nan_to_num(found.col_value[:count]) if found.value_valid else least
        return _SolvedBox(least, most, bound, gains, np.asarray(solution, np.float64))


def _exact_product(left: Ints, right: Ints) -> int:
    """Multiply in Python's integers, which cannot overflow."""
    used = np.flatnonzero(right)
    return sum(a * b for a, b in zip(left[used].tolist(), right[used].tolist(), strict=True))
