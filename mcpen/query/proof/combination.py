"""The points of bound sets as options for the engine that combines regions."""

import math
from collections.abc import Sequence

import numpy as np

from mcpen.errors import TooHardError
from mcpen.model.rules import RegionQuota
from mcpen.model.subproblem import Ceilings, Objective
from mcpen.query.national import ranking
from mcpen.query.national.measures import AnyMeasure, Floats, Measure, RangeMeasure
from mcpen.query.national.network import Group
from mcpen.query.national.space import Space
from mcpen.query.national.work import Work
from mcpen.query.proof.bound_set import BoundSet, Points

UNKNOWN = -(2.0**42)
"""Stands in for a floor of minus infinity. A bound that is this low says nothing."""
_WORK = 3 * ranking.BRIEF
_ROUNDING = 1e-9


class Combinations:
    """Every choice of a point for each region whose quotas add up and that keeps the ceilings."""

    def __init__(self, sets: Sequence[BoundSet], total: RegionQuota, ceilings: Ceilings) -> None:
        self._axes, self._ceilings = sets[0].axes, ceilings
        self._points = np.concatenate([bound_set.points for bound_set in sets])
        self._is_unknown = np.isinf(self._points).any(axis=0)
        values = np.where(np.isinf(self._points), UNKNOWN, self._points)
        self._measures = {
            axis: Measure(np.ascontiguousarray(values[:, at]), _fold(axis))
            for at, axis in enumerate(self._axes)
        }
        groups = [Group(s.subproblem.region, s.subproblem.quota, len(s.points)) for s in sets]
        self._space = Space.of(groups, total)
        for objective, most in ceilings.items():
            if self._is_known(objective) and len(self._space.options):
                self._space = self._space.at_most(self._measure(objective), most)
        self._space = self._space.tightened()

    def _is_known(self, objective: Objective) -> bool:
        return not any(self._is_unknown[self._axes.index(term)] for term in objective.terms)

    def _measure(self, objective: Objective) -> AnyMeasure:
        measures = [self._measures[term] for term in objective.terms]
        return measures[0] if len(measures) == 1 else RangeMeasure(*measures)

    def lowest(self, goal: Objective) -> tuple[float, list[int], Points] | None:
        """Find the lowest ticks on a goal, with the places of the sets and the points that give it.

        If that is too hard, the ticks are a weaker bound, with no sets.
        """
        if not len(self._space.options):
            return None
        measure = self._measure(goal)
        try:
            if (options := ranking.minimum(self._space, measure, Work(_WORK))) is None:
                return None
            ticks = float(measure.of(options))
        except TooHardError:
            ticks, options = self._space.least(measure), np.empty(0, np.intp)
        places = self._space.network.group_of[options].tolist()
        return ticks if self._is_known(goal) else -math.inf, places, self._points[options]

    def ceilings_left(self) -> list[Ceilings | None]:
        """Give each set the most that its plans may come to on the axes; None if none will do."""
        space = self._space
        if not len(space.options):
            return [None] * space.network.groups
        left: dict[Objective, Floats] = {}
        for objective, most in self._ceilings.items():
            if self._is_known(objective):
                for term, room in self._room(objective, most):
                    left[term] = np.minimum(room, left.get(term, math.inf))
        return [
            {axis: float(room[at]) for axis, room in left.items()} if size else None
            for at, size in enumerate(np.diff(space.group_starts))
        ]

    def _room(self, objective: Objective, most: float) -> list[tuple[Objective, Floats]]:
        """Work out what a national ceiling leaves each set, beside the other regions' best."""
        space, measure, terms = self._space, self._measure(objective), objective.terms
        everywhere = np.ones(space.network.groups)
        if isinstance(measure, Measure) and measure.additive:
            others = space.totals_through(measure).by_option - measure.values[space.options]
            return [(objective, most - space.group_minima(others))]
        if objective.is_reversed:  # One region is enough to reach it, so none is bound to.
            return []
        if isinstance(measure, Measure):
            return [(objective, most * everywhere)]
        least = space.least(measure.second), space.least(measure.first)
        rooms = (most - other + _ROUNDING * (1 + abs(most) + abs(other)) for other in least)
        return [(term, room * everywhere) for term, room in zip(terms, rooms, strict=True)]


def _fold(axis: Objective) -> np.ufunc:
    if axis.criterion.additive:
        return np.add
    return np.minimum if axis.is_reversed else np.maximum
