"""All that a view shows whatever the plan, worked out once."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mcpen.render.maps.geometry import Ints, Mask
from mcpen.render.maps.labels import Lettering, Spots, place_name
from mcpen.render.maps.raster import ACROSS, DOWN, rasterise
from mcpen.render.maps.unit_arrays import SEA, Land
from mcpen.render.maps.view import View

_BRAILLE_BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])
_CELLS_FOR_TINTS = 2
_CELLS_FOR_BORDERS = 6
_CELLS_FOR_FAINT_BORDERS = 24
_CELLS_FOR_NAMES = 6
"""Units that are smaller than these would make noise, not shapes."""


class Scene:
    """Tables by cell are flat, row after row."""

    def __init__(self, land: Land, view: View) -> None:
        self.land, self.view = land, view
        self._dots = rasterise(land, view)
        self.quarters = self._by_cell(self._dots[::2])
        """The unit in each quarter of each cell, in reading order."""
        self.mixed = np.flatnonzero((self.quarters != self.quarters[:, :1]).any(axis=1))
        self.owners = self._share_out_cells()
        """The unit that each cell stands for."""
        self.spots = Spots(self.owners.reshape(view.rows, view.columns), len(land.ids))

    def lines_between(self, districts: Ints) -> Ints:
        """In braille, the coast and the borders of districts, given each unit's district."""
        places, a, b = self._meetings
        return self._braille(places[districts[a] != districts[b]])

    @cached_property
    def tints(self) -> Ints:
        sizes = self.spots.sizes[self.spots.sizes > 0]
        if len(sizes) and sizes.mean() >= _CELLS_FOR_TINTS:
            return self.land.tints
        return np.zeros(len(self.land.ids) + 1, np.intp)

    @cached_property
    def borders(self) -> Ints:
        """In braille, the borders between units that are large enough."""
        return self._braille(self._meetings[0][self._roomy(_CELLS_FOR_BORDERS)])

    @cached_property
    def borders_within_tints(self) -> Ints:
        """Those of them that tints do not show."""
        places, a, b = self._meetings
        alike = self.tints[a] == self.tints[b]
        return self._braille(places[alike & self._roomy(_CELLS_FOR_BORDERS)])

    @cached_property
    def faint_borders(self) -> Ints:
        """Borders of one dot a cell, which cannot be taken for a district's."""
        dots = self._braille(self._meetings[0][self._roomy(_CELLS_FOR_FAINT_BORDERS)])
        return np.where(np.bitwise_count(dots) > 1, dots & -dots, 0)

    @cached_property
    def names(self) -> dict[int, list[Lettering]]:
        """The lines of each unit's name, where it fits inside the unit."""
        roomy = np.flatnonzero(self.spots.sizes >= _CELLS_FOR_NAMES).tolist()
        names = {unit: place_name(self.land.name(unit), unit, self.spots) for unit in roomy}
        return {unit: lines for unit, lines in names.items() if lines}

    @cached_property
    def named(self) -> Ints:
        """The unit whose name each cell holds."""
        named = np.full(len(self.owners), SEA)
        for unit, lines in self.names.items():
            for line in lines:
                named[line.cells] = unit
        return named

    @cached_property
    def _meetings(self) -> tuple[Ints, Ints, Ints]:
        """Each dot whose unit differs from the next to the east or south, and the two units."""
        width, dots = self._dots.shape[1], self._dots.ravel()
        east = np.flatnonzero(np.diff(self._dots, axis=1, append=self._dots[:, -1:]))
        south = np.flatnonzero(np.diff(self._dots, axis=0))
        places = np.concatenate([east, south])
        return places, dots[places], dots[np.concatenate([east + 1, south + width])]

    def _roomy(self, cells: int) -> Mask:
        """The meetings of two units that have so many cells on average."""
        _, a, b = self._meetings
        sizes = np.append(self.spots.sizes, -np.inf)
        return np.asarray(sizes[a] + sizes[b] >= 2 * cells)

    def _braille(self, places: Ints) -> Ints:
        """For each cell, the offset of the braille pattern that has these dots."""
        row, column = np.divmod(places, self._dots.shape[1])
        patterns = np.zeros(len(self.owners), np.intp)
        cells = row // DOWN * self.view.columns + column // ACROSS
        np.bitwise_or.at(patterns, cells, _BRAILLE_BITS[row % DOWN, column % ACROSS])
        return patterns

    def _by_cell(self, dots: Ints) -> Ints:
        rows, columns = self.view.rows, self.view.columns
        cells = dots.reshape(rows, -1, columns, ACROSS).swapaxes(1, 2)
        return cells.reshape(rows * columns, -1)

    def _share_out_cells(self) -> Ints:
        """By majority, but a unit with no cell takes one from a unit that has several."""
        owners, mixed = self.quarters[:, 0].copy(), self.quarters[self.mixed]
        votes = (mixed[:, :, None] == mixed[:, None, :]).sum(axis=2) * (mixed != SEA)
        owners[self.mixed] = mixed[np.arange(len(mixed)), votes.argmax(axis=1)]
        counts = np.bincount(owners + 1, minlength=len(self.land.ids) + 1)[1:]
        counts = np.append(counts, 1)
        hopeful = (counts[mixed] == 0) & (counts[owners[self.mixed]] > 1)[:, None]
        for at, quarter in np.argwhere(hopeful).tolist():
            cell, unit = self.mixed[at], mixed[at, quarter]
            if counts[unit] == 0 and counts[owners[cell]] > 1:
                counts[owners[cell]] -= 1
                owners[cell], counts[unit] = unit, 1
        return owners
