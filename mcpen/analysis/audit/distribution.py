"""Discrete distributions, and the exact distribution of independent regions taken together."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

LOW_SHARE, HIGH_SHARE = 0.05, 0.95
MAX_BINS = 20
_MAX_CELLS = 2_000_000
"""The most numbers that a step of an exact combination may hold."""
_TAIL = 0.0005
"""The share at each end that a histogram folds into its outer bins."""
_ROUNDING = 1e-12


class Bin(NamedTuple):
    """A bar of a histogram. For whole numbers, both ends are included."""

    low: float
    high: float
    share: float


class Histogram(NamedTuple):
    """Bins of equal width, and where one value falls among them."""

    bins: tuple[Bin, ...]
    marked: int
    """The value's bin: -1 if it lies below them all, and their number if above."""


class Distribution(NamedTuple):
    """Distinct outcomes in rising order, with probabilities. An outcome is a number, or a row."""

    outcomes: Floats
    probabilities: Floats

    @classmethod
    def of(cls, outcomes: Floats, weights: Floats | None = None) -> Distribution:
        """Merge equal outcomes. Without weights, each counts the same."""
        distinct, index = distinct_rows(outcomes)
        mass = np.bincount(index, weights)
        return cls(distinct, mass / mass.sum())

    def mapped(self, function: Callable[[Floats], Floats]) -> Distribution:
        """Give the distribution of a function of the outcome."""
        return Distribution.of(function(self.outcomes), self.probabilities)

    @property
    def mean(self) -> float:
        lowest = self.outcomes[0]
        return float(lowest + ((self.outcomes - lowest) * self.probabilities).sum())

    def quantile(self, share: float) -> float:
        """Find the lowest outcome that has at least this share at or below it."""
        at = int(np.searchsorted(self.probabilities.cumsum(), share - _ROUNDING))
        return float(self.outcomes[min(at, len(self.outcomes) - 1)])

    def shares(self, value: float) -> tuple[float, float, float]:
        """Give the probabilities of an outcome below the value, equal to it, and above it."""
        sides = np.sign(self.outcomes - value).astype(np.intp) + 1
        mass = np.bincount(sides, self.probabilities, minlength=3)
        below, equal, above = (mass / mass.sum()).tolist()
        return below, equal, above

    def histogram(self, value: float, whole: bool) -> Histogram:
        """Bin the outcomes. The bins reach to `value` too, unless it is far from the rest."""
        low, high = self.quantile(_TAIL), self.quantile(1 - _TAIL)
        reach = max(high - low, 3 if whole else 0)
        if low - reach <= value <= high + reach:
            low, high = min(low, value), max(high, value)
        if low == high:
            return Histogram((Bin(low, high, 1.0),), int(np.sign(value - low)))
        width = math.ceil((high - low + 1) / MAX_BINS) if whole else (high - low) / MAX_BINS
        count = int((high - low) // width) + 1 if whole else MAX_BINS
        starts = np.asarray(low + width * np.arange(count), np.float64)
        shares = np.bincount(_bin_of(starts, self.outcomes), self.probabilities, minlength=count)
        ends = starts + (width - 1 if whole else width)
        marked = -1 if value < low else count if value > high else int(_bin_of(starts, value))
        return Histogram(tuple(map(Bin, starts.tolist(), ends.tolist(), shares.tolist())), marked)


def _bin_of(starts: Floats, values: Floats | float) -> NDArray[np.intp]:
    return np.asarray(np.searchsorted(starts[1:], values, side="right"))


def distinct_rows(rows: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """Give the distinct numbers or rows in order, and the place of each among them."""
    if rows.ndim == 1:
        return np.unique(rows, return_inverse=True)
    order = np.lexsort(rows.T[::-1])  # Several times as quick as `unique` with an axis.
    ordered, index = rows[order], np.empty(len(rows), np.intp)
    is_new = np.concatenate([[True], (ordered[1:] != ordered[:-1]).any(axis=1)])
    index[order] = is_new.cumsum() - 1
    return ordered[is_new], index


def convolved(
    parts: Sequence[Distribution], combine: Callable[[Floats, Floats], Floats] = np.add
) -> Distribution | None:
    """Combine independent outcomes exactly, by default into their sum. None if too many arise."""
    total, *rest = sorted(parts, key=lambda part: len(part.outcomes))
    for part in rest:
        if len(total.outcomes) * part.outcomes.size > _MAX_CELLS:
            return None
        outcomes = combine(total.outcomes[:, None], part.outcomes[None, :])
        weights = np.outer(total.probabilities, part.probabilities).ravel()
        total = Distribution.of(outcomes.reshape(-1, *part.outcomes.shape[1:]), weights)
    return total


def highest(parts: Sequence[Distribution]) -> Distribution:
    """Give the exact distribution of the highest of independent numbers."""
    return reduce(_higher, parts)


def _higher(a: Distribution, b: Distribution) -> Distribution:
    # Sums of products, as differences of cumulative ones would lose the rare outcomes.
    a_wins = a.probabilities * _share_up_to(b, a.outcomes, inclusive=True)
    b_wins = b.probabilities * _share_up_to(a, b.outcomes, inclusive=False)
    outcomes, weights = np.concatenate([a.outcomes, b.outcomes]), np.concatenate([a_wins, b_wins])
    return Distribution.of(outcomes[weights > 0], weights[weights > 0])


def _share_up_to(distribution: Distribution, values: Floats, inclusive: bool) -> Floats:
    at = np.searchsorted(distribution.outcomes, values, side="right" if inclusive else "left")
    return np.asarray(np.concatenate([[0], distribution.probabilities.cumsum()])[at])
