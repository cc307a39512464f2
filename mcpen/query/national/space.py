"""A set of combinations: the options that are allowed, and limits on what they add up to."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcpen.model.rules import RegionQuota

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
"""Options; with two dimensions, one combination a row."""

_OPPOSITE: dict[np.ufunc, np.ufunc] = {
    np.add: np.add,
    np.maximum: np.minimum,
    np.minimum: np.maximum,
}
_ON_FLOATS: dict[np.ufunc, Callable[[float, float], float]] = {
    np.add: operator.add,
    np.maximum: max,
    np.minimum: min,
}


@dataclass(frozen=True, eq=False)
class Measure:
    """A value for each option, and how those of a combination fold into one."""

    values: Floats
    fold: np.ufunc = np.add

    @property
    def additive(self) -> bool:
        return self.fold is np.add

    @property
    def neutral(self) -> float:
        return 0.0 if self.additive else (-math.inf if self.fold is np.maximum else math.inf)

    @cached_property
    def negated(self) -> Measure:
        return Measure(-self.values, _OPPOSITE[self.fold])

    def of(self, combinations: Ints) -> Floats:
        totals: Floats = self.fold.reduce(self.values[combinations], axis=-1)
        return totals


class Limit(NamedTuple):
    """An additive measure may come to at most `bound`."""

    measure: Measure
    bound: float


class Group(NamedTuple):
    region: str
    quota: RegionQuota
    size: int


class Edge(NamedTuple):
    source: int
    group: int
    target: int


@dataclass(frozen=True, eq=False)
class Network:
    """The ways in which shares add up to the total, as paths from node 0 to the last node.

    A *group* is the options of one region with one share. A node is a sum of shares so far.
    """

    group_of: Ints
    """For each option. It never falls."""
    groups: int
    layers: list[list[Edge]]
    """One for each region."""
    nodes: int

    @classmethod
    def of(cls, groups: Sequence[tuple[str, RegionQuota, int]], total: RegionQuota) -> Network:
        """From each group's region, share and number of options, in the order of the options."""
        regions: dict[str, list[int]] = {}
        for group, (region, _, _) in enumerate(groups):
            regions.setdefault(region, []).append(group)
        # The largest region comes last, where the rest of a combination prunes it hardest.
        order = sorted(regions.values(), key=lambda own: sum(groups[group][2] for group in own))
        reached, nodes, layers = {(0, 0): 0}, 1, []
        for own in order:
            earlier, reached, edges = reached, {}, []
            for (districts, seats), source in earlier.items():
                for group in own:
                    share = groups[group][1]
                    after = districts + share.districts, seats + share.seats
                    if own is not order[-1] or after == total:
                        edges.append(
                            Edge(source, group, reached.setdefault(after, nodes + len(reached)))
                        )
            nodes += max(1, len(reached))
            layers.append(edges)
        sizes = [size for _, _, size in groups]
        return cls(np.repeat(np.arange(len(groups)), sizes), len(groups), layers, nodes)

    @cached_property
    def edges(self) -> list[Edge]:
        return [edge for layer in self.layers for edge in layer]


@dataclass(frozen=True, eq=False)
class Space:
    network: Network
    options: Ints
    limits: tuple[Limit, ...] = ()

    @classmethod
    def of(cls, groups: Sequence[Group], total: RegionQuota) -> Space:
        network = Network.of(groups, total)
        return cls(network, np.arange(len(network.group_of))).tightened()

    def only(self, allowed: NDArray[np.bool_]) -> Space:
        """Without the options that are not allowed, by a flag for each option there is."""
        return replace(self, options=self.options[allowed[self.options]])

    def at_most(self, measure: Measure, bound: float) -> Space:
        if measure.fold is np.maximum:
            return self.only(measure.values <= bound)
        if measure.fold is np.minimum:
            # At least one option must be that low.
            return self.at_most(Measure(np.where(measure.values <= bound, -1.0, 0.0)), -1)
        bounds = dict(self.limits)
        bounds[measure] = min(bound, bounds.get(measure, math.inf))
        return replace(self, limits=tuple(Limit(*limit) for limit in bounds.items()))

    def members(self, group: int) -> Ints:
        return self.options[self._starts[group] : self._starts[group + 1]]

    @cached_property
    def _starts(self) -> Ints:
        return np.searchsorted(
            self.network.group_of[self.options], np.arange(self.network.groups + 1)
        )

    def group_minima(self, measure: Measure) -> list[float]:
        """Infinite for a group with no option left."""
        minima, filled = np.full(self.network.groups, np.inf), np.diff(self._starts) > 0
        minima[filled] = np.minimum.reduceat(
            measure.values[self.options], self._starts[:-1][filled]
        )
        return list(minima.tolist())

    def least_to_go(self, measure: Measure) -> list[float]:
        """The least that the measure comes to from each node on, limits aside."""
        edges = ((target, group, source) for source, group, target in reversed(self.network.edges))
        return self._least_from(self.network.nodes - 1, edges, measure)

    def _least_from(
        self, start: int, edges: Iterable[tuple[int, int, int]], measure: Measure
    ) -> list[float]:
        minima, least = self.group_minima(measure), [math.inf] * self.network.nodes
        fold = _ON_FLOATS[measure.fold]
        least[start] = measure.neutral
        for source, group, target in edges:
            if minima[group] < math.inf and (least[source] < math.inf or source == start):
                least[target] = min(least[target], fold(least[source], minima[group]))
        return least

    def least(self, measure: Measure) -> float:
        """Limits aside. Infinite if the options make no combination."""
        return self.least_to_go(measure)[0]

    def most(self, measure: Measure) -> float:
        return -self.least(measure.negated)

    def cheapest(self, measure: Measure) -> Ints:
        """A combination on which an additive measure is least, limits aside."""
        minima, to_go = self.group_minima(measure), self.least_to_go(measure)
        node, combination = 0, []
        for layer in self.network.layers:
            leaving = (edge for edge in layer if edge.source == node)
            _, group, node = min(leaving, key=lambda edge: minima[edge.group] + to_go[edge.target])
            members = self.members(group)
            combination.append(members[measure.values[members].argmin()])
        return np.array(combination)

    def within(self, limit: Limit) -> Space:
        """Without the options that break the limit even beside the best of the other regions."""
        so_far = self._least_from(0, self.network.edges, limit.measure)
        to_go, rest = self.least_to_go(limit.measure), [math.inf] * self.network.groups
        for source, group, target in self.network.edges:
            rest[group] = min(rest[group], so_far[source] + to_go[target])
        totals = (
            limit.measure.values[self.options] + np.array(rest)[self.network.group_of[self.options]]
        )
        return replace(self, options=self.options[totals <= limit.bound])

    def tightened(self) -> Space:
        """The same combinations, without options that none has or limits that none can break."""
        space = self.within(Limit(Measure(np.zeros(len(self.network.group_of))), 0))
        for _ in range(3):
            before = len(space.options)
            for limit in self.limits:
                space = space.within(limit)
            if len(space.options) == before:
                break
        binding = (limit for limit in self.limits if space.most(limit.measure) > limit.bound)
        return replace(space, limits=tuple(binding))
