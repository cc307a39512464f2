"""Building national plans that pass a query and lie far apart, where they cannot be listed.

The people who move between two national plans are a sum over regions. So the distance from a
given plan is one more additive measure, which the national search can push up within the limits.
"""

from contextlib import suppress
from functools import cache

import numpy as np
from numpy.typing import NDArray

from mcpen.errors import TooHardError
from mcpen.model.criteria import MAL
from mcpen.query.choice.region_plans import RegionPlans
from mcpen.query.national import ranking
from mcpen.query.national.keys import Key
from mcpen.query.national.measures import Floats, Ints, Limit, Measure, RangeLimit
from mcpen.query.national.relaxation import MasterRow, relax
from mcpen.query.national.search import NationalSearch
from mcpen.query.national.space import Space
from mcpen.query.national.work import Work

_MAX_OPTIONS = 16_000
"""Beyond so many, the largest archives are sampled, as each option is measured to each plan."""
_MAX_REPLACEMENTS = 15


class FarNations:
    """A builder of combinations that pass a query. Their options are in the regions' order."""

    def __init__(self, search: NationalSearch, first: Ints) -> None:
        self._search, self._pool, self._first = search, search.pool, np.sort(first)
        allowed = _sample(search, first)
        narrowed = (space.only(allowed).tightened() for space in search.candidates)
        self._spaces = [space for space in narrowed if len(space.options)]
        options = np.unique(np.concatenate([space.options for space in self._spaces]))
        pool = self._pool
        self._options = [np.intersect1d(options, pool.options_of(r)) for r in pool.instance.regions]
        self._regions = [RegionPlans(pool.database, pool.plan_ids[own]) for own in self._options]
        self._moved_in_region = cache(self._measure_region)

    def candidates(self, count: int, keep_first: bool) -> Ints:
        """Build at least `count` distinct combinations, the first one first, to choose among."""
        chosen = [self._first]
        while len(chosen) < count:
            chosen.append(self._farthest(chosen))
        met = list(chosen)
        places = list(range(int(keep_first), count)) if count > 1 else []
        for at in (places * 2)[:_MAX_REPLACEMENTS]:
            others = chosen[:at] + chosen[at + 1 :]
            met.append(self._farthest(others))
            moved = self._moved(others)
            chosen[at] = max(chosen[at], met[-1], key=lambda c: moved[:, c].sum(axis=1).min())
        if len(_distinct(met)) < count:  # The plans differ little, or only in their seats.
            key = Key.plain(self._pool.directed(MAL))
            met += ranking.lowest(self._search.candidates, key, count, Work(ranking.AMPLE))
        return _distinct(met)

    def _measure_region(self, region: int, option: int) -> NDArray[np.int64]:
        plans, ids = self._regions[region], self._pool.plan_ids
        moved = plans.moved_from(int(plans.plan_ids.searchsorted(ids[option])))
        return moved[plans.plan_ids.searchsorted(ids[self._options[region]])]

    def _moved(self, combinations: list[Ints]) -> Floats:
        """Count the people who move from each combination to each option, within its region."""
        moved = np.zeros((len(combinations), len(self._pool.plan_ids)))
        for row, combination in zip(moved, combinations, strict=True):
            for region, option in enumerate(combination.tolist()):
                row[self._options[region]] = self._moved_in_region(region, option)
        return moved

    def _farthest(self, others: list[Ints]) -> Ints:
        """Find a combination that is far from the nearest of these."""
        moved, found = self._moved(others), []
        for space in self._spaces:
            starts = [c for c in others if np.isin(c, space.options).all() and _keeps(space, c)]
            found += [_improved(space, c, moved) for c in _pushed(space, moved) or starts]
        return max(found or others, key=lambda c: moved[:, c].sum(axis=1).min())


def _sample(search: NationalSearch, first: Ints) -> NDArray[np.bool_]:
    """Flag the options to work with: the first combination's, and an even sample of each group."""
    options = np.unique(np.concatenate([space.options for space in search.candidates]))
    groups = search.pool.space.network.group_of[options]
    sizes = np.bincount(groups)
    most = int(sizes.max())
    while np.minimum(sizes, most).sum() > _MAX_OPTIONS and most > 1:
        most = most * 3 // 4
    places = np.arange(len(options)) - groups.searchsorted(groups)
    allowed = np.zeros(len(search.pool.plan_ids), np.bool_)
    allowed[options[places % -(-sizes[groups] // most) == 0]] = True
    allowed[first] = True
    return allowed


def _pushed(space: Space, moved: Floats) -> list[Ints]:
    """Maximise a weighted sum of the distances, if that is quick.

    The weights are those of the linear program that maximises the least of them.
    """
    unit = max(1, space.most(Measure(moved.max(axis=0))))
    weighted, _ = relax(space, [MasterRow(Measure(-row), -unit, unit) for row in moved])
    weights = weighted.weights[: len(moved)] + 1e-6 / unit
    total = Measure(-np.rint(weights / weights.sum() @ moved))
    with suppress(TooHardError):
        return [
            np.sort(c) for c in ranking.lowest([space], Key.plain(total), 1, Work(ranking.BRIEF))
        ]
    return []


def _improved(space: Space, combination: Ints, moved: Floats) -> Ints:
    """Change one region's plan at a time, within its quota, while the least distance grows."""
    combination, improved = combination.copy(), True
    while improved:
        improved = False
        for region, option in enumerate(combination.tolist()):
            group = space.network.group_of[option]
            options = space.options[space.group_starts[group] : space.group_starts[group + 1]]
            totals = moved[:, combination].sum(axis=1)
            least = ((totals - moved[:, option])[:, None] + moved[:, options]).min(axis=0)
            gains = np.flatnonzero(least > totals.min())
            trials = np.tile(combination, (len(gains), 1))
            trials[:, region] = options[gains]
            if len(gains := gains[_keeps(space, trials)]):
                combination[region], improved = options[gains[least[gains].argmax()]], True
    return combination


def _keeps(space: Space, combinations: Ints) -> NDArray[np.bool_]:
    """Tell whether one combination, or each row of several, keeps the space's limits."""
    keeps = np.ones(combinations.shape[:-1], np.bool_)
    limits: list[Limit | RangeLimit] = [*space.limits, *space.range_limits]
    for limit in limits:
        keeps &= limit.measure.of(combinations) <= limit.bound
    return keeps


def _distinct(combinations: list[Ints]) -> Ints:
    return np.array(list(dict.fromkeys(tuple(sorted(c.tolist())) for c in combinations)))
