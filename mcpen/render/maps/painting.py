"""Painting one plan on a scene: in quarter blocks, or with no colour in lines of braille."""

from __future__ import annotations

from collections.abc import Collection, Mapping

import numpy as np

from mcpen.model.plan import Plan
from mcpen.render.maps.canvas import Canvas
from mcpen.render.maps.geometry import Ints, Mask
from mcpen.render.maps.labels import Anchors, PlacedText, place_labels
from mcpen.render.maps.scene import Scene
from mcpen.render.maps.styles import (
    BACKGROUND_HUE,
    BLACK,
    TRANSPARENT,
    UNASSIGNED_HUE,
    WHITE,
    has_tints,
    text_colour_on,
)
from mcpen.render.maps.unit_arrays import NO_UNIT, TINTS

HATCH, SHADE, CURSOR = "\N{BOX DRAWINGS LIGHT DIAGONAL UPPER RIGHT TO LOWER LEFT}", "▒", "+"
UNASSIGNED = "?"
"""Fills the units that are in no district."""

_QUARTERS = np.array(list(" ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"), dtype=object)
_BRAILLE = np.array([chr(0x2800 + dots) for dots in range(256)], dtype=object)
_NO_DISTRICT = -2


class Painting:
    """One plan, painted on a canvas."""

    def __init__(
        self, scene: Scene, plan: Plan, colours: Mapping[str, int], colour_system: str | None
    ) -> None:
        self.canvas = Canvas(scene.view.columns, scene.view.rows)
        self._scene, self._colour_system = scene, colour_system
        self._labels = [district.label for district in plan.districts]
        self._districts = _district_of_units(plan, scene.unit_arrays.index)
        self._hues = np.array(
            [*(colours[label] for label in self._labels), UNASSIGNED_HUE, BACKGROUND_HUE]
        )
        tints = scene.tints if has_tints(colour_system) else 0
        self._colour_codes = self._hues[self._districts] * TINTS + tints
        self._text_colours = text_colour_on(np.arange(TRANSPARENT + 1), colour_system)
        self._border_cells = np.zeros(len(scene.cell_units), bool)
        """The cells that hold the only sign of a district's border."""

    def paint(self, marked: Collection[str], cursor: tuple[int, int] | None) -> None:
        """Paint the districts, then the hatching, the text and the cursor."""
        if self._colour_system:
            self._fill_blocks()
            self._dot_unit_borders()
        else:
            self._draw_lines()
        self._fill(
            (self._districts[self._scene.cell_units] == _NO_DISTRICT) & ~self._border_cells,
            UNASSIGNED,
        )
        self._write_text(self._hatch(marked))
        if cursor and self._scene.view.holds(*cursor):
            self._draw_cursor(cursor[1] * self.canvas.columns + cursor[0])

    def _fill_blocks(self) -> None:
        scene, canvas = self._scene, self.canvas
        canvas.background[:] = self._colour_codes[scene.cell_units]
        foreground, background, shape = _two_colours(
            self._colour_codes[scene.quarters[scene.mixed]]
        )
        canvas.foreground[scene.mixed], canvas.background[scene.mixed] = foreground, background
        canvas.glyphs[scene.mixed] = _QUARTERS[shape]

    def _dot_unit_borders(self) -> None:
        scene, canvas = self._scene, self.canvas
        dots = scene.borders_within_tints if has_tints(self._colour_system) else scene.borders
        cells = np.flatnonzero(
            (dots > 0) & (canvas.foreground == TRANSPARENT) & (canvas.background != TRANSPARENT)
        )
        canvas.glyphs[cells], canvas.foreground[cells] = _BRAILLE[dots[cells]], BLACK

    def _draw_lines(self) -> None:
        scene, canvas = self._scene, self.canvas
        lines = scene.lines_between(self._districts)
        dots = np.where(lines > 0, lines, scene.faint_borders)
        canvas.glyphs[dots > 0] = _BRAILLE[dots[dots > 0]]
        canvas.bold[:] = self._border_cells[:] = lines > 0

    def _fill(self, cells: Mask, glyph: str) -> None:
        canvas, colour_codes = self.canvas, self._colour_codes[self._scene.cell_units[cells]]
        canvas.glyphs[cells], canvas.bold[cells] = glyph, False
        canvas.foreground[cells], canvas.background[cells] = (
            self._text_colours[colour_codes],
            colour_codes,
        )

    def _hatch(self, marked: Collection[str]) -> Mask:
        """Hatch the marked units, each in one cell at least, and return the hatched cells."""
        scene = self._scene
        units = np.array(
            [scene.unit_arrays.index[u] for u in marked if u in scene.unit_arrays.index], np.intp
        )
        cells = np.isin(scene.cell_units, units) & ~self._border_cells
        cells[scene.anchors.best_cells(units)] = True
        self._fill(cells, HATCH if self._colour_system else SHADE)
        return np.asarray(cells)

    def _draw_cursor(self, cell: int) -> None:
        background = self.canvas.background[cell]
        on_light = background == WHITE or (
            self._colour_system is not None and background != TRANSPARENT
        )
        foreground, background = (WHITE, BLACK) if on_light else (BLACK, WHITE)
        self.canvas.write(PlacedText(cell, (CURSOR,)), foreground, background, bold=True)

    def _write_text(self, hatched: Mask) -> None:
        """Write the district labels, and the unit names that nothing covers."""
        scene, named = self._scene, self._scene.named
        busy = hatched | self._border_cells | _widened(named != NO_UNIT)
        grid = self._districts[scene.cell_units].reshape(-1, self.canvas.columns)
        brackets = (" ", " ") if self._colour_system else ("[", "]")
        anchors = Anchors(grid, len(self._labels))
        labels = place_labels(self._labels, anchors, busy, brackets)
        covered = np.concatenate(
            [named[self._border_cells], *(named[t.cells] for t in labels.values())]
        )
        for unit in scene.names.keys() - set(covered.tolist()):
            colour_code = int(self._colour_codes[unit])
            for line in scene.names[unit]:
                self.canvas.write(
                    line, self._text_colours[colour_code], colour_code, bold=hatched[line.cell]
                )
        for district, label in labels.items():
            colour_code, is_badge = (
                int(self._hues[district]) * TINTS,
                label.glyphs[0] == brackets[0],
            )
            foreground, background = (
                (BLACK, WHITE) if is_badge else (self._text_colours[colour_code], colour_code)
            )
            self.canvas.write(label, foreground, background, bold=True)


