"""A grid of terminal cells to draw on, and its conversion to Rich segments."""

from __future__ import annotations

import numpy as np
from rich.segment import Segment

from mcpen.render.maps.labels import PlacedText
from mcpen.render.maps.styles import COLOUR_COUNT, TRANSPARENT, style_of


class Canvas:
    """The glyph and style of each cell, in flat arrays, row after row."""

    def __init__(self, columns: int, rows: int) -> None:
        self.columns = columns
        self.glyphs = np.full(columns * rows, " ", dtype=object)
        self.foreground = np.full(columns * rows, TRANSPARENT)
        self.background = np.full(columns * rows, TRANSPARENT)
        self.bold = np.zeros(columns * rows, bool)

    def write(self, text: PlacedText, foreground: int, background: int, bold: bool = False) -> None:
        cells = text.cells
        # Half of a wide character cannot stay.
        if not self.glyphs[cells.start]:
            self.glyphs[cells.start - 1] = " "
        if cells.stop < len(self.glyphs) and not self.glyphs[cells.stop]:
            self.glyphs[cells.stop] = " "
        self.glyphs[cells] = text.glyphs
        self.foreground[cells], self.background[cells], self.bold[cells] = (
            foreground,
            background,
            bold,
        )

    def lines(self, colour_system: str | None) -> list[list[Segment]]:
        """Convert each row to segments, one for each run of cells with the same style."""
        codes = (self.bold * COLOUR_COUNT + self.foreground) * COLOUR_COUNT + self.background
        changes = np.diff(codes, prepend=-1) != 0
        changes[:: self.columns] = True
        starts, glyphs = np.flatnonzero(changes).tolist(), self.glyphs.tolist()
        stops = [*starts[1:], len(glyphs)]
        lines: list[list[Segment]] = []
        for start, stop, code in zip(starts, stops, codes[changes].tolist(), strict=True):
            if start % self.columns == 0:
                lines.append([])
            lines[-1].append(Segment("".join(glyphs[start:stop]), style_of(code, colour_system)))
        return lines
