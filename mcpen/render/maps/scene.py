"""The parts of a terminal map that depend on the view, but not on the plan."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mcpen.render.maps.geometry import Ints, Mask
from mcpen.render.maps.labels import Anchors, PlacedText, place_name
from mcpen.render.maps.raster import DOTS_ACROSS, DOTS_DOWN, rasterise
from mcpen.render.maps.unit_arrays import NO_UNIT, UnitArrays
from mcpen.render.maps.view import View

_BRAILLE_BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])
_MIN_CELLS_FOR_TINTS = 2
_MIN_CELLS_FOR_FAINT_BORDERS = 24
_MIN_CELLS_FOR_NAMES = 6
"""Units that are smaller than these would make noise, not shapes."""


class Scene:
    """The rasterised units, borders and names of a view. Arrays by cell are flat, row after row."""

    def __init__(self, unit_arrays: UnitArrays, view: View) -> None:
        self.unit_arrays, self.view = unit_arrays, view
        self._dots = rasterise(unit_arrays, view)
        self.quarters = self._by_cell(self._dots[::2])
        """The unit in each quarter of each cell, in reading order."""
        self.mixed = np.flatnonzero((self.quarters != self.quarters[:, :1]).any(axis=1))
        self.cell_units = self._assign_cells()
        """The unit that each cell stands for."""
        self.anchors = Anchors(
            self.cell_units.reshape(view.rows, view.columns), len(unit_arrays.ids)
        )

    def lines_between(self, districts: Ints) -> Ints:
        """Draw the coast and the district borders in braille, given each unit's district."""
        places, a, b = self._boundary_dots
        return self._braille(places[districts[a] != districts[b]])

    def borders_between(self, districts: Ints) -> Ints:
        """Draw the district borders as `lines_between` does, but not the coast."""
        places, a, b = self._boundary_dots
        return self._braille(
            places[(districts[a] != districts[b]) & (a != NO_UNIT) & (b != NO_UNIT)]
        )

    @cached_property
    def is_inland(self) -> Mask:
        """Mark the cells that are all land."""
        return np.asarray((self.quarters != NO_UNIT).all(axis=1))

    @cached_property
    def tints(self) -> Ints:
        sizes = self.anchors.sizes[self.anchors.sizes > 0]
        if len(sizes) and sizes.mean() >= _MIN_CELLS_FOR_TINTS:
            return self.unit_arrays.tints
        return np.zeros(len(self.unit_arrays.ids) + 1, np.intp)

    @cached_property
    def faint_borders(self) -> Ints:
        """Draw unit borders with one dot a cell, to look unlike district borders."""
        dots = self._braille(
            self._boundary_dots[0][self._between_large_units(_MIN_CELLS_FOR_FAINT_BORDERS)]
        )
        return np.where(np.bitwise_count(dots) > 1, dots & -dots, 0)

    @cached_property
    def names(self) -> dict[int, list[PlacedText]]:
        """Place each unit's name that fits inside the unit."""
        large = np.flatnonzero(self.anchors.sizes >= _MIN_CELLS_FOR_NAMES).tolist()
        names = {
            unit: place_name(self.unit_arrays.name(unit), unit, self.anchors) for unit in large
        }
        return {unit: lines for unit, lines in names.items() if lines}

    @cached_property
    def named(self) -> Ints:
        """Give the unit whose name each cell holds."""
        named = np.full(len(self.cell_units), NO_UNIT)
        for unit, lines in self.names.items():
            for line in lines:
                named[line.cells] = unit
        return named

    @cached_property
    def _boundary_dots(self) -> tuple[Ints, Ints, Ints]:
        """List each dot whose unit differs from the next east or south, with the two units."""
        width, dots = self._dots.shape[1], self._dots.ravel()
        east = np.flatnonzero(np.diff(self._dots, axis=1, append=self._dots[:, -1:]))
        south = np.flatnonzero(np.diff(self._dots, axis=0))
        places = np.concatenate([east, south])
        return places, dots[places], dots[np.concatenate([east + 1, south + width])]

    def _between_large_units(self, cells: int) -> Mask:
        """Mark the boundary dots whose two units average at least so many cells."""
        _, a, b = self._boundary_dots
        sizes = np.append(self.anchors.sizes, -np.inf)
        return np.asarray(sizes[a] + sizes[b] >= 2 * cells)

    def _braille(self, places: Ints) -> Ints:
        """Give each cell the offset of the braille pattern that has these dots."""
        row, column = np.divmod(places, self._dots.shape[1])
        patterns = np.zeros(len(self.cell_units), np.intp)
        cells = row // DOTS_DOWN * self.view.columns + column // DOTS_ACROSS
        np.bitwise_or.at(patterns, cells, _BRAILLE_BITS[row % DOTS_DOWN, column % DOTS_ACROSS])
        return patterns

    def _by_cell(self, dots: Ints) -> Ints:
        rows, columns = self.view.rows, self.view.columns
        cells = dots.reshape(rows, -1, columns, DOTS_ACROSS).swapaxes(1, 2)
        return cells.reshape(rows * columns, -1)

    def _assign_cells(self) -> Ints:
        """Give each cell to the unit that covers most of it.

        A unit left with no cell takes one from a unit that has several.
        """
        cell_units, mixed = self.quarters[:, 0].copy(), self.quarters[self.mixed]
        votes = (mixed[:, :, None] == mixed[:, None, :]).sum(axis=2) * (mixed != NO_UNIT)
        cell_units[self.mixed] = mixed[np.arange(len(mixed)), votes.argmax(axis=1)]
        counts = np.bincount(cell_units + 1, minlength=len(self.unit_arrays.ids) + 1)[1:]
        counts = np.append(counts, 1)
        claims = (counts[mixed] == 0) & (counts[cell_units[self.mixed]] > 1)[:, None]
        for at, quarter in np.argwhere(claims).tolist():
            cell, unit = self.mixed[at], mixed[at, quarter]
            if counts[unit] == 0 and counts[cell_units[cell]] > 1:
                counts[cell_units[cell]] -= 1
                cell_units[cell], counts[unit] = unit, 1
        return cell_units
