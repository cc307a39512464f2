"""Families of districts whose cost adds up over their units, for column generation."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcpen.solver.exact.relaxations.region_map import Floats, Ints

PATTERN = np.dtype([(name, "i8") for name in ("anchor", "forced", "allowed", "row", "cost")])
"""The districts that hold the `forced` units and only `allowed` ones.

One of them costs `cost`, and what its units cost in that `row` of a table, rounded up to a whole
tick. Its `anchor` is a forced unit, so no two districts of a plan share one.
"""
COLUMN = np.dtype(
    [(name, "i8") for name in ("anchor", "forced", "units", "row")]
    + [(name, "f8") for name in ("cost", "excess", "weight")]
)
"""A district of some pattern, with its ticks and its people beyond its seats' fair number."""

Records = NDArray[np.void]
DistrictMasks = list[int]
"""Connected districts that cover a region, as bit masks."""

COST_BITS = 51
"""Costs and prices are scaled to take up so many bits, which leaves room for the kernels' sums."""


def fraction_bits(dearest: int) -> int:
    """Choose the bits after the point, for costs of up to so many ticks."""
    return max(0, COST_BITS - dearest.bit_length())


class Patterns(NamedTuple):
    """Patterns under which every plan costs no more than its signed ticks.

    Costs are whole numbers: ticks, with `fraction_bits(dearest)` bits after the point.
    """

    table: Records
    unit_costs: Ints
    typical_prices: Floats
    """About how far each unit's price may be from 0, in ticks."""
    dearest: int
    """No district costs more ticks, either way."""
    exclusive_rows: int = 0
    """So many of the first rows of `unit_costs` serve one district at most."""


def pattern_table(**fields: object) -> Records:
    """Build patterns from an array or a number for each field. The others are 0."""
    table = np.zeros(np.size(np.asarray(fields["anchor"])), PATTERN)
    for name, values in fields.items():
        table[name] = values
    return table
