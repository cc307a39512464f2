"""Where annealing can improve the nation, by Lagrangian relaxation of the shared ceilings.

At given prices on the axes, the cheapest nation is a shortest path through the quotas. A quota's
*regret* is how much dearer the cheapest nation is that has it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcpen.model.subproblem import Ceilings
from mcpen.query.national.network import Group, Network
from mcpen.query.proof.bound_set import Points
from mcpen.query.search.candidates import Candidate, Candidates
from mcpen.solver.kernels.arrays import Floats
from mcpen.solver.targeted.setup import Direction

_FIRST_PRICING, _LATER_PRICING = (20, 1.0), (5, 0.2)
"""How many times the prices move, and by how much at first, on a log scale."""
_MAX_LOG_PRICE = 9
_TOLERANCE, _NEW_TOLERANCE = 0.3, 2.0
"""In steps: a regret that annealing may yet undo, and what is added before its first task."""
_UNSEEN_TOLERANCE = 8
"""In the dearest steps: what is added at first for a quota that starts from nothing."""
_IDLE_TASKS = 0.3
"""For each unit: so many tasks without a gain halve a quota's share."""
_BOUNDED_SHARE = 0.02
"""What is left of a quota's share if its bounds say that it cannot gain at these prices."""
_WINDOW_SHIFT = 0.1


class Priorities(NamedTuple):
    """What one round should go after, and each candidate's share of its tasks."""

    direction: Direction
    shares: Floats
    regrets: Floats


class LagrangianPricer:
    """The prices on the axes, which each round takes up where the last left them."""

    def __init__(self, candidates: Candidates, random: np.random.Generator) -> None:
        self._candidates, self._axes, self._random = candidates, candidates.axes, random
        groups = [Group(candidate.region, candidate.quota, 1) for candidate in candidates.all]
        self.network = Network.of(groups, candidates.total)
        self._additive = np.array([axis.criterion.additive for axis in self._axes])
        self._log_prices: Floats | None = None

    def prioritise(self, ceilings: Ceilings, incumbent: Points | None) -> Priorities:
        """Price the axes for a nation within the ceilings, given the points of the best so far."""
        options = _Options(self._candidates.all, len(self._axes))
        levels = self._levels(ceilings, options.points, incumbent)
        options.apply(levels)
        direction = Direction(self._prices(options, ceilings), levels)
        costs = options.least(options.costs(direction.prices))
        regrets, gap = self._regrets(costs), 0.0
        if incumbent is not None:  # Within the duality gap, any quota may be in the answer.
            gap = max(0.0, float((incumbent * direction.prices).sum()) - self._least(costs))
        shares = np.zeros(len(costs))
        for at in np.flatnonzero(options.is_open & np.isfinite(regrets)):
            candidate = self._candidates.all[at]
            shares[at] = _share(candidate, direction, regrets[at], gap)
            if costs[at] - _floor(candidate, direction) <= regrets[at] - gap:
                shares[at] *= _BOUNDED_SHARE
        return Priorities(direction, shares if shares.any() else options.is_open * 1.0, regrets)

    def _least(self, costs: Floats) -> float:
        """Find the cost of the cheapest nation, given each candidate's."""
        return float(self.network.least_to_go(costs)[0])

    def _regrets(self, costs: Floats) -> Floats:
        network, totals = self.network, np.full(len(costs), np.inf)
        to_go = network.least_to_go(costs)
        around = network.least_so_far(costs)[network.source] + to_go[network.target]
        np.minimum.at(totals, network.group, around)
        return np.maximum(0, totals + costs - to_go[0]) if math.isfinite(to_go[0]) else totals

    def _levels(self, ceilings: Ceilings, points: Points, incumbent: Points | None) -> Floats:
        """Turn ceilings on the worst region into one for each region.

        A range gets a window, drawn near that of the incumbent, or else of the better plans.
        """
        levels, random = np.full(len(self._axes), np.inf), self._random
        for objective, most in ceilings.items():
            if objective.criterion.additive or objective.is_reversed:
                continue
            if objective in self._axes:
                levels[self._axes.index(objective)] = most
                continue
            places = [self._axes.index(term) for term in objective.terms]
            if incumbent is None:
                ends = np.quantile(points[:, places], random.random(), axis=0)
            else:
                ends = incumbent[:, places].max(axis=0)
            high = ends[0] - random.choice([0, 1, random.random()]) * (ends.sum() - most)
            high += random.choice([0, random.normal(0, _WINDOW_SHIFT)]) * most
            levels[places] = high, most - high
        return levels

    def _prices(self, options: _Options, ceilings: Ceilings) -> Floats:
        """Raise the price of each ceiling that the cheapest nation breaks, and lower the others."""
        base = self._additive / options.steps.max(axis=0)
        bounds = np.array([ceilings.get(axis, math.inf) for axis in self._axes])
        is_free = self._additive & (np.arange(len(bounds)) > 0)
        times, first = _FIRST_PRICING if self._log_prices is None else _LATER_PRICING
        logs = np.zeros(len(bounds)) if self._log_prices is None else self._log_prices
        strides, before = np.full(len(bounds), first), np.zeros(len(bounds))
        for _ in range(times if is_free.any() else 0):
            costs = options.costs(base * np.exp(logs))
            if not math.isfinite(self._least(options.least(costs))):
                break
            path = self.network.cheapest_path(options.least(costs))
            signs = np.where(options.cheapest(costs, path).sum(axis=0) > bounds, 1, -1) * is_free
            strides *= np.where(signs * before < 0, 0.5, 1.1)
            logs, before = np.clip(logs + signs * strides, -_MAX_LOG_PRICE, _MAX_LOG_PRICE), signs
        self._log_prices = logs
        return np.asarray(base * np.exp(logs))


