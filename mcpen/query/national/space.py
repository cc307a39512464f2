"""A set of combinations: the options and allocations that are allowed, and limits on measures."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcpen.model.rules import RegionQuota
from mcpen.query.national.measures import (
    AnyMeasure,
    Floats,
    Ints,
    Limit,
    Measure,
    RangeLimit,
    RangeMeasure,
)
from mcpen.query.national.network import Group, Network

_WORTH_ANOTHER_ROUND = 0.8
"""Tightening goes on while a round leaves less than this share of the options and edges."""


@dataclass(frozen=True, eq=False)
class Space:
    """The combinations of `options` that follow a path of the network and keep the limits."""

    network: Network
    options: Ints
    """In rising order."""
    limits: tuple[Limit, ...] = ()
    range_limits: tuple[RangeLimit, ...] = ()
    is_tight: bool = False
    """Whether `tightened` made it."""

    @classmethod
    def of(cls, groups: Sequence[Group], total: RegionQuota) -> Space:
        """Make the set of all combinations whose districts and seats add up to the total."""
        network = Network.of(groups, total)
        return cls(network, np.arange(len(network.group_of))).tightened()

    @property
    def regions(self) -> int:
        return len(self.network.layers)

    @property
    def extent(self) -> int:
        """Count the options and edges, which is what one pass over the space costs."""
        return len(self.options) + len(self.network.group)

    def zero(self) -> Measure:
        """Make a measure on which all combinations tie."""
        return Measure(np.zeros(len(self.network.group_of)))

    def only(self, allowed: NDArray[np.bool_]) -> Space:
        """Drop the options that are not allowed, given a flag for every option there is."""
        return self.with_options(self.options[allowed[self.options]])

    def with_options(self, options: Ints) -> Space:
        """Keep just these options, which must be in rising order."""
        return replace(self, options=options, is_tight=False)

    def at_most(self, measure: AnyMeasure, bound: float) -> Space:
        """Keep the combinations on which a measure comes to no more than the bound."""
        bound = min(bound, self.bound_on(measure))
        if isinstance(measure, RangeMeasure):
            ranges = [limit for limit in self.range_limits if limit.measure is not measure]
            return replace(self, range_limits=(*ranges, RangeLimit(measure, bound)), is_tight=False)
        if measure.fold is np.maximum:
            return self.with_options(self.options[measure.values[self.options] <= bound])
        if measure.fold is np.minimum:
            # At least one option must be that low.
            return self.at_most(Measure(np.where(measure.values <= bound, -1.0, 0.0)), -1)
        others = [limit for limit in self.limits if limit.measure is not measure]
        return replace(self, limits=(*others, Limit(measure, bound)), is_tight=False)

    def bound_on(self, measure: AnyMeasure) -> float:
        """Give the limit on a sum or a range; infinity if it has none."""
        limits = (*self.limits, *self.range_limits)
        return next((bound for limited, bound in limits if limited is measure), math.inf)

    @cached_property
    def group_starts(self) -> Ints:
        """Find where each group begins among `options`, and where the last one ends."""
        groups = self.network.group_of[self.options]
        return np.searchsorted(groups, np.arange(self.network.groups + 1))

    @cached_property
    def _filled(self) -> Ints:
        return np.flatnonzero(np.diff(self.group_starts))

    def group_minima(self, values: Floats) -> Floats:
        """Find each group's lowest value, given one for each of `options`; infinity if empty."""
        minima = np.full(self.network.groups, np.inf)
        minima[self._filled] = np.minimum.reduceat(values, self.group_starts[self._filled])
        return minima

    def least_to_go(self, measure: Measure) -> Floats:
        """Find the least that a sum or a highest value comes to from each node on, limits aside."""
        minima = self.group_minima(measure.values[self.options])
        return self.network.least_to_go(minima, measure.fold, measure.neutral)

    def least(self, measure: AnyMeasure) -> float:
        """Find a measure's least value, limits aside; for a range, a lower bound on that.

        It is infinite if the options make no combination.
        """
        if isinstance(measure, RangeMeasure):
            return self.least(measure.first) + self.least(measure.second)
        if measure.fold is np.minimum:
            return float(measure.values[self._connected().options].min(initial=np.inf))
        return float(self.least_to_go(measure)[0])

    def most(self, measure: AnyMeasure) -> float:
        """Find a measure's highest value, as `least` does the lowest."""
        return -self.least(measure.negated)

    def cheapest(self, values: Floats) -> Ints:
        """Find a combination with the least sum, limits aside, given the values of `options`."""
        starts, places = self.group_starts, []
        for group in self.network.cheapest_path(self.group_minima(values)):
            places.append(starts[group] + values[starts[group] : starts[group + 1]].argmin())
        return self.options[places]

    def totals_through(self, measure: Measure) -> LeastTotals:
        """Find the least that a sum comes to with each edge, and with each option, limits aside."""
        network, values = self.network, measure.values[self.options]
        minima = self.group_minima(values)
        so_far, to_go = network.least_so_far(minima), network.least_to_go(minima)
        around_edge = so_far[network.source] + to_go[network.target]
        around_group = np.full(network.groups, np.inf)
        np.minimum.at(around_group, network.group, around_edge)
        by_option = values + np.repeat(around_group, np.diff(self.group_starts))
        return LeastTotals(self, around_edge + minima[network.group], by_option, float(to_go[0]))

    def within(self, limit: Limit) -> Space:
        """Drop the options and edges that break a limit even beside the best of the others."""
        return self.totals_through(limit.measure).within(limit.bound)

    def _connected(self) -> Space:
        return self if self.is_tight else self.within(Limit(self.zero(), 0))

    def tightened(self) -> Space:
        """Drop options and edges that no combination has, and limits that none can break."""
        if self.is_tight:
            return self
        space, before = self, math.inf
        while len(space.options) and space.extent < _WORTH_ANOTHER_ROUND * before:
            before = space.extent
            for range_limit in self.range_limits:
                space = space._within_range(range_limit)
            for limit in self.limits or [Limit(self.zero(), 0)]:
                space = space.within(limit)
            if len(self.limits) <= 1 and not self.range_limits:
                break
        space = replace(space, is_tight=True)
        return replace(
            space,
            limits=tuple(it for it in self.limits if space.most(it.measure) > it.bound),
            range_limits=tuple(it for it in self.range_limits if space.most(it.measure) > it.bound),
        )

    def _within_range(self, limit: RangeLimit) -> Space:
        """Drop the options whose one term breaks the limit beside the least of the other term."""
        (measure, bound), options = limit, self.options
        first, second = self.least(measure.first), self.least(measure.second)
        if first + second > bound:
            return self.with_options(options[:0])
        if measure.first.fold is np.minimum:
            return self
        fits = measure.first.values[options] + second <= bound
        return self.with_options(options[fits & (first + measure.second.values[options] <= bound)])


class LeastTotals(NamedTuple):
    """The least that a sum comes to over the combinations with each edge, and with each option."""

    space: Space
    by_edge: Floats
    by_option: Floats
    least: float

    def within(self, bound: float) -> Space:
        """Drop the options and edges with which the sum must pass the bound."""
        space, bound = self.space, min(bound, np.finfo(np.float64).max)
        network = space.network.keeping(self.by_edge <= bound)
        options = space.options[self.by_option <= bound]
        return Space(network, options, space.limits, space.range_limits)
