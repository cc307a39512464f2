"""Painting one plan on a scene: blocks of colour or patterns, and borders in braille."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from mcpen.model.plan import Plan
from mcpen.render.maps.canvas import Canvas
from mcpen.render.maps.geometry import Ints, Mask
from mcpen.render.maps.labels import Anchors, PlacedText, glyphs_of, place_labels, shortened
from mcpen.render.maps.scene import Scene
from mcpen.render.maps.shading import Shading
from mcpen.render.maps.styles import (
    BACKGROUND_HUE,
    BLACK,
    TRANSPARENT,
    UNASSIGNED_HUE,
    WHITE,
    has_tints,
    text_colours,
)
from mcpen.render.maps.unit_arrays import NO_UNIT, TINTS, UnitArrays

HATCH, SHADE, CURSOR = "\N{BOX DRAWINGS LIGHT DIAGONAL UPPER RIGHT TO LOWER LEFT}", "▒", "+"
UNASSIGNED = "?"
"""Fills the units that are in no district."""

_QUARTERS = np.array(list(" ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"), dtype=object)
_BRAILLE = np.array([chr(0x2800 + dots) for dots in range(256)], dtype=object)
_NO_DISTRICT = -2
_MIN_PATTERN_CELLS = 3


class Painting:
    """One plan, painted on a canvas."""

    def __init__(
        self,
        scene: Scene,
        plan: Plan,
        colours: Mapping[str, int],
        colour_system: str | None,
        shading: Shading | None = None,
    ) -> None:
        self.canvas = Canvas(scene.view.columns, scene.view.rows)
        self._scene, self._colour_system, self._shading = scene, colour_system, shading
        self._labels = plan.labels
        self._districts = _district_of_units(plan, scene.unit_arrays)
        if shading:
            # Tints would be taken for other shades.
            self._shades = np.array(
                [*(shading.of_unit.get(u, -1) for u in scene.unit_arrays.ids), -1]
            )
            hues = np.array([*(shade.hue for shade in shading.shades), UNASSIGNED_HUE])
            self._colour_codes = hues[self._shades] * TINTS
            self._colour_codes[NO_UNIT] = TRANSPARENT
        else:
            hues = np.array([*(colours[x] for x in self._labels), UNASSIGNED_HUE, BACKGROUND_HUE])
            tints = scene.tints if has_tints(colour_system) else 0
            self._colour_codes = hues[self._districts] * TINTS + tints
        self._text_colours = text_colours(colour_system)
        self._border_cells = np.zeros(len(scene.cell_units), bool)
        """The cells that hold a district's border."""

    def paint(
        self, marked: Collection[str], cursor: tuple[int, int] | None, frame: str | None = None
    ) -> None:
        """Paint the districts, then the hatching, the text, a captioned frame and the cursor."""
        if self._colour_system:
            self._fill_blocks()
            self._draw_borders()
        else:
            self._draw_lines()
        self._fill(
            (self._districts[self._scene.cell_units] == _NO_DISTRICT) & ~self._border_cells,
            UNASSIGNED,
        )
        self._write_text(self._hatch(marked), is_framed=frame is not None)
        if frame is not None:
            self.canvas.frame(shortened(glyphs_of(f" {frame} "), self.canvas.columns - 2))
        if cursor and self._scene.view.holds(*cursor):
            self._draw_cursor(cursor[1] * self.canvas.columns + cursor[0])

    def _fill_blocks(self) -> None:
        scene, canvas = self._scene, self.canvas
        self._fill(scene.cell_units != NO_UNIT, " ")
        foreground, background, shape = _two_colours(
            self._colour_codes[scene.quarters[scene.mixed]]
        )
        cells, split = scene.mixed[shape > 0], shape > 0
        canvas.foreground[cells], canvas.background[cells] = foreground[split], background[split]
        canvas.glyphs[cells] = _QUARTERS[shape[split]]

    def _draw_borders(self) -> None:
        """Draw districts' borders over the colours, and dot units' where no tint shows them."""
        scene, canvas = self._scene, self.canvas
        lines = scene.borders_between(self._districts)
        self._border_cells = (lines > 0) & scene.is_inland
        if self._shading or not has_tints(self._colour_system):
            dotted = (scene.faint_borders > 0) & (canvas.glyphs == " ") & scene.is_inland
            canvas.glyphs[dotted] = _BRAILLE[scene.faint_borders[dotted]]
        self._fill(self._border_cells, _BRAILLE[lines[self._border_cells]])

    def _draw_lines(self) -> None:
        """Draw with no colour: the coast and borders, and between them any shades' patterns."""
        scene, canvas = self._scene, self.canvas
        lines = scene.lines_between(self._districts)
        if self._shading:
            patterns = np.array([*(shade.pattern for shade in self._shading.shades), " "], object)
            canvas.glyphs[:] = patterns[self._shades[scene.cell_units]]
            # A district that is all border would show no shade, so its shade wins.
            areas = self._districts[scene.cell_units].reshape(-1, canvas.columns)
            shown = np.bincount(
                areas.ravel()[lines == 0] - _NO_DISTRICT, minlength=len(self._labels) + 2
            )
            for district in np.flatnonzero(shown[-_NO_DISTRICT:] < _MIN_PATTERN_CELLS):
                lines[(areas.ravel() == district) & (canvas.glyphs != " ")] = 0
        dots = lines if self._shading else np.where(lines > 0, lines, scene.faint_borders)
        canvas.glyphs[dots > 0] = _BRAILLE[dots[dots > 0]]
        canvas.bold[:] = self._border_cells[:] = lines > 0

    def _fill(self, cells: Mask, glyph: str | NDArray[np.object_]) -> None:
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
        self._fill(cells, HATCH if self._colour_system or self._shading else SHADE)
        return np.asarray(cells)

    def _draw_cursor(self, cell: int) -> None:
        background = self.canvas.background[cell]
        on_light = background == WHITE or (
            self._colour_system is not None and background != TRANSPARENT
        )
        foreground, background = (WHITE, BLACK) if on_light else (BLACK, WHITE)
        self.canvas.write(PlacedText(cell, (CURSOR,)), foreground, background, bold=True)

    def _write_text(self, hatched: Mask, is_framed: bool) -> None:
        """Write the district labels, and the unit names that nothing covers."""
        scene, named = self._scene, self._scene.named
        busy = hatched | self._border_cells | _widened(named != NO_UNIT)
        grid = self._districts[scene.cell_units].reshape(-1, self.canvas.columns)
        hidden = self.canvas.frame_cells & is_framed
        grid[hidden.reshape(grid.shape)] = NO_UNIT
        brackets = (" ", " ") if self._colour_system else ("[", "]")
        anchors = Anchors(grid, len(self._labels))
        labels = place_labels(self._labels, anchors, busy, brackets, hidden)
        covered = np.concatenate(
            [named[self._border_cells | hidden], *(named[t.cells] for t in labels.values())]
        )
        for unit in scene.names.keys() - set(covered.tolist()):
            colour_code = int(self._colour_codes[unit])
            for line in scene.names[unit]:
                self.canvas.write(
                    line, self._text_colours[colour_code], colour_code, bold=hatched[line.cell]
                )
        for district, label in labels.items():
            colour_code, is_badge = (
                int(self._colour_codes[scene.cell_units[anchors.of(district)[0]]]) // TINTS * TINTS,
                label.glyphs[0] == brackets[0],
            )
            foreground, background = (
                (BLACK, WHITE) if is_badge else (self._text_colours[colour_code], colour_code)
            )
            self.canvas.write(label, foreground, background, bold=True)


@lru_cache(maxsize=2)  # Each panel of a map asks.
def _district_of_units(plan: Plan, unit_arrays: UnitArrays) -> Ints:
    index = unit_arrays.index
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