class _Options:
    """The candidates' best plans as points. One that misses a ceiling pays a fine.

    The fine grows with each task that fails to mend it, so that other quotas get their turn.
    """

    def __init__(self, candidates: Sequence[Candidate], axes: int) -> None:
        self.is_open = np.array([not candidate.is_settled for candidate in candidates])
        self.steps = np.ones((len(candidates), axes))
        points, shortfalls = [], []
        for at, candidate in enumerate(candidates):
            if population := candidate.population:
                self.steps[at] = population.target.steps[:axes]
                points.append(population.nearest.values[:, :axes])
                shortfalls.append(population.nearest.shortfalls)
            else:
                points.append(candidate.points)
                shortfalls.append(np.zeros(len(points[-1])))
        self.steps[~self.is_open] = self.steps[self.is_open].max(axis=0, initial=1e-9)
        self.points, self._shortfalls = np.concatenate(points), np.concatenate(shortfalls)
        sizes = [len(part) for part in points]
        self._owners, self._starts = np.repeat(np.arange(len(sizes)), sizes), np.cumsum([0, *sizes])
        self._tries = np.array([1 + candidate.idle_tasks for candidate in candidates])
        self._fines = np.zeros(len(self.points))

    def apply(self, levels: Floats) -> None:
        """Work out the fines, in steps."""
        over = (np.maximum(0, self.points - levels) / self.steps[self._owners]).sum(axis=1)
        over += self._shortfalls
        fines = (0.2 + np.sqrt(over)) * self._tries[self._owners]
        self._fines = np.where(over > 0, np.where(self.is_open[self._owners], fines, np.inf), 0)

    def costs(self, prices: Floats) -> Floats:
        step = (self.steps * prices).max() or 1
        return np.asarray((self.points * prices).sum(axis=1) + step * self._fines)

    def least(self, costs: Floats) -> Floats:
        """Find each candidate's lowest cost; infinity if it has no plan."""
        least = np.full(len(self.is_open), np.inf)
        np.minimum.at(least, self._owners, costs)
        return least

    def cheapest(self, costs: Floats, places: Sequence[int]) -> Points:
        """Give the cheapest point of each of these candidates."""
        starts = self._starts
        return self.points[[starts[p] + costs[starts[p] : starts[p + 1]].argmin() for p in places]]


def _share(candidate: Candidate, direction: Direction, regret: float, gap: float) -> float:
    """Rate a quota by how near it is to the answer, how hard it is, and what has been in vain."""
    assert candidate.population
    target, priced = candidate.population.target, np.flatnonzero(direction.prices)
    step = direction.prices[priced[0]] * target.steps[priced[0]] if priced.size else 1
    tolerance = gap + step * (_TOLERANCE + _NEW_TOLERANCE / math.sqrt(1 + candidate.tasks))
    if candidate.is_new:
        dearest = max(step, (direction.prices * target.steps[: target.axes]).max())
        tolerance += _UNSEEN_TOLERANCE * dearest / (1 + candidate.tasks) ** 2
    nearness = 1 / (1 + (regret / tolerance) ** 2)
    log_partitions = target.units * math.log(candidate.quota.districts)
    in_vain = candidate.idle_tasks / (_IDLE_TASKS * target.units) + candidate.confirmations
    return float((nearness * log_partitions) ** 2 / (1 + in_vain))


def _floor(candidate: Candidate, direction: Direction) -> float:
    """Bound the cost of a quota's plans from below."""
    points, priced = candidate.bound_set.points, direction.prices > 0
    if any(a.is_reversed and not a.criterion.additive for a in candidate.bound_set.axes):
        return -math.inf
    points = points[(points <= direction.levels).all(axis=1)][:, priced]
    return float((points * direction.prices[priced]).sum(axis=1).min(initial=math.inf))
