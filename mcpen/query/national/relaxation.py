"""Lagrangian relaxation: weighing several limits into one that prunes more than any of them.

Any weights give a limit that every feasible combination keeps, so rounding in the linear program
that picks them can cost time, but never an answer.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcpen.query.national.measures import Floats, Limit, Measure
from mcpen.query.national.space import Space

_ROUNDS = 60
_ROUNDING = 1e-12
"""As a share of a sum's size, far more than floating point can lose in adding it up."""
_PENALTY = 1e4
"""The most that a limit may weigh against a goal, where each spans about 1."""


class WeightedSum:
    """A sum of additive measures, each with a weight that is not negative."""

    def __init__(self, space: Space, measures: Sequence[Measure], weights: Floats) -> None:
        self.weights, self.measure = weights, space.zero()
        self.measure.values[space.options] = weights @ [m.values[space.options] for m in measures]
        size = space.regions * float(weights @ [measure.magnitude for measure in measures])
        self.margin = _ROUNDING * size

    def limit(self, bounds: Sequence[float] | Floats) -> Limit:
        """Make the limit that holds wherever each of the measures keeps its bound."""
        return Limit(self.measure, float(self.weights @ bounds) + self.margin)


class MasterRow(NamedTuple):
    """A measure in the linear program, where it counts as its excess over `origin`, in `unit`s."""

    measure: Measure
    origin: float
    unit: float


def surrogate(space: Space) -> Limit | None:
    """Weigh the limits on sums of a tightened space into one; None if that proves it empty."""
    if not len(space.options):
        return None
    if len(space.limits) <= 1:
        return space.limits[0] if space.limits else Limit(space.zero(), 0)
    weighted, _ = relax(space, [])
    limit = weighted.limit([bound for _, bound in space.limits])
    return limit if space.least(limit.measure) <= limit.bound else None


def relax(space: Space, goals: Sequence[MasterRow]) -> tuple[WeightedSum, float]:
    """Weigh the goals and then the limits, by column generation on a tightened space.

    Also estimate, from below, the least that the largest excess of a goal can be under the limits.
    With no goal, the weights are those under which the limits are hardest to keep.
    """
    rows = [*goals]
    for measure, bound in space.limits:
        rows.append(MasterRow(measure, bound, max(1, space.most(measure) - space.least(measure))))
    units = np.array([row.unit for row in rows])
    origins = np.array([row.origin for row in rows]) / units
    values = np.array([row.measure.values[space.options] for row in rows]) / units[:, None]
    weights = np.zeros(len(rows))
    weights[: len(goals) or None] = 1 / (len(goals) or len(rows))
    master = MasterLP(len(goals), len(space.limits)) if len(rows) > 1 else None
    best, best_weights = -np.inf, weights
    for _ in range(_ROUNDS):
        places = space.options.searchsorted(space.cheapest(weights @ values))
        excess = values[:, places].sum(axis=1) - origins
        if (bound := float(weights @ excess)) > best:
            best, best_weights = bound, weights
        if not master or best > (1 if goals else 1e-9):  # Then no combination keeps the limits.
            break
        reachable, weights = master.add(excess)
        if reachable - best <= (1e-7 if goals else 0.02 * abs(best) + 1e-9):
            break
    return WeightedSum(space, [row.measure for row in rows], best_weights / units), best


class MasterLP:
    """A mix of the combinations seen so far, in which the largest excess of a goal is least.

    Limits may be passed at a high price. With no goal, their largest excess is what counts.
    """

    def __init__(self, goals: int, limits: int) -> None:
        from mcpen.support.highs import new_highs  # PuLP would rebuild the program for each column.

        self._highs, self._rows = new_highs(), np.arange(goals + limits + 1, dtype=np.int32)
        self._highs.setOptionValue("presolve", "off")
        for lower, upper in [(-np.inf, 0)] * (goals + limits) + [(1, 1)]:
            self._highs.addRow(lower, upper, 0, self._rows[:0], np.empty(0))
        self._add_excess(self._rows[: goals or limits], cost=1, lowest=-np.inf)
        if goals and limits:
            self._add_excess(self._rows[goals:-1], cost=_PENALTY, lowest=0)

    def _add_excess(self, rows: NDArray[np.int32], cost: float, lowest: float) -> None:
        self._highs.addCol(cost, lowest, np.inf, len(rows), rows, np.full(len(rows), -1.0))

    def add(self, excess: Floats) -> tuple[float, Floats]:
        """Add a combination, and return the least excess and each row's weight in it."""
        self._highs.addCol(0, 0, np.inf, len(self._rows), self._rows, np.append(excess, 1))
        self._highs.run()
        duals = np.array(self._highs.getSolution().row_dual[:-1])
        return self._highs.getObjectiveValue(), np.maximum(0, -duals)
