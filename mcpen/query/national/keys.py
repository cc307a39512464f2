"""Keys: what a search minimises."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcpen.query.national.measures import AnyMeasure, Floats, Ints, RangeMeasure
from mcpen.query.national.space import Space
from mcpen.support.numbers import largest_whole


class ScaledMeasure(NamedTuple):
    """A measure less an offset, over a positive scale."""

    measure: AnyMeasure
    offset: float = 0
    scale: float = 1

    def scaled(self, total: Floats) -> Floats:
        return (total - self.offset) / self.scale

    def highest_total(self, level: float) -> float:
        """Find the most that the measure may come to, and be scaled to no more than `level`."""

        def passes(total: float) -> bool:
            return (total - self.offset) / self.scale <= level

        guess = self.offset + level * self.scale
        if self.measure.additive:
            return largest_whole(passes, guess)
        if not isinstance(self.measure, RangeMeasure):
            values = self.measure.values
            return float(values[self.scaled(values) <= level].max(initial=-np.inf))
        if (self.offset, self.scale) == (0, 1):
            return level
        error = 1e-9 * (abs(guess) + abs(self.offset) + self.scale)
        low, high = guess - error, guess + error
        while low < (middle := (low + high) / 2) < high:
            low, high = (middle, high) if passes(middle) else (low, middle)
        return low


@dataclass(frozen=True)
class Key:
    """The largest of some scaled measures. Only `compromise` has more than one."""

    parts: tuple[ScaledMeasure, ...]

    @classmethod
    def plain(cls, measure: AnyMeasure) -> Key:
        """Make the key that is just one measure."""
        return cls((ScaledMeasure(measure),))

    @property
    def measures(self) -> list[AnyMeasure]:
        return [part.measure for part in self.parts]

    def of_totals(self, totals: Sequence[Floats]) -> Floats:
        """Value combinations, given what each of the key's measures comes to."""
        scaled = [part.scaled(total) for part, total in zip(self.parts, totals, strict=True)]
        values: Floats = np.max(scaled, axis=0)
        return values

    def of(self, combinations: Ints) -> Floats:
        """Value one combination, or each row of several."""
        return self.of_totals([measure.of(combinations) for measure in self.measures])

    def at_most(self, space: Space, level: float) -> Space:
        """Keep the combinations on which the key comes to no more than `level`."""
        for part in self.parts:
            space = space.at_most(part.measure, part.highest_total(level))
        return space


class Incumbents:
    """The `count` distinct combinations with the lowest key that a search has met so far."""

    def __init__(self, key: Key, count: int) -> None:
        self.key, self.count = key, count
        self._values: dict[tuple[int, ...], float] = {}

    def add(self, combinations: Sequence[Ints] | Ints) -> None:
        for combination in combinations:
            self._values[tuple(combination.tolist())] = float(self.key.of(combination))
        self._values = dict(sorted(self._values.items(), key=lambda item: item[1])[: self.count])

    @property
    def cutoff(self) -> float:
        """Give the highest level at which another combination would still get in."""
        if len(self._values) < self.count:
            return np.inf
        return float(np.nextafter(max(self._values.values()), -np.inf))

    @property
    def combinations(self) -> list[Ints]:
        """List them, the lowest first."""
        return [np.array(options, np.intp) for options in self._values]
