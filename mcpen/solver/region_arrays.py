"""A region's units, borders and pairs as the arrays that the kernels read."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mcpen.model.district_stats import millimetres
from mcpen.model.instance import Border, Instance, Unit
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
    inner, rules = instance.inner_borders[region], instance.inner_pairs[region]
    lengths = [millimetres(instance.lengths.get(b, 0)) for b in inner] if instance.lengths else 0
    borders = _both_ways(number, inner, lengths, arrays.BORDER)
    pairs = _both_ways(number, [p[:2] for p in rules], [p.together for p in rules], arrays.PAIR)

    units = np.zeros(len(members), arrays.UNIT)
    units["people"] = [unit.population for unit in members]
    units["x"], units["y"] = np.array([unit.point for unit in members]).T
    units["first_border"], units["end_border"] = _ranges(borders, len(members))

    attributes = np.zeros(len(members), arrays.UNIT_ATTRIBUTES)
    attributes["subdivision"] = _numbered([unit.subdivision for unit in members])
    attributes["baseline"] = _numbered([unit.baseline for unit in members])
    attributes["area"] = [round(unit.area or 0) for unit in members]
    attributes["perimeter"] = [millimetres(u.perimeter) if u.perimeter else 0 for u in members]
    attributes["minority"] = [unit.minority or 0 for unit in members]
    attributes["minority_base"] = [unit.minority_base or 0 for unit in members]
    for kept in instance.kept_districts.values():
        if kept.region == region:
            attributes["kept_seats"][number[min(kept.units)]] = kept.seats
    attributes["first_pair"], attributes["end_pair"] = _ranges(pairs, len(members))
    return RegionArrays(units, borders, attributes, pairs)


def _both_ways(
    number: Mapping[str, int], ends: Sequence[Border], values: ArrayLike, kind: np.dtype[np.void]
) -> Records:
    """List each pair of units from both of its ends, with its value, in the order of the units."""
    numbers = np.fromiter(map(number.__getitem__, chain.from_iterable(ends)), np.int64)
    first, second = numbers, numbers.reshape(-1, 2)[:, ::-1].ravel()
    columns = first, second, np.broadcast_to(values, len(ends)).repeat(2)
    rows, order = np.zeros(len(numbers), kind), np.argsort(first * len(number) + second)
    for name, column in zip(kind.names or (), columns, strict=True):
        rows[name] = column[order]
    return rows


def _ranges(rows: Records, units: int) -> tuple[Ints, Ints]:
    """Find where each unit's rows begin and end."""
    starts = np.searchsorted(rows["unit"], np.arange(units + 1)).astype(np.int64)
    return starts[:-1], starts[1:]


def _numbered(labels: Sequence[str | None]) -> list[int]:
    """Number the distinct labels from 0, and give NONE for a missing one."""
    numbers: dict[str, int] = {}
    return [arrays.NONE if x is None else numbers.setdefault(x, len(numbers)) for x in labels]
