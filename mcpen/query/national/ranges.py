"""Ranges as goals and limits, by branch and bound on the first of their two terms.

Where that term is known to lie between two values, taking it to be the lower one turns the range
into a plain highest or lowest value, which is never above the range itself.
"""

import heapq
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count as counter
from typing import NamedTuple

import numpy as np

from mcpen.query.national.keys import Incumbents, Key
from mcpen.query.national.levels import lowest_by_levels
from mcpen.query.national.measures import Ints, RangeMeasure
from mcpen.query.national.space import Space
from mcpen.query.national.work import Work

_BRANCH = 100_000
"""The work that a branch costs, however small."""
_ROUNDING = 1e-12
"""As a share of their size, far more than floating point can lose in adding two terms."""


class Interval(NamedTuple):
    """The values, both ends included, that a range's first term has in one branch."""

    low: float
    high: float


Branch = Mapping[RangeMeasure, Interval]


def lowest_with_ranges(space: Space, key: Key, count: int, work: Work) -> list[Ints]:
    """Find the `count` lowest combinations. With no range in play, there is just one branch."""
    space = space.tightened()
    limited = [measure for measure, _ in space.range_limits]
    ranges = [*limited, *(m for m in key.measures if isinstance(m, RangeMeasure))]
    if not ranges:
        return lowest_by_levels(space, key, count, work)
    found, order = Incumbents(key, count), counter()
    root: Branch = dict.fromkeys(ranges, Interval(-math.inf, math.inf))
    queue = [(-math.inf, next(order), root, space)]
    while queue and queue[0][0] <= found.cutoff:
        _, _, branch, narrowed = heapq.heappop(queue)
        work.spend(_BRANCH + 10 * narrowed.extent)
        if found.cutoff < math.inf:
            narrowed = key.at_most(narrowed, found.cutoff)
        if not len((narrowed := narrowed.tightened()).options):
            continue
        if not (branch := _shrunk(narrowed, branch)):
            continue
        relaxed, relaxed_key = _relaxed(narrowed, key, branch)
        lowest = lowest_by_levels(relaxed := relaxed.tightened(), relaxed_key, count, work)
        feasible = [_keeps_ranges(space, combination) for combination in lowest]
        found.add([c for c, is_feasible in zip(lowest, feasible, strict=True) if is_feasible])
        for combination, is_feasible in zip(lowest, feasible, strict=True):
            if not is_feasible or key.of(combination) > relaxed_key.of(combination):
                bound = float(relaxed_key.of(lowest[0]))
                # Its options carry over, but not the limits that only this relaxation needed.
                rest = replace(narrowed, network=relaxed.network).with_options(relaxed.options)
                for child in _split(narrowed, branch, combination):
                    heapq.heappush(queue, (bound, -next(order), child, rest))
                break
    return found.combinations


def _shrunk(space: Space, branch: Branch) -> Branch:
    """Shrink the intervals to what the space allows. No branch is left if one has no value."""
    intervals = {
        measure: Interval(max(low, space.least(measure.first)), high)
        for measure, (low, high) in branch.items()
    }
    for measure in branch:
        if (opposite := measure.negated) in branch:
            # Held from both sides, a first term needs a second that brings the sum into the band.
            low = max(intervals[measure].low, -intervals[opposite].high)
            high = min(intervals[measure].high, -intervals[opposite].low)
            firsts = measure.first.values[space.options]
            firsts = firsts[(low <= firsts) & (firsts <= high)]
            seconds = np.sort(measure.second.values[space.options])
            margin = _ROUNDING * (measure.first.magnitude + measure.second.magnitude)
            starts = seconds.searchsorted(-space.bound_on(opposite) - firsts - margin)
            ends = seconds.searchsorted(space.bound_on(measure) - firsts + margin, side="right")
            if not len(firsts := firsts[starts < ends]):
                return {}
            intervals[measure] = Interval(float(firsts.min()), float(firsts.max()))
            intervals[opposite] = Interval(-float(firsts.max()), -float(firsts.min()))
    return intervals


def _relaxed(space: Space, key: Key, branch: Branch) -> tuple[Space, Key]:
    """Replace each range by what it is at the low end of its interval."""
    plain = {measure: measure.given_first(low) for measure, (low, _) in branch.items()}
    relaxed = replace(space, range_limits=())
    for measure, (_, high) in branch.items():
        if high < math.inf:
            relaxed = relaxed.at_most(measure.first, high)
    for measure, bound in space.range_limits:
        relaxed = relaxed.at_most(plain[measure], bound)
    parts = (
        part._replace(measure=plain[part.measure])
        if isinstance(part.measure, RangeMeasure)
        else part
        for part in key.parts
    )
    return relaxed, Key(tuple(parts))


def _keeps_ranges(space: Space, combination: Ints) -> bool:
    return all(measure.of(combination) <= bound for measure, bound in space.range_limits)


def _split(space: Space, branch: Branch, combination: Ints) -> Iterator[Branch]:
    """Halve the interval whose low end is furthest from the combination's true value."""
    measure = max(branch, key=lambda m: float(m.first.of(combination)) - branch[m].low)
    (low, high), values = branch[measure], measure.first.values[space.options]
    between = np.unique(values[(low < values) & (values <= measure.first.of(combination))])
    middle = float(between[len(between) // 2])
    yield {**branch, measure: Interval(low, math.nextafter(middle, -math.inf))}
    yield {**branch, measure: Interval(middle, high)}


def without_range_limits(space: Space, work: Work) -> Iterator[Space]:
    """Split a space into tightened ones that share no combination, and have no limit on a range."""
    space = space.tightened()
    if not len(space.options):
        return
    if not space.range_limits:
        yield space
        return
    (measure, bound), *others = space.range_limits
    space = replace(space, range_limits=tuple(others))
    firsts = np.unique(measure.first.values[space.options])
    seconds = np.unique(measure.second.values[space.options])
    firsts = firsts[(space.least(measure.first) <= firsts) & (firsts <= space.most(measure.first))]
    # A run of first terms that allow the same second terms makes one part.
    work.spend(len(firsts) * (100 + len(seconds) / 50))
    allowed = np.array([np.count_nonzero(first + seconds <= bound) for first in firsts])
    for number in np.unique(allowed[allowed > 0]):
        work.spend(_BRANCH + 10 * space.extent)
        run = firsts[allowed == number]
        part = space.at_most(measure.first, run[-1]).at_most(measure.first.negated, -run[0])
        yield from without_range_limits(part.at_most(measure.second, seconds[number - 1]), work)
