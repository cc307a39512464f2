"""The best combinations by a list of keys, how many there are, and two-measure fronts."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mcpen.errors import TooHardError
from mcpen.model.criteria import largest_whole
from mcpen.query.national.dynamic_program import DynamicProgram, Partials, Work, staircase, unbeaten
from mcpen.query.national.relaxation import surrogate
from mcpen.query.national.space import Floats, Ints, Measure, Space

AMPLE = 500_000_000
"""Work for one whole query: some ten seconds."""
BRIEF = 8_000_000
"""Work for what can be done without, such as counting ties."""
_MAX_FULL_TIES = 5_000
_FINEST_LEVEL = 1e-5
"""As a share of a key's range. It sets the pace of the search, and has no effect on answers."""

Candidates = Sequence[Space]
"""Spaces that share no combination."""


class Part(NamedTuple):
    measure: Measure
    offset: float = 0
    scale: float = 1

    def scaled(self, total: Floats) -> Floats:
        return (total - self.offset) / self.scale

    def highest_total(self, level: float) -> float:
        """The most that the measure may come to, and still be scaled to no more than `level`."""
        if self.measure.additive:
            guess = self.offset + level * self.scale
            return largest_whole(lambda total: (total - self.offset) / self.scale <= level, guess)
        values = self.measure.values
        return float(values[self.scaled(values) <= level].max(initial=-np.inf))


@dataclass(frozen=True)
class Key:
    """What to minimise: the largest of some scaled measures. Mostly there is just one."""

    parts: tuple[Part, ...]

    @classmethod
    def plain(cls, measure: Measure) -> Key:
        return cls((Part(measure),))

    @property
    def measures(self) -> list[Measure]:
        return [part.measure for part in self.parts]

    def of_totals(self, totals: Sequence[Floats]) -> Floats:
        values: Floats = np.max(
            [p.scaled(total) for p, total in zip(self.parts, totals, strict=False)], axis=0
        )
        return values

    def of(self, combinations: Ints) -> Floats:
        return self.of_totals([measure.of(combinations) for measure in self.measures])

    def at_most(self, space: Space, level: float) -> Space:
        for part in self.parts:
            space = space.at_most(part.measure, part.highest_total(level))
        return space


def best(
    candidates: Candidates, keys: Sequence[Key], count: int, last: Callable[[Ints], str], work: Work
) -> list[Ints]:
    """The first `count` combinations in the order of the keys, and then of `last`."""

    def ordered(combinations: Sequence[Ints]) -> list[Ints]:
        return sorted(combinations, key=lambda c: (*(float(key.of(c)) for key in keys), last(c)))

    if not keys:
        return ordered(_every(candidates))[:count]
    key, found = keys[0], lowest(candidates, keys[0], count + 1, work)
    if len(found) <= count or key.of(found[count]) > key.of(found[count - 1]):
        return ordered(found[:count])
    # More tie for the last place than there is room for, so the next keys decide among them.
    level = float(key.of(found[count - 1]))
    ahead = [combination for combination in found if key.of(combination) < level]
    narrowed = [key.at_most(space, level).tightened() for space in candidates]
    tied = [c for c in best(narrowed, keys[1:], count, last, work) if key.of(c) == level]
    return (ordered(ahead) + tied)[:count]


def lowest(candidates: Candidates, key: Key, count: int, work: Work) -> list[Ints]:
    """The `count` combinations that are lowest on one key; any of those that tie."""
    found = [row for space in candidates for row in _lowest(space.tightened(), key, count, work)]
    return sorted(found, key=lambda combination: float(key.of(combination)))[:count]


def _lowest(space: Space, key: Key, count: int, work: Work) -> Ints:
    """Allow ever higher values of the key, until enough combinations have one."""

    def prune(partials: Partials, traits: Floats, complete: bool) -> Partials:
        work.spend(traits.size * count * (not complete))  # One pass for each layer of fronts.
        values = key.of_totals(list(traits.T))[:, None] if complete else traits
        return partials.select(unbeaten(values, count))

    found = np.empty((0, len(space.network.layers)), np.intp)
    for level in _levels(space := _without_beaten(space, key, count), key):
        narrowed = key.at_most(space, level).tightened()
        if guide := surrogate(narrowed):
            found = (
                DynamicProgram(narrowed.within(guide), guide, key.measures, work).run(prune).options
            )
            if len(found) >= count:
                break
    return found


def _without_beaten(space: Space, key: Key, count: int) -> Space:
    measures = dict.fromkeys([*key.measures, *(measure for measure, _ in space.limits)])
    if len(measures) > 3:  # Few options are beaten on so many, and finding them takes long.
        return space
    kept = []
    for members in map(space.members, range(space.network.groups)):
        traits = np.column_stack([measure.values[members] for measure in measures])
        kept.append(members[np.sort(unbeaten(traits, count))])
    return replace(space, options=np.concatenate(kept))


def _levels(space: Space, key: Key) -> Iterator[float]:
    """From the lowest value that a relaxation allows up to the highest, in growing steps."""

    def may_reach(level: float) -> bool:
        return surrogate(key.at_most(space, level).tightened(), rough=True) is not None

    if surrogate(space, rough=True) is None:
        return
    low = float(key.of_totals([np.array(space.least(measure)) for measure in key.measures]))
    high = float(key.of_totals([np.array(space.most(measure)) for measure in key.measures]))
    step, reached = (high - low) * _FINEST_LEVEL, low if may_reach(low) else high
    while reached - low > step and low < (middle := (low + reached) / 2) < reached:
        low, reached = (low, middle) if may_reach(middle) else (middle, reached)
    while reached < high:
        yield reached
        reached, step = reached + step, 2 * step
    yield high


def _every(candidates: Candidates) -> list[Ints]:
    found: list[Ints] = []
    for space in map(Space.tightened, candidates):
        if guide := surrogate(space):
            sweep = DynamicProgram(space, guide, [], Work(BRIEF))
            found.extend(sweep.run(lambda partials, *_: partials).options)
    Work(_MAX_FULL_TIES).spend(len(found))
    return found


def size(candidates: Candidates) -> int | None:
    """How many combinations there are, or None if counting them would take long."""
    try:
        return sum(_size(space.tightened()) for space in candidates)
    except TooHardError:
        return None


def _size(space: Space) -> int:
    if not space.limits:
        ways = [1] + [0] * space.network.nodes
        for source, group, target in space.network.edges:
            ways[target] += ways[source] * len(space.members(group))
        return ways[space.network.nodes - 1]

    def merge(partials: Partials, traits: Floats, _complete: bool) -> Partials:
        order = np.lexsort(traits.T)
        starts = np.flatnonzero(np.r_[True, np.diff(traits[order], axis=0).any(axis=1)])
        return partials.select(order[starts])._replace(
            ways=np.add.reduceat(partials.ways[order], starts)
        )

    guide = surrogate(space)
    return (
        int(DynamicProgram(space.within(guide), guide, [], Work(BRIEF)).run(merge).ways.sum())
        if guide
        else 0
    )


def front(space: Space, measures: Sequence[Measure]) -> Ints:
    """The front of the first two measures, in the order of the first. The others break ties."""

    kept = [
        members[np.sort(staircase(np.column_stack([m.values[members] for m in measures])))]
        for members in map(space.members, range(space.network.groups))
        if len(members)
    ]
    space = replace(space, options=np.concatenate(kept))
    guide = surrogate(space)
    assert guide
    sweep = DynamicProgram(space, guide, measures, Work(AMPLE))
    return sweep.run(lambda partials, traits, _: partials.select(staircase(traits))).options
