"""The engine's entry: the best combinations by a list of keys, and how many there are."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from mcpen.errors import TooHardError
from mcpen.query.national.dynamic_program import DynamicProgram, Partials
from mcpen.query.national.keys import Incumbents, Key
from mcpen.query.national.measures import AnyMeasure, Floats, Ints, Limit, Measure
from mcpen.query.national.ranges import lowest_with_ranges, without_range_limits
from mcpen.query.national.relaxation import surrogate
from mcpen.query.national.space import Space
from mcpen.query.national.work import Work

AMPLE = 500_000_000
"""Work for one whole query: some ten seconds."""
BRIEF = 8_000_000
"""Work for what can be done without, such as counting ties."""
_MAX_FULL_TIES = 5_000
MAX_LISTED = 50_000

Candidates = Sequence[Space]
"""Spaces that share no combination."""


def minimum(space: Space, measure: AnyMeasure, work: Work | None = None) -> Ints | None:
    """Find a combination that is lowest on a measure; None if the space is empty.

    Like every search here, it raises `TooHardError` rather than give an inexact answer.
    """
    return next(iter(lowest([space], Key.plain(measure), 1, work or Work(AMPLE))), None)


def lowest(candidates: Candidates, key: Key, count: int, work: Work) -> list[Ints]:
    """Find the `count` combinations that are lowest on one key, in order. Ties fall anyhow."""
    found = Incumbents(key, count)
    for space in candidates:
        measures = [*key.measures, *(measure for measure, _ in space.limits)]
        if not all(measure.is_exact for measure in measures if isinstance(measure, Measure)):
            raise ValueError("Values that are added up must be whole numbers.")
        narrowed = key.at_most(space, found.cutoff) if found.cutoff < np.inf else space
        found.add(lowest_with_ranges(narrowed, key, count, work))
    return found.combinations


def best(
    candidates: Candidates, keys: Sequence[Key], count: int, last: Callable[[Ints], str], work: Work
) -> list[Ints]:
    """Find the first `count` combinations in the order of the keys, and then of `last`.

    If too many tie on every key to list them, `last` only orders those that were found first.
    """

    def ordered(combinations: Sequence[Ints]) -> list[Ints]:
        return sorted(combinations, key=lambda c: (*(float(key.of(c)) for key in keys), last(c)))

    if not keys:
        return ordered(_every(candidates, _MAX_FULL_TIES))[:count]
    key, found = keys[0], lowest(candidates, keys[0], count + 1, work)
    if len(found) <= count or key.of(found[count]) > key.of(found[count - 1]):
        return ordered(found[:count])
    # More tie for the last place than there is room for, so the next keys decide among them.
    level = float(key.of(found[count - 1]))
    ahead = [combination for combination in found if key.of(combination) < level]
    narrowed = [key.at_most(space, level).tightened() for space in candidates]
    try:
        rest = best(narrowed, keys[1:], count, last, work)
    except TooHardError:
        if keys[1:]:
            raise
        rest = ordered(found)
    return (ordered(ahead) + [c for c in rest if key.of(c) == level])[:count]


def beating_one(space: Space, bounds: Mapping[AnyMeasure, float]) -> Candidates:
    """Split a space that keeps all these bounds into the parts that are strictly within one."""
    parts, sums = [], []
    for measure, bound in bounds.items():
        if isinstance(measure, Measure) and measure.additive:
            sums.append(Limit(measure, bound))
        else:
            parts.append(space.at_most(measure, math.nextafter(bound, -math.inf)))
            space = space.at_most(measure.negated, -bound)
    # Whole numbers that are each at most their bound add up to less, unless all are equal.
    if sums:
        total = Measure(np.sum([measure.values for measure, _ in sums], axis=0))
        parts.append(space.at_most(total, sum(bound for _, bound in sums) - 1))
    return parts


def listed(candidates: Candidates, most: int = MAX_LISTED) -> list[Ints] | None:
    """List every combination, in no order; None if there are over `most`, or it would take long."""
    if (count := size(candidates)) is None or count > most:
        return None
    try:
        return _every(candidates, most)
    except TooHardError:
        return None


def _every(candidates: Candidates, most: int) -> list[Ints]:
    found: list[Ints] = []
    for space in candidates:
        for part in without_range_limits(space, Work(AMPLE)):
            if guide := surrogate(part):
                program = DynamicProgram(part, guide, [], Work(BRIEF))
                found.extend(program.run(lambda partials, *_: partials)[0])
    Work(most).spend(len(found))
    return found


def size(candidates: Candidates) -> int | None:
    """Count the combinations; None if that would take long."""
    work = Work(BRIEF * len(candidates))
    try:
        return sum(
            _size(part, work) for space in candidates for part in without_range_limits(space, work)
        )
    except TooHardError:
        return None


def _size(space: Space, work: Work) -> int:
    if not space.limits:
        return space.network.count_paths(np.diff(space.group_starts))
    if not (guide := surrogate(space)):
        return 0
    _, ways = DynamicProgram(space.within(guide), guide, [], work).run(_merge, counting=True)
    return int(ways.sum())


def _merge(partials: Partials, traits: Floats, _complete: bool) -> Partials:
    """Keep one of the partials that have the same node and traits, with the ways of them all."""
    columns = np.column_stack([traits, partials.node])
    order = np.lexsort(columns.T)
    starts = np.flatnonzero(np.r_[True, np.diff(columns[order], axis=0).any(axis=1)])
    ways = np.add.reduceat(partials.ways[order], starts)
    return partials.select(order[starts])._replace(ways=ways)
