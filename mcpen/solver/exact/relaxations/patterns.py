"""Families of districts whose cost adds up over their units, for column generation."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcpen.solver.exact.relaxations.region_map import Floats

MAX_UNITS = 63
"""A set of units is a bit mask."""
PATTERN = np.dtype(
    [("anchor", "i8"), ("forced", "i8"), ("allowed", "i8"), ("row", "i8"), ("cost", "f8")]
)
"""The districts that hold the `forced` units and only `allowed` ones.

One of them costs `cost`, and what its units cost in that `row` of a table. Its `anchor` is a
forced unit, so no two districts of a plan share one.
"""
COLUMN = np.dtype(
    [(name, "i8") for name in ("anchor", "forced", "units", "row")]
    + [(name, "f8") for name in ("cost", "excess", "weight")]
)
"""A district of some pattern, with its people above the fair number for its seats."""

Records = NDArray[np.void]


class Patterns(NamedTuple):
    """Patterns under which every plan costs no more than its signed ticks, but for rounding."""

    table: Records
    unit_costs: Floats
    typical_prices: Floats
    """About how far each unit's price may be from 0."""
    dearest: float
    """No district costs more, either way."""
    exclusive_rows: int = 0
    """So many of the first rows of `unit_costs` serve one district at most."""


def pattern_table(**fields: object) -> Records:
    """Build patterns from an array or a number for each field. The others are 0."""
    table = np.zeros(np.size(np.asarray(fields["anchor"])), PATTERN)
    for name, values in fields.items():
        table[name] = values
    return table
