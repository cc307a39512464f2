"""Lower bound sets: points such that every legal plan is no better than one of them."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mcpen.model.subproblem import Ceilings, Objective, Subproblem

Points = NDArray[np.float64]
"""Signed ticks, with a row for each point and a column for each axis."""


class BoundSet:
    """What is known of one region and quota: each of its plans is matched by one of the points.

    With no points, it has no plan. Points need not be those of real plans.
    """

    def __init__(self, subproblem: Subproblem, axes: Sequence[Objective]) -> None:
        self.subproblem, self.axes = subproblem, tuple(axes)
        self.points: Points = np.full((1, len(axes)), -math.inf)

    def raise_floors(self, floors: Sequence[float]) -> None:
        """Take note that no plan is below these ticks on the axes."""
        self.points = np.maximum(self.points, floors)
        self.points = self.points[(self.points < math.inf).all(axis=1)]

    def set_front(self, points: Points) -> None:
        """Take note that every plan is matched by one of these points."""
        if len(self.points):
            self.points = _nondominated(np.maximum(points, self.points.min(axis=0)))

    def rule_out(self, box: Ceilings) -> bool:
        """Take note that no plan keeps within all these ceilings. Returns whether that is news.

        It tells nothing if it has a ceiling that is neither on an axis nor one of the subproblem's.
        """
        held = self.subproblem.ceilings
        box = {o: most for o, most in box.items() if held.get(o, math.inf) > most}
        if not box.keys() <= set(self.axes):
            return False
        inside = (self.points <= [box.get(axis, math.inf) for axis in self.axes]).all(axis=1)
        if not inside.any():
            return False
        parts = [self.points[~inside]]
        for objective, most in box.items():
            parts.append(self.points[inside])
            parts[-1][:, self.axes.index(objective)] = objective.just_above(most)
        self.points = _nondominated(np.concatenate(parts))
        return True

    def keep_within(self, ceilings: Ceilings) -> None:
        """Narrow the subproblem to these ceilings on the axes, and drop the points beyond them."""
        self.subproblem = self.subproblem.within(ceilings)
        highest = [self.subproblem.ceilings.get(axis, math.inf) for axis in self.axes]
        self.points = self.points[(self.points <= highest).all(axis=1)]


def _nondominated(points: Points) -> Points:
    if len(points) < 2:
        return points
    if points.shape[1] == 1:
        return np.asarray(points.min(axis=0, keepdims=True))
    import moocore  # Slow to import, and a region's query never needs it.

    finite = np.nan_to_num(points)
    return np.asarray(points[moocore.is_nondominated(finite)])
