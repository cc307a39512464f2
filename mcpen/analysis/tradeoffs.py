"""An archive on two criteria."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mcpen.model.criteria import Criterion
from mcpen.query.listing import Listing
from mcpen.query.national.dynamic_program import staircase
from mcpen.query.scope import Scope
from mcpen.store.records import StoredPlan


@dataclass(frozen=True)
class TradeOff:
    plans: Listing
    axes: tuple[Criterion, Criterion]
    points: NDArray[np.float64]
    front: NDArray[np.intp]
    """The rows that none beats on both, from the best on the first criterion to the worst."""

    @classmethod
    def of(cls, scope: Scope, axes: tuple[Criterion, Criterion]) -> "TradeOff":
        plans = Listing.of(scope)
        points = plans.values(axes)
        return cls(plans, axes, points, staircase(points * [axis.sign for axis in axes]))

    def step(self, plan: StoredPlan, forward: bool) -> StoredPlan | None:
        """The next plan along the front, rightwards or leftwards from this one."""
        rows = self.front[:: self.axes[0].sign]
        xs, x = self.points[rows, 0], plan.scores[self.axes[0].column]
        on_front = (
            (self.points[rows] == [plan.scores[axis.column] for axis in self.axes])
            .all(axis=1)
            .any()
        )
        # From a plan behind the front, a step may go straight to the one with the same x.
        at = np.searchsorted(xs, x, "right" if forward == on_front else "left") - (not forward)
        if not on_front:
            at = np.clip(at, 0, len(rows) - 1)
        return self.plans[int(rows[at])] if 0 <= at < len(rows) else None
