"""What the numbers show about columns of votes: sums, percentages, and more votes than people."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.float64]
"""A column's value in each unit."""

_TOLERANCE = 0.05
"""Prorated votes add up only to the decimals that were saved."""
_MAX_TRIED_PARTS = 14
MIN_EVIDENCE = 4
"""Fewer units may agree by chance."""
_MIN_CORRELATION = 0.8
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
    if len(names) <= _MAX_TRIED_PARTS and filled >= MIN_EVIDENCE:  # The fit needs many units.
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
    if column.max() > 100 or not others or len(set(column)) < (MIN_EVIDENCE if is_whole else 2):
        return False
    if is_whole and column.mean() < 10:
        return False
    scale, tolerance = (1, 0.006) if column.max() <= 1 else (100, 0.51 if is_whole else 0.06)
    sample = np.array(others)[:, :MANY_UNITS]
    terms = np.vstack([sample, sample.sum(axis=0)])
    shares = scale * terms[:, None] / np.maximum(terms[None, :], 1)
    return bool((abs(shares - column[:MANY_UNITS]) <= tolerance).all(axis=2).any())


def is_margin(column: Counts, others: Sequence[Counts]) -> bool:
    """Say whether the column is the winner's lead. With one winner throughout, it may be a part."""
    if len(others) < 2 or np.count_nonzero(column) < MIN_EVIDENCE:
        return False
    table = np.array(others)
    ranked = np.sort(table, axis=0)
    leads = ranked[-1] - ranked[-2]
    return bool((leads == column).all()) and len(set(table.argmax(axis=0)[leads > 0])) > 1


def is_area_code(column: Counts, others: Sequence[Counts]) -> bool:
    """Say whether the column repeats a few values, as a region's code does, while others vary."""
    values = np.unique(column)
    if len(values) < 2 or 3 * len(values) > len(column) or values[0] < 1:
        return False
    if sum(len(set(other)) > 2 * len(values) and (other % 10).any() for other in others) < 2:
        return False
    # A small list repeats its counts too, but they are close together and in no order.
    is_in_runs = np.count_nonzero(np.diff(column)) == len(values) - 1
    is_large = values[0] >= 100
    is_sparse = np.median(np.diff(values)) >= 10
    return bool((is_in_runs and (is_large or len(values) > 2)) or (is_large and is_sparse))


def is_row_count(column: Counts) -> bool:
    """Say whether the column has each number from 0 or 1 up once, in any order."""
    values = np.sort(column)
    return len(values) > MIN_EVIDENCE and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def is_numbering(column: Counts) -> bool:
    """Say whether the values run on as wards' numbers do: 1, 1, 2, 3, or 101, 102, 201, 202."""
    values = np.unique(column)
    steps = np.diff(values)
    is_in_series = len(values) == len(column) and 2 * np.count_nonzero(steps == 1) >= len(steps)
    return bool(values[0] >= 1 and (is_in_series or 10 * len(steps) >= 8 * steps.sum()))


def split_alike(first: Sequence[Counts], second: Sequence[Counts], min_units: int) -> bool:
    """Say whether two pairs of columns divide their votes alike, as two parties do twice."""
    voted = (first[0] + first[1] > 0) & (second[0] + second[1] > 0)
    shares = [a[voted] / (a + b)[voted] for a, b in (first, second)]
    if voted.sum() < min_units or not all(share.std() > 1e-9 for share in shares):
        return False
    return bool(abs(np.asarray(np.corrcoef(shares))[0, 1]) > _MIN_CORRELATION)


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
    if np.count_nonzero(first) < MIN_EVIDENCE:
        return False
    slack = 0.1 if np.count_nonzero(first) >= MANY_UNITS and first.std() > first.mean() / 4 else 0
    return covers(slack * np.maximum(first, second), abs(first - second))
