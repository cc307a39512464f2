"""Measures: a value for each option, and how those of a combination come to one value."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
"""Options; with two dimensions, one combination a row."""

_OPPOSITE: dict[np.ufunc, np.ufunc] = {
    np.add: np.add,
    np.maximum: np.minimum,
    np.minimum: np.maximum,
}


@dataclass(frozen=True, eq=False)
class Measure:
    """The sum, the highest or the lowest of the values of a combination's options."""

    values: Floats
    fold: np.ufunc = np.add

    @property
    def additive(self) -> bool:
        return self.fold is np.add

    @property
    def neutral(self) -> float:
        """Give the value of a combination that has no option yet."""
        return 0.0 if self.additive else (-math.inf if self.fold is np.maximum else math.inf)

    @cached_property
    def negated(self) -> Measure:
        """Make the measure whose value is minus this one's, for every combination."""
        return Measure(-self.values, _OPPOSITE[self.fold])

    @cached_property
    def magnitude(self) -> float:
        """Find the largest absolute value of any option."""
        return float(np.abs(self.values).max(initial=0))

    @cached_property
    def is_exact(self) -> bool:
        """Tell whether combinations can be valued without rounding."""
        return not self.additive or bool((self.values == np.rint(self.values)).all())

    def of(self, combinations: Ints) -> Floats:
        """Value one combination, or each row of several."""
        totals: Floats = self.fold.reduce(self.values[combinations], axis=-1)
        return totals


@dataclass(frozen=True, eq=False)
class RangeMeasure:
    """The sum of two highest values, or of two lowest: a range, or minus a range."""

    first: Measure
    second: Measure

    @classmethod
    def between(cls, highs: Floats, lows: Floats) -> RangeMeasure:
        """Make the highest of a combination's `highs` less the lowest of its `lows`."""
        return cls(Measure(highs, np.maximum), Measure(-lows, np.maximum))

    @property
    def additive(self) -> bool:
        return False

    @cached_property
    def negated(self) -> RangeMeasure:
        """Make the measure whose value is minus this one's, for every combination."""
        return RangeMeasure(self.first.negated, self.second.negated)

    def of(self, combinations: Ints) -> Floats:
        """Value one combination, or each row of several."""
        return self.first.of(combinations) + self.second.of(combinations)

    def given_first(self, value: float) -> Measure:
        """Make the measure that this one equals wherever its first term has this value.

        Rounding never reverses an order, so adding before or after the fold gives the same float.
        """
        return Measure(value + self.second.values, self.second.fold)


AnyMeasure = Measure | RangeMeasure


class Limit(NamedTuple):
    """An additive measure, and the most that it may come to."""

    measure: Measure
    bound: float


class RangeLimit(NamedTuple):
    """A range, and the most that it may come to."""

    measure: RangeMeasure
    bound: float
