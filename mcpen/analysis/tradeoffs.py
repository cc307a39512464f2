"""Plans on two criteria, and the Pareto front among them."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mcpen.model.criteria import Criterion
from mcpen.model.fronts import two_criterion_front
from mcpen.query.listing import Listing
from mcpen.store.records import StoredPlan

_MIN_SHARE_IN_VIEW = 0.1


@dataclass(frozen=True)
class TradeOff:
    """A scope's plans as points on two axes, of which a query has chosen some."""

    plans: Listing
    axes: tuple[Criterion, Criterion]
    points: NDArray[np.float64]
    """One row for each plan, in the listing's order."""
    passing: NDArray[np.bool_]
    """The rows that the query lists."""
    front: NDArray[np.intp]
    """The rows that none beats on both, from the best on the first criterion to the worst.

    They are of the passing plans, unless those offer no trade-off on these axes.
    """
    limited: Collection[Criterion]
    """The axes on which the query's own limits say what is of interest."""

    @classmethod
    def of(cls, plans: Listing, axes: tuple[Criterion, Criterion], chosen: Listing) -> "TradeOff":
        """Read the plans' values, and find the front of the chosen ones."""
        points = plans.values(axes)
        signed, is_stored = points * [axis.sign for axis in axes], ~np.isnan(points[:, 0])
        passing = np.isin(plans.keys, chosen.keys) & is_stored

        def front_of(among: NDArray[np.bool_]) -> NDArray[np.intp]:
            return np.flatnonzero(among)[two_criterion_front(signed[among])]

        if len(front := front_of(passing)) > 1:
            return cls(plans, axes, points, passing, front, chosen.limited)
        return cls(plans, axes, points, passing, front_of(is_stored), ())

    def of_interest(self, today: StoredPlan | None) -> NDArray[np.float64]:
        """Choose the points to frame: the front and the passing plans, but none far from equal.

        Archives reach to votes that are many times less equal than anyone would accept.
        """
        points = np.concatenate([self.points[self.front], self.points[self.passing]])
        for at, axis in enumerate(self.axes):
            if axis.depends_on_seats and axis.sign > 0 and axis not in self.limited and len(points):
                values = points[:, at]
                limit = today.scores[axis.column] if today else -np.inf
                if np.mean(values <= limit) < _MIN_SHARE_IN_VIEW:
                    limit = float(np.median(values))
                points = points[values <= limit] if limit > values.min() else points
        return points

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
