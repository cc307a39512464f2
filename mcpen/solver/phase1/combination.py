"""Choosing one quota for each region so that they add up, by dynamic programming."""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcpen.model.rules import RegionQuota

Weights = Mapping[RegionQuota, int]
"""The quotas that a region may have, and what each weighs."""
_Cells = tuple[slice, slice]

_UNREACHABLE = 2**62
_CELLS_PER_QUOTA, _CELLS_PER_CELL_HELD = 2_000, 8
"""The work of setting out a quota, and of holding a table, as so many cells filled."""


class Band(NamedTuple):
    """A limit on how far running totals stray from those of a `centre`, which bounds the work."""

    centre: Sequence[RegionQuota]
    reach: RegionQuota


class QuotaCombinations:
    """The ways to give each region one of its quotas, with this total."""

    def __init__(
        self, regions: Sequence[Weights], total: RegionQuota, band: Band | None = None
    ) -> None:
        self.regions, self._total, self._band = regions, total, band
        least, most = (
            _from_each_on([list(map(end, zip(*weights, strict=True))) for weights in regions])
            for end in (min, max)
        )
        first = np.maximum(least, np.subtract(total, most[0] - most))
        last = np.minimum(most, np.subtract(total, least[0] - least))
        if band:
            centre = _from_each_on(band.centre)
            first = np.maximum(first, centre - band.reach)
            last = np.minimum(last, centre + band.reach)
        self._origins: list[list[int]] = first.tolist()
        """For each region, the fewest districts and seats that it and those after it can share."""
        self._shapes: list[list[int]] = (last - first + 1).tolist()

    @property
    def work(self) -> int:
        """About how many cells of tables `lightest` fills."""
        return sum(
            (len(weights) + _CELLS_PER_CELL_HELD) * rows * columns + _CELLS_PER_QUOTA * len(weights)
            for weights, (rows, columns) in zip(self.regions, self._shapes, strict=False)
        )

    def restricted(self, regions: Sequence[Weights]) -> QuotaCombinations | None:
        """Keep only these quotas. Returns None if they plainly cannot add up."""
        if not all(regions):
            return None
        fewer = QuotaCombinations(regions, self._total, self._band)
        return fewer if all(min(shape) > 0 for shape in fewer._shapes) else None

    def narrowed_to_ties(self, unit: int) -> QuotaCombinations:
        """Keep the quotas of the combinations whose weight holds the fewest whole `unit`s."""
        tables = [table // unit for table in self._weights_to_go()]
        kept: list[Weights] = []
        reached: NDArray[np.bool_] = np.ones((1, 1), np.bool_)
        for at, weights in enumerate(self.regions):
            own, onward = {}, np.zeros(tables[at + 1].shape, np.bool_)
            for quota, weight in weights.items():
                cells, next_cells = self._cells(at, quota)
                is_tight = tables[at + 1][next_cells] + weight // unit == tables[at][cells]
                if (taken := reached[cells] & is_tight).any():
                    own[quota] = weight
                    onward[next_cells] |= taken
            kept.append(own)
            reached = onward
        return QuotaCombinations(kept, self._total, self._band)

    def lightest(self) -> Iterator[tuple[int, tuple[RegionQuota, ...]]]:
        """Yield each combination with its weight, the lightest first: A* with exact estimates."""
        tables = self._weights_to_go()
        heap: list[tuple[int, tuple[RegionQuota, ...], int, tuple[int, int]]]
        least = int(tables[0][0, 0])
        heap = [(least, (), 0, self._total)] if least < _UNREACHABLE else []
        while heap:
            _, path, spent, (districts, seats) = heapq.heappop(heap)
            if len(path) == len(self.regions):
                yield spent, path
                continue
            after, (top, left) = tables[len(path) + 1], self._origins[len(path) + 1]
            for quota, weight in self.regions[len(path)].items():
                rest = districts - quota.districts, seats - quota.seats
                row, column = rest[0] - top, rest[1] - left
                is_inside = 0 <= row < after.shape[0] and 0 <= column < after.shape[1]
                if is_inside and (to_go := int(after[row, column])) < _UNREACHABLE:
                    so_far = spent + weight
                    heapq.heappush(heap, (so_far + to_go, (*path, quota), so_far, rest))

    def _weights_to_go(self) -> list[NDArray[np.int64]]:
        """Tabulate, from each region on, the least weight that has so many districts and seats."""
        tables = [np.zeros((1, 1), np.int64)]
        for at in reversed(range(len(self.regions))):
            table, after = np.full(self._shapes[at], _UNREACHABLE), tables[-1]
            for quota, weight in self.regions[at].items():
                cells, next_cells = self._cells(at, quota)
                np.minimum(table[cells], after[next_cells] + weight, out=table[cells])
            tables.append(table)
        return tables[::-1]

    def _cells(self, at: int, quota: RegionQuota) -> tuple[_Cells, _Cells]:
        """Select the cells of a region's table, and of the next, that a quota leads between."""
        (top, left), (next_top, next_left) = self._origins[at : at + 2]
        (height, width), (next_height, next_width) = self._shapes[at : at + 2]
        rows, next_rows = _overlap(next_top + quota.districts - top, height, next_height)
        columns, next_columns = _overlap(next_left + quota.seats - left, width, next_width)
        return (rows, columns), (next_rows, next_columns)


def _from_each_on(quotas: Sequence[Sequence[int]]) -> NDArray[np.int64]:
    """Sum the quotas from each one to the last. A row of zeros comes after."""
    return np.array([*quotas, (0, 0)], np.int64)[::-1].cumsum(axis=0)[::-1]


def _overlap(shift: int, length: int, shifted_length: int) -> tuple[slice, slice]:
    """Select the cells that two axes have in common, if the second starts at `shift`."""
    start = max(0, shift)
    stop = max(start, min(length, shift + shifted_length))
    return slice(start, stop), slice(start - shift, stop - shift)