def _district_of_units(plan: Plan, index: Mapping[str, int]) -> Ints:
    districts = np.full(len(index) + 1, _NO_DISTRICT)
    for number, district in enumerate(plan.districts):
        districts[[index[unit] for unit in district.units if unit in index]] = number
    districts[NO_UNIT] = NO_UNIT
    return districts


def _widened(cells: Mask) -> Mask:
    return cells | np.roll(cells, 1) | np.roll(cells, -1)


def _two_colours(colour_codes: Ints) -> tuple[Ints, Ints, Ints]:
    """Choose the foreground, background and block for cells, given their quarters' colours.

    A cell holds two colours, so a border between districts wins over one between units.
    """
    cell, hues = np.arange(len(colour_codes)), colour_codes // TINTS
    votes = sum(hues == hues[:, [quarter]] for quarter in range(4))
    first = colour_codes[cell, np.argmax(votes, axis=1)]
    other_hue = hues != (first // TINTS)[:, None]
    second = colour_codes[
        cell, (2 * votes * other_hue + (colour_codes != first[:, None])).argmax(axis=1)
    ]
    is_second = np.where(other_hue.any(axis=1)[:, None], other_hue, colour_codes != first[:, None])
    shape = is_second @ np.array([1, 2, 4, 8])
    # Only a background can be left to the terminal.
    swap = (second == TRANSPARENT) & (shape > 0)
    foreground, background = np.where(swap, first, second), np.where(swap, second, first)
    return (
        np.where(shape > 0, foreground, TRANSPARENT),
        background,
        np.where(swap, 15 - shape, shape),
    )
