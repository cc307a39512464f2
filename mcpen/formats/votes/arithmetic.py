"""What the numbers show about columns of votes: sums, percentages, and more votes than people."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.float64]
"""A column's value in each unit."""

_TOLERANCE = 0.05
"""Prorated votes add up only to the decimals that were saved."""
_MAX_TRIED_PARTS = 14
_MIN_EVIDENCE = 4
"""Fewer units may agree by chance."""
MANY_UNITS = 30
"""Over this many, no two sets of real lists keep in step."""


def summed_parts(column: Counts, others: Mapping[str, Counts]) -> list[str]:
    """Find two or more others that add up to the column, in all units but for a few misprints."""
    names = [name for name, counts in others.items() if counts.any()]
    if len(names) < 2:
        return []
    table = np.column_stack([others[name] for name in names])
    filled = np.count_nonzero(column)
    choices = [np.ones(len(names), bool), np.linalg.lstsq(table, column)[0] > 0.5]
    if len(names) <= _MAX_TRIED_PARTS and filled >= _MIN_EVIDENCE:  # The fit needs many units.
        subsets = np.arange(1 << len(names))[:, None] >> np.arange(len(names)) & 1 == 1
        gaps = abs(subsets @ table.sum(axis=0) - column.sum())
        choices += list(subsets[gaps <= _TOLERANCE * filled][:100])
    misses = [np.count_nonzero(abs(table @ choice - column) > _TOLERANCE) for choice in choices]
    for missed, choice in sorted(zip(misses, choices, strict=True), key=lambda pair: pair[0]):
        if choice.sum() > 1 and missed <= filled // 20:
            return [name for name, chosen in zip(names, choice, strict=True) if chosen]
    return []


def is_percentage(column: Counts, others: Sequence[Counts]) -> bool:
    """Say whether the column is one of the others as a share of another, or of their sum."""
    is_whole = not has_fraction(column)
    if column.max() > 100 or not others or len(set(column)) < (_MIN_EVIDENCE if is_whole else 2):
        return False
    if is_whole and column.mean() < 10:
        return False
    scale, tolerance = (1, 0.006) if column.max() <= 1 else (100, 0.51 if is_whole else 0.06)
    sample = np.array(others)[:, :MANY_UNITS]
    terms = np.vstack([sample, sample.sum(axis=0)])
    shares = scale * terms[:, None] / np.maximum(terms[None, :], 1)
    return bool((abs(shares - column[:MANY_UNITS]) <= tolerance).all(axis=2).any())


def has_fraction(column: Counts) -> bool:
    """Say whether any value is not whole."""
    return bool((column % 1).any())


def exceeds(counts: Counts, ceiling: Counts) -> bool:
    """Say whether counts pass a ceiling in all, or in a third of the units; a few may."""
    return bool(
        counts.sum() > ceiling.sum() or 3 * np.count_nonzero(counts > ceiling) >= len(counts)
    )


def covers(column: Counts, counts: Counts) -> bool:
    """Say whether the column is at least these counts, in all units but for a few misprints."""
    return bool(np.count_nonzero(column < counts) <= len(column) // 20)


def are_in_step(first: Counts, second: Counts) -> bool:
    """Say whether two sums are so alike in every unit that they must count the same voters."""
    if np.count_nonzero(first) < _MIN_EVIDENCE:
        return False
    slack = 0.1 if np.count_nonzero(first) >= MANY_UNITS and first.std() > first.mean() / 4 else 0
    return covers(slack * np.maximum(first, second), abs(first - second))
