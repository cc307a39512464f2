"""A region's units, borders and pairs as the arrays that the kernels read."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcpen.model.district_stats import millimetres
from mcpen.model.instance import Instance, Unit
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Ints, Records


class RegionArrays(NamedTuple):
    """The arrays of a `Problem` that depend on the map alone."""

    units: Records
    borders: Records
    attributes: Records
    pairs: Records


def region_arrays(instance: Instance, region: str, members: Sequence[Unit]) -> RegionArrays:
    """Build a region's arrays, numbering its units in the order of `members`."""
    number = {unit.id: index for index, unit in enumerate(members)}
    lengths = [
        (number[a], number[b], millimetres(instance.lengths.get((a, b), 0)))
        for a, b in instance.inner_borders[region]
    ]
    rules = [(number[a], number[b], together) for a, b, together in instance.inner_pairs[region]]
    borders, pairs = _both_ways(lengths, arrays.BORDER), _both_ways(rules, arrays.PAIR)

    units = np.zeros(len(members), arrays.UNIT)
    units["people"] = [unit.population for unit in members]
    units["x"], units["y"] = np.array([unit.point for unit in members]).T
    units["first_border"], units["end_border"] = _ranges(borders, len(members))

    attributes = np.zeros(len(members), arrays.UNIT_ATTRIBUTES)
    attributes["subdivision"] = _numbered([unit.subdivision for unit in members])
    attributes["baseline"] = _numbered([unit.baseline for unit in members])
    attributes["area"] = [round(unit.area or 0) for unit in members]
    attributes["perimeter"] = [millimetres(unit.perimeter or 0) for unit in members]
    attributes["minority"] = [unit.minority or 0 for unit in members]
    attributes["minority_base"] = [unit.minority_base or 0 for unit in members]
    attributes["first_pair"], attributes["end_pair"] = _ranges(pairs, len(members))
    return RegionArrays(units, borders, attributes, pairs)


def _both_ways(rows: Sequence[tuple[int, int, int]], kind: np.dtype[np.void]) -> Records:
    return np.array(sorted([*rows, *((b, a, value) for a, b, value in rows)]), kind)


def _ranges(rows: Records, units: int) -> tuple[Ints, Ints]:
    """Find where each unit's rows begin and end."""
    starts = np.searchsorted(rows["unit"], np.arange(units + 1)).astype(np.int64)
    return starts[:-1], starts[1:]


def _numbered(labels: Sequence[str | None]) -> list[int]:
    """Number the distinct labels from 0, and give NONE for a missing one."""
    numbers: dict[str, int] = {}
    return [arrays.NONE if x is None else numbers.setdefault(x, len(numbers)) for x in labels]
