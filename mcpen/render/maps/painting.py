"""Painting one plan on a scene: in quarter blocks, or with no colour in lines of braille."""

from __future__ import annotations

from collections.abc import Collection, Mapping

import numpy as np

from mcpen.model.plan import Plan
from mcpen.render.maps.canvas import Canvas
from mcpen.render.maps.geometry import Ints, Mask
from mcpen.render.maps.labels import Lettering, Spots, place_labels
from mcpen.render.maps.scene import Scene
from mcpen.render.maps.styles import BLACK, BLANK, LEFT_OUT, NO_INK, WHITE, has_tints, writing_on
from mcpen.render.maps.unit_arrays import SEA, TINTS

HATCH, SHADE, CURSOR = "\N{BOX DRAWINGS LIGHT DIAGONAL UPPER RIGHT TO LOWER LEFT}", "▒", "+"
STRAY = "?"
"""Fills the units that are in no district."""

_QUARTERS = np.array(list(" ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"), dtype=object)
_BRAILLE = np.array([chr(0x2800 + dots) for dots in range(256)], dtype=object)
_NO_DISTRICT = -2


class Painting:
    def __init__(
        self, scene: Scene, plan: Plan, colours: Mapping[str, int], colour_system: str | None
    ) -> None:
        self.canvas = Canvas(scene.view.columns, scene.view.rows)
        self._scene, self._colour_system = scene, colour_system
        self._labels = [district.label for district in plan.districts]
        self._districts = _district_of_units(plan, scene.land.index)
        self._hues = np.array([*(colours[label] for label in self._labels), LEFT_OUT, BLANK])
        tints = scene.tints if has_tints(colour_system) else 0
        self._inks = self._hues[self._districts] * TINTS + tints
        self._writing = writing_on(np.arange(NO_INK + 1), colour_system)
        self._lined = np.zeros(len(scene.owners), bool)
        """The cells that hold the only sign of a district's border."""

    def paint(self, marked: Collection[str], cursor: tuple[int, int] | None) -> None:
        if self._colour_system:
            self._fill_blocks()
            self._dot_unit_borders()
        else:
            self._draw_lines()
        self._fill((self._districts[self._scene.owners] == _NO_DISTRICT) & ~self._lined, STRAY)
        self._letter(self._hatch(marked))
        if cursor and self._scene.view.holds(*cursor):
            self._point_at(cursor[1] * self.canvas.columns + cursor[0])

    def _fill_blocks(self) -> None:
        scene, canvas = self._scene, self.canvas
        canvas.back[:] = self._inks[scene.owners]
        fore, back, shape = _two_inks(self._inks[scene.quarters[scene.mixed]])
        canvas.fore[scene.mixed], canvas.back[scene.mixed] = fore, back
        canvas.glyphs[scene.mixed] = _QUARTERS[shape]

    def _dot_unit_borders(self) -> None:
        scene, canvas = self._scene, self.canvas
        dots = scene.borders_within_tints if has_tints(self._colour_system) else scene.borders
        cells = np.flatnonzero((dots > 0) & (canvas.fore == NO_INK) & (canvas.back != NO_INK))
        canvas.glyphs[cells], canvas.fore[cells] = _BRAILLE[dots[cells]], BLACK

    def _draw_lines(self) -> None:
        scene, canvas = self._scene, self.canvas
        lines = scene.lines_between(self._districts)
        dots = np.where(lines > 0, lines, scene.faint_borders)
        canvas.glyphs[dots > 0] = _BRAILLE[dots[dots > 0]]
        canvas.bold[:] = self._lined[:] = lines > 0

    def _fill(self, cells: Mask, glyph: str) -> None:
        canvas, inks = self.canvas, self._inks[self._scene.owners[cells]]
        canvas.glyphs[cells], canvas.bold[cells] = glyph, False
        canvas.fore[cells], canvas.back[cells] = self._writing[inks], inks

    def _hatch(self, marked: Collection[str]) -> Mask:
        """Returns the hatched cells. A marked unit gets at least one, even on a border."""
        scene = self._scene
        units = np.array([scene.land.index[u] for u in marked if u in scene.land.index], np.intp)
        cells = np.isin(scene.owners, units) & ~self._lined
        cells[scene.spots.hearts(units)] = True
        self._fill(cells, HATCH if self._colour_system else SHADE)
        return np.asarray(cells)

    def _point_at(self, cell: int) -> None:
        back = self.canvas.back[cell]
        on_light = back == WHITE or (self._colour_system is not None and back != NO_INK)
        fore, back = (WHITE, BLACK) if on_light else (BLACK, WHITE)
        self.canvas.write(Lettering(cell, (CURSOR,)), fore, back, bold=True)

    def _letter(self, hatched: Mask) -> None:
        scene, named = self._scene, self._scene.named
        busy = hatched | self._lined | _widened(named != SEA)
        grid = self._districts[scene.owners].reshape(-1, self.canvas.columns)
        sides = (" ", " ") if self._colour_system else ("[", "]")
        spots = Spots(grid, len(self._labels))
        labels = place_labels(self._labels, spots, busy, sides)
        covered = np.concatenate([named[self._lined], *(named[t.cells] for t in labels.values())])
        for unit in scene.names.keys() - set(covered.tolist()):
            ink = int(self._inks[unit])
            for line in scene.names[unit]:
                self.canvas.write(line, self._writing[ink], ink, bold=hatched[line.cell])
        for district, label in labels.items():
            ink, is_badge = int(self._hues[district]) * TINTS, label.glyphs[0] == sides[0]
            fore, back = (BLACK, WHITE) if is_badge else (self._writing[ink], ink)
            self.canvas.write(label, fore, back, bold=True)


def _district_of_units(plan: Plan, index: Mapping[str, int]) -> Ints:
    districts = np.full(len(index) + 1, _NO_DISTRICT)
    for number, district in enumerate(plan.districts):
        districts[[index[unit] for unit in district.units if unit in index]] = number
    districts[SEA] = SEA
    return districts


def _widened(cells: Mask) -> Mask:
    return cells | np.roll(cells, 1) | np.roll(cells, -1)


def _two_inks(inks: Ints) -> tuple[Ints, Ints, Ints]:
    """The foreground, background and block for cells with these inks in their quarters.

    A cell holds two colours, so a border between districts wins over one between units.
    """
    cell, hues = np.arange(len(inks)), inks // TINTS
    votes = sum(hues == hues[:, [quarter]] for quarter in range(4))
    first = inks[cell, np.argmax(votes, axis=1)]
    other_hue = hues != (first // TINTS)[:, None]
    second = inks[cell, (2 * votes * other_hue + (inks != first[:, None])).argmax(axis=1)]
    is_second = np.where(other_hue.any(axis=1)[:, None], other_hue, inks != first[:, None])
    shape = is_second @ np.array([1, 2, 4, 8])
    # Only a background can be left to the terminal.
    swap = (second == NO_INK) & (shape > 0)
    fore, back = np.where(swap, first, second), np.where(swap, second, first)
    return np.where(shape > 0, fore, NO_INK), back, np.where(swap, 15 - shape, shape)
