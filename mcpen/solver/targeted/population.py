"""The plans of one region and quota that are worth keeping, or going on from."""

import math

import moocore
import numpy as np

from mcpen.solver.kernels.arrays import Floats, Labels
from mcpen.solver.targeted.problem import MeasuredPlans, TargetedProblem, are_leads

_MAX_FRONT, _MAX_LABELS = 300, 2_000_000
_MISSES, _RECENT = 4, 16


class Population:
    """A front of plans within the limits, the nearest misses, and the results of recent runs."""

    def __init__(self, target: TargetedProblem, seeds: Labels) -> None:
        """Begin with no front. `seeds`, such as today's plan, stay among the starts for good."""
        self.target, self._seeds = target, target.measured(seeds)
        none = self._seeds.select(slice(0))
        self.front = self._misses = self._recent = self._leads = none

    @property
    def points(self) -> Floats:
        """The front's values on the axes."""
        return self.front.values[:, : self.target.axes]

    @property
    def nearest(self) -> MeasuredPlans:
        """The front, or while that is empty the nearest misses."""
        return self.front if len(self.front.labels) else self._misses

    @property
    def starts(self) -> MeasuredPlans:
        return MeasuredPlans.joined(self.nearest, self._recent, self._seeds, self._leads)

    def remember(self, plans: MeasuredPlans) -> None:
        """Keep plans as starts, whatever they are worth, until newer ones take their place."""
        self._recent = MeasuredPlans.joined(plans, self._recent).select(slice(_RECENT))

    def join(self, plans: MeasuredPlans, prices: Floats | None = None) -> bool:
        """Offer plans, and tell whether any came nearer to the limits or got onto the front.

        A front that grows too large keeps its cheapest plans at the axes' `prices`, and its ends.
        """
        if self.target.has_flat_goal:
            self._keep_leads(plans)
        known, nearest = len(self.front.labels), self._misses.shortfalls.min(initial=math.inf)
        if not (within := np.flatnonzero(plans.shortfalls == 0)).size:
            misses = MeasuredPlans.joined(self._misses, plans)
            self._misses = misses.select(np.argsort(misses.shortfalls, kind="stable")[:_MISSES])
            return not known and bool(plans.shortfalls.min(initial=math.inf) < nearest)
        union = MeasuredPlans.joined(self.front, plans.select(within))
        points = union.values[:, : self.target.axes]
        rows = front_rows(points)
        most = max(_RECENT, min(_MAX_FRONT, _MAX_LABELS // self.target.units))
        if prices is not None and len(rows) > most:
            cheapest = np.argsort((points[rows] * prices).sum(axis=1), kind="stable")[:most]
            rows = rows[np.union1d(cheapest, points[rows].argmin(axis=0))]
        self.front = union.select(rows)
        return bool((rows >= known).any())

    def _keep_leads(self, plans: MeasuredPlans) -> None:
        """Keep as starts the nearest misses that are better on the goal than the whole front."""
        plans = MeasuredPlans.joined(self._leads, plans, self.front)
        rows = np.flatnonzero(are_leads(plans.values[:, 0], plans.shortfalls))
        self._leads = plans.select(rows[plans.shortfalls[rows].argsort(kind="stable")[:_MISSES]])


def front_rows(points: Floats) -> np.typing.NDArray[np.intp]:
    """Find the rows that no other dominates. Of equal ones, the first counts."""
    if points.shape[1] == 1:
        return points[:, 0].argsort(kind="stable")[:1]
    distinct, rows = np.unique(points, axis=0, return_index=True)
    return np.sort(rows[moocore.is_nondominated(distinct)]) if len(rows) else rows
