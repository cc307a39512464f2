"""Where the national front of MAL and one goal is decided, so that annealing goes there.

At a given slope, the best nation minimises the goal plus the slope times MAL. A quota's *regret* is
how much worse the best nation is that has it. Quotas with little regret are on the national front,
or may get there.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mcpen.model.rules import Allocation, RegionKey
from mcpen.solver.kernels.arrays import Floats
from mcpen.solver.tradeoffs.completion import cheapest_nations

_SLOPES = 8
_FLATTEST, _STEEPEST = 0.1, 60
"""In multiples of the slope from one end of the national front to the other."""
_TOLERATED_SEATS = 0.12
"""A regret is small if it is worth the MAL of misplacing so many seats."""
_CROWDING = 0.5
"""Analysts ask most about a low MAL, so attention goes by this power of the excess over it."""


class Guidance(NamedTuple):
    """Some slopes of the national front, and how much each quota matters at each."""

    slopes: Floats
    weights: Floats
    """By quota and slope."""


def guide(
    fronts: Mapping[RegionKey, Floats],
    steps: Sequence[float],
    centre: Allocation,
    seat: float,
    random: np.random.Generator,
) -> Guidance | None:
    """Weigh the quotas' fronts. Returns None if they make no nation, or it has no trade-off.

    `steps` holds what one move changes the goal by in each quota, and `seat` a seat's MAL in ticks.
    """
    keys, points = list(fronts), list(fronts.values())
    ends = _best_nations(keys, points, centre, np.array([[1, 1e-9], [1e-9, 1]]))
    if ends is None or (spans := np.abs(ends.points[1] - ends.points[0])).min() <= 0:
        return None
    shares = (np.arange(_SLOPES) + random.random()) / _SLOPES
    slopes = spans[1] / spans[0] * _STEEPEST * (_FLATTEST / _STEEPEST) ** shares
    best = _best_nations(keys, points, centre, np.column_stack([slopes, np.ones(_SLOPES)]))
    assert best
    excess = np.maximum(0, best.points[:, 0] - ends.points[0, 0]) / spans[0]
    attention = np.abs(np.gradient(excess**_CROWDING)) + 0.2 / _SLOPES
    tolerance = slopes * _TOLERATED_SEATS * seat + np.array(steps)[:, None]
    return Guidance(slopes, attention / (1 + (best.regrets / tolerance) ** 2) ** 2)


class _BestNations(NamedTuple):
    points: Floats
    """For each weighting, the MAL and the goal of the best nation."""
    regrets: Floats
    """By quota and weighting."""


def _best_nations(
    keys: Sequence[RegionKey], fronts: Sequence[Floats], centre: Allocation, weightings: Floats
) -> _BestNations | None:
    """Minimise each weighted sum of MAL and the goal over the nations."""
    chosen = np.zeros((len(keys), len(weightings), 2))
    costs = np.full((len(keys), len(weightings)), np.inf)
    sizes = np.array([len(front) for front in fronts])
    filled, joined = np.flatnonzero(sizes), np.concatenate(fronts)
    starts = (sizes.cumsum() - sizes)[filled]
    for column, (on_mal, on_goal) in enumerate(weightings):
        # Without a matrix product, whose rounding may depend on the machine.
        sums = joined[:, 0] * on_mal + joined[:, 1] * on_goal
        costs[filled, column] = np.minimum.reduceat(sums, starts)
        lowest = np.flatnonzero(sums == costs[:, column].repeat(sizes))
        chosen[filled, column] = joined[lowest[lowest.searchsorted(starts)]]
    totals = cheapest_nations(keys, costs, centre)
    if not np.isfinite(totals).any():
        return None
    regions, columns = np.array([region for region, _ in keys]), np.arange(len(weightings))
    points = np.zeros((len(weightings), 2))
    for region in centre:
        rows = np.flatnonzero(regions == region)
        points += chosen[rows[totals[rows].argmin(axis=0)], columns]
    return _BestNations(points, totals - totals.min(axis=0))
