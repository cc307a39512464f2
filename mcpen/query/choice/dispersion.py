"""Max-min dispersion: choosing a few items so that the nearest two are far apart.

Farthest-point traversal and swaps find good sets, and a search for cliques then combines the
items that they met. The work is counted, not timed, so the choice is the same on any machine.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

Distances = NDArray[np.int64]

_MAX_NODES = 100_000
_MAX_STARTS = 30


def dispersed(
    size: int, count: int, measure: Callable[[int], Distances], budget: int, keep_first: bool
) -> list[int]:
    """Choose `count` of `size` items, in rising order. With `keep_first`, item 0 is among them.

    `measure` gives one item's distances to all. It is called about `budget` times, or as often
    as the first set needs.
    """
    if size <= count or count == 1:
        return list(range(min(size, count)))
    search = Dispersion(size, count, measure, budget, [0] if keep_first else [])
    return sorted(search.run())


class Dispersion:
    """One search for `count` items that include the `fixed` ones."""

    def __init__(
        self,
        size: int,
        count: int,
        measure: Callable[[int], Distances],
        budget: int,
        fixed: list[int],
    ) -> None:
        self.size, self.count, self.budget, self.fixed = size, count, budget, fixed
        self._measure = measure
        self._rows: dict[int, Distances] = {}
        self._nodes = 0

    def run(self) -> list[int]:
        """Give the best set from several starts, or a better one among the items that they met."""
        best = self._swapped(self._completed([0]))
        for _ in range(_MAX_STARTS):
            if len(self._rows) >= min(self.budget, self.size):
                break
            start = self._farthest(list(self._rows))
            other = self._swapped(self._completed([*self.fixed, start]))
            best = max(best, other, key=self._least)
        for item in range(self.size) if self.size <= self.budget else ():
            self._row(item)
        while better := self._clique(self._least(best) + 1):
            best = self._swapped(better)
        return best

    def _row(self, item: int) -> Distances:
        if item not in self._rows:
            self._rows[item] = self._measure(item)
        return self._rows[item]

    def _least(self, items: list[int]) -> int:
        """Find the distance between the nearest two."""
        return min(int(self._row(a)[items[at + 1 :]].min()) for at, a in enumerate(items[:-1]))

    def _nearest(self, items: list[int]) -> Distances:
        """Measure every item to the nearest of these, which get -1 themselves."""
        nearest: Distances = np.min([self._row(item) for item in items], axis=0)
        nearest[items] = -1
        return nearest

    def _farthest(self, items: list[int]) -> int:
        return int(self._nearest(items).argmax())

    def _completed(self, items: list[int]) -> list[int]:
        while len(items) < self.count:
            items = [*items, self._farthest(items)]
        return items

    def _swapped(self, items: list[int]) -> list[int]:
        """Replace items by ones farther from the rest, while any is and the budget lasts."""
        items, improved = list(items), True
        while improved:
            improved = False
            for at in range(len(self.fixed), self.count):
                nearest = self._nearest(items[:at] + items[at + 1 :])
                other = int(nearest.argmax())
                is_affordable = other in self._rows or len(self._rows) < self.budget
                if nearest[other] > nearest[items[at]] and is_affordable:
                    items[at], improved = other, True
        return items

    def _clique(self, least: int) -> list[int] | None:
        """Look among the measured items for a set whose members are all at least so far apart."""
        items = [*self.fixed, *(item for item in self._rows if item not in self.fixed)]
        flags = np.array([self._rows[item][items] >= least for item in items])
        far = [int.from_bytes(np.packbits(row, bitorder="little"), "little") for row in flags]
        chosen, allowed = ([0], far[0]) if self.fixed else ([], (1 << len(items)) - 1)
        found = next(self._extensions(chosen, allowed, far), None)
        return [items[at] for at in found] if found else None

    def _extensions(self, chosen: list[int], allowed: int, far: list[int]) -> Iterator[list[int]]:
        """Complete a clique from the bit set `allowed`, where `far` has each item's neighbours."""
        if len(chosen) == self.count:
            yield chosen
        while len(chosen) < self.count <= len(chosen) + allowed.bit_count():
            self._nodes += 1
            if self._nodes > _MAX_NODES:
                return
            item = allowed.bit_length() - 1
            allowed ^= 1 << item
            yield from self._extensions([*chosen, item], allowed & far[item], far)
