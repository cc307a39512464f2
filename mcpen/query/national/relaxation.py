"""Folding several limits into one that prunes more than any of them does alone.

Any weights give a limit that every feasible combination meets, so rounding in the linear program
that picks them can cost time, but never an answer.
"""

import numpy as np

from mcpen.query.national.space import Floats, Limit, Measure, Space

_ROUNDS = 60
_ROUNDING = 1e-9
"""Far more than floating point can lose on weighted limits, which are scaled to about 1."""


def surrogate(space: Space, rough: bool = False) -> Limit | None:
    """The limits of a tightened space as one, or None if that proves it empty.

    With `rough`, it only looks for that proof.
    """
    if not len(space.options):
        return None
    if len(space.limits) <= 1:
        return (
            space.limits[0]
            if space.limits
            else Limit(Measure(np.zeros(len(space.network.group_of))), 0)
        )
    spans = np.array([space.most(measure) - space.least(measure) for measure, _ in space.limits])
    spans = np.maximum(spans, 1)
    values = np.array([measure.values for measure, _ in space.limits]) / spans[:, None]
    bounds = np.array([bound for _, bound in space.limits]) / spans
    margin = _ROUNDING * (1 + float(np.abs(bounds).max()))
    game, weights = MasterLP(len(bounds)), np.full(len(bounds), 1 / len(bounds))
    best, tightest = -np.inf, None
    for _ in range(_ROUNDS):
        folded = Limit(Measure(weights @ values), float(weights @ bounds) + margin)
        excess = values[:, space.cheapest(folded.measure)].sum(axis=1) - bounds
        if weights @ excess > margin:
            return None
        if weights @ excess > best:
            best, tightest = weights @ excess, folded
        least_excess, weights = game.respond(excess)
        if (rough and least_excess <= 0) or least_excess - best <= 0.02 * abs(best) + _ROUNDING:
            break
    return tightest


class MasterLP:
    """Column generation: mix the combinations seen so far, so that the worst excess is least."""

    def __init__(self, limits: int) -> None:
        import highspy  # PuLP would rebuild the program for each column.

        self._highs, self._rows = highspy.Highs(), np.arange(limits + 1, dtype=np.int32)
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("threads", 1)
        for lower, upper in [(-np.inf, 0)] * limits + [(1, 1)]:
            self._highs.addRow(lower, upper, 0, self._rows[:0], np.empty(0))
        self._highs.addCol(1, -np.inf, np.inf, limits, self._rows[:-1], np.full(limits, -1.0))

    def respond(self, excess: Floats) -> tuple[float, Floats]:
        """Add a combination. Returns that least excess, and the weight it puts on each limit."""
        self._highs.addCol(0, 0, np.inf, len(self._rows), self._rows, np.append(excess, 1))
        self._highs.run()
        duals = np.array(self._highs.getSolution().row_dual[:-1])
        return self._highs.getObjectiveValue(), np.maximum(0, -duals)
