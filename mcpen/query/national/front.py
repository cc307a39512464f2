"""The Pareto front of two sums over all combinations, by the two-phase method.

Weighted sums give the corners of the front's convex hull. The rest lies in the boxes between
neighbouring corners, where a weighted sum is so near its least that few options survive.
"""

import math
from collections.abc import Sequence

import numpy as np

from mcpen.model.fronts import two_criterion_front
from mcpen.query.national import ranking
from mcpen.query.national.dynamic_program import DynamicProgram, Partials
from mcpen.query.national.measures import Floats, Ints, Limit, Measure
from mcpen.query.national.pruning import fronts_by_owner
from mcpen.query.national.relaxation import WeightedSum
from mcpen.query.national.space import LeastTotals, Space
from mcpen.query.national.work import Work

# These set the pace of the search, and have no effect on which points are on the front.
_WIDEST_BOX = 1 / 32
"""As a share of the front's length, what is searched without looking for another corner."""
_FIRST_STEP, _GROWTH = 1 / 64, 3
_TILT = 1e-6
"""The weight of the other sum at an end of the hull, so that no plan there is dominated."""


def front(space: Space, measures: Sequence[Measure], ceiling: float = math.inf) -> Ints:
    """Find the front of the first two sums, in the order of the first, until it passes `ceiling`.

    Further sums choose among combinations that are equal on both.
    """
    space = space.tightened()
    if space.limits or space.range_limits or not all(m.additive for m in measures):
        raise ValueError("A front is of sums, and takes no limit but its ceiling.")
    if not len(space.options) or space.least(measures[0]) > ceiling:
        return np.empty((0, space.regions), np.intp)
    traits = np.column_stack([measure.values[space.options] for measure in measures])
    kept = fronts_by_owner(space.network.group_of[space.options], traits)
    return FrontSearch(space.with_options(space.options[np.sort(kept)]), measures, ceiling).run()


def corners(space: Space, measures: Sequence[Measure], count: int) -> Ints:
    """Find up to `count` corners of the front's convex hull, where the gaps are widest.

    Each takes one shortest path, so the work stays small however many regions there are.
    """
    space, pair = space.tightened(), measures[:2]

    def cheapest(weights: Floats) -> Ints:
        return space.cheapest(WeightedSum(space, pair, weights).measure.values[space.options])

    def points(found: Sequence[Ints]) -> Floats:
        return np.column_stack([measure.of(np.array(found)) for measure in pair])

    spans = np.maximum(1, np.ptp(points([cheapest(axis) for axis in np.eye(2)]), axis=0))
    found = [cheapest((axis + _TILT) / spans) for axis in np.eye(2)]
    is_open = [True]  # For each gap between neighbours, whether it may hold another corner.
    while len(found) < count and any(is_open):
        steps = np.abs(np.diff(known := points(found), axis=0))
        at = int(np.where(is_open, (steps / spans).sum(axis=1), -1).argmax())
        corner = cheapest(steps[at, ::-1]) if steps[at].all() else found[at]
        if known[at, 0] < points([corner])[0, 0] < known[at + 1, 0]:
            found.insert(at + 1, corner)
            is_open.insert(at, True)
        else:
            is_open[at] = False
    return np.array(found)[two_criterion_front(points(found))]


class FrontSearch:
    """The search for one front. A *point* is a combination's values on the first two measures."""

    def __init__(self, space: Space, measures: Sequence[Measure], ceiling: float) -> None:
        self.space, self.measures = space.tightened(), measures
        self.work = Work(4 * ranking.AMPLE)
        first, second, *others = measures
        self.start = self._lexicographic(self.space, measures)
        self.far_end = self.end = self._lexicographic(self.space, [second, first, *others])
        if first.of(self.far_end) > ceiling:
            below = self.space.at_most(first, ceiling)
            self.end = self._lexicographic(below, [second, first, *others])
        self.end_point = self._points(self.end)
        self.spans = np.maximum(1, np.abs(self.end_point - self._points(self.start)))

    def _lexicographic(self, space: Space, measures: Sequence[Measure]) -> Ints:
        for measure in measures:
            combination = ranking.minimum(space, measure, self.work)
            assert combination is not None
            space = space.at_most(measure, float(measure.of(combination))).tightened()
        assert combination is not None
        return combination

    def _points(self, combinations: Ints) -> Floats:
        return np.stack([measure.of(combinations) for measure in self.measures[:2]], axis=-1)

    def _width(self, left: Floats, right: Floats) -> float:
        """Measure the way between two points, as a share of the front's length."""
        return float((np.abs(right - left) / self.spans).mean())

    def run(self) -> Ints:
        """Split the front into narrow boxes, and search each."""
        found = [self.start[None], self.end[None]]
        boxes = [(self.space, self._points(self.start), self._points(self.far_end))]
        while boxes:
            space, left, right = boxes.pop()
            if left[0] >= self.end_point[0]:
                continue
            last = right if right[0] <= self.end_point[0] else self.end_point
            # Both corners have the same weighted sum, and whatever beats neither is near it.
            weighted = WeightedSum(space, self.measures[:2], np.abs(right - left)[::-1])
            totals = space.totals_through(weighted.measure)
            if self._width(left, last) > _WIDEST_BOX:
                space = totals.within(weighted.limit([last[0], left[1]]).bound)
                corner = self._points(space.cheapest(weighted.measure.values[space.options]))
                if weighted.limit(corner).bound + weighted.margin < weighted.weights @ left:
                    boxes += [(space, corner, right), (space, left, corner)]
                    continue
            found.append(self._search_box(totals, weighted, left, last))
        combinations = np.concatenate(found)
        values = np.column_stack([measure.of(combinations) for measure in self.measures])
        return combinations[two_criterion_front(values)]

    def _search_box(
        self, totals: LeastTotals, weighted: WeightedSum, left: Floats, last: Floats
    ) -> Ints:
        """Allow ever higher weighted sums, until no gap between points can hide another."""
        first, second = self.measures[:2]
        level = weighted.limit(left).bound
        step = (weighted.limit([last[0], left[1]]).bound - level) * _FIRST_STEP
        while True:
            box = totals.within(level).at_most(first, last[0]).at_most(second, left[1])
            program = DynamicProgram(box, Limit(weighted.measure, level), self.measures, self.work)
            found, _ = program.run(_keep_fronts)
            points = np.vstack([left, self._points(found), last])
            points = points[two_criterion_front(points)]
            # The highest weighted sum of a point that neither of two neighbours beats.
            hidden = np.column_stack([points[1:, 0], points[:-1, 1]]) - 1
            needed = float((hidden @ weighted.weights).max(initial=-np.inf)) + weighted.margin
            if needed <= level:
                return found
            level, step = min(needed, level + step), step * _GROWTH


def _keep_fronts(partials: Partials, traits: Floats, _complete: bool) -> Partials:
    return partials.select(fronts_by_owner(partials.node, traits))
