"""A region's units, borders and pairs as the arrays that the kernels read."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcpen.model.district_stats import millimetres
from mcpen.model.instance import Instance, Unit
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Ints, Records


class RegionArrays(NamedTuple):
    units: Records
    borders: Records
    traits: Records
    pairs: Records


def region_arrays(instance: Instance, region: str, own: Sequence[Unit]) -> RegionArrays:
    """The region's units are numbered in the order of `own`."""
    number = {unit.id: index for index, unit in enumerate(own)}
    lengths = [
        (number[a], number[b], millimetres(instance.lengths.get((a, b), 0)))
        for a, b in instance.inner_borders[region]
    ]
    rules = [(number[a], number[b], together) for a, b, together in instance.inner_pairs[region]]
    borders, pairs = _both_ways(lengths, arrays.BORDER), _both_ways(rules, arrays.PAIR)

    units = np.zeros(len(own), arrays.UNIT)
    units["people"] = [unit.population for unit in own]
    units["x"], units["y"] = [unit.x for unit in own], [unit.y for unit in own]
    units["first_border"], units["end_border"] = _ranges(borders, len(own))

    traits = np.zeros(len(own), arrays.TRAITS)
    traits["subdivision"] = _numbered([unit.subdivision for unit in own])
    traits["baseline"] = _numbered([unit.baseline for unit in own])
    traits["area"] = [round(unit.area or 0) for unit in own]
    traits["perimeter"] = [millimetres(unit.perimeter or 0) for unit in own]
    traits["minority"] = [unit.minority or 0 for unit in own]
    traits["minority_base"] = [unit.minority_base or 0 for unit in own]
    traits["first_pair"], traits["end_pair"] = _ranges(pairs, len(own))
    return RegionArrays(units, borders, traits, pairs)


def _both_ways(rows: Sequence[tuple[int, int, int]], kind: np.dtype[np.void]) -> Records:
    return np.array(sorted([*rows, *((b, a, value) for a, b, value in rows)]), kind)


def _ranges(rows: Records, units: int) -> tuple[Ints, Ints]:
    starts = np.searchsorted(rows["unit"], np.arange(units + 1)).astype(np.int64)
    return starts[:-1], starts[1:]


def _numbered(labels: Sequence[str | None]) -> list[int]:
    numbers: dict[str, int] = {}
    return [arrays.NONE if x is None else numbers.setdefault(x, len(numbers)) for x in labels]
