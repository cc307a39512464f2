"""Plans on two criteria, and the Pareto front among them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mcpen.model.criteria import Criterion
from mcpen.model.fronts import two_criterion_front
from mcpen.query.listing import Listing
from mcpen.store.records import StoredPlan


@dataclass(frozen=True)
class TradeOff:
    """A listing's plans as points on two axes."""

    plans: Listing
    axes: tuple[Criterion, Criterion]
    points: NDArray[np.float64]
    """One row for each plan, in the listing's order."""
    front: NDArray[np.intp]
    """The rows that none beats on both, from the best on the first criterion to the worst."""

    @classmethod
    def of(cls, plans: Listing, axes: tuple[Criterion, Criterion]) -> "TradeOff":
        """Read the plans' values, and find their front."""
        points = plans.values(axes)
        return cls(plans, axes, points, two_criterion_front(points * [axis.sign for axis in axes]))

    def step(self, plan: StoredPlan, forward: bool) -> StoredPlan | None:
        """Find the next plan along the front, rightwards or leftwards from this one."""
        rows = self.front[:: self.axes[0].sign]
        point = [plan.scores[axis.column] for axis in self.axes]
        on_front = (self.points[rows] == point).all(axis=1).any()
        # From a plan behind the front, a step may go straight to the one with the same x.
        at = np.searchsorted(
            self.points[rows, 0], point[0], "right" if forward == on_front else "left"
        )
        if not forward:
            at -= 1
        if not on_front:
            at = np.clip(at, 0, len(rows) - 1)
        return self.plans[int(rows[at])] if 0 <= at < len(rows) else None
