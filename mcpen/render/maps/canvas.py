"""A block of cells to paint and write on, which ends as Rich segments."""

from __future__ import annotations

import numpy as np
from rich.segment import Segment

from mcpen.render.maps.labels import Lettering
from mcpen.render.maps.styles import INKS, NO_INK, style_of


class Canvas:
    """Its tables are flat, row after row."""

    def __init__(self, columns: int, rows: int) -> None:
        self.columns = columns
        self.glyphs = np.full(columns * rows, " ", dtype=object)
        self.fore = np.full(columns * rows, NO_INK)
        self.back = np.full(columns * rows, NO_INK)
        self.bold = np.zeros(columns * rows, bool)

    def write(self, text: Lettering, fore: int, back: int, bold: bool = False) -> None:
        cells = text.cells
        # Half of a wide character cannot stay.
        if not self.glyphs[cells.start]:
            self.glyphs[cells.start - 1] = " "
        if cells.stop < len(self.glyphs) and not self.glyphs[cells.stop]:
            self.glyphs[cells.stop] = " "
        self.glyphs[cells] = text.glyphs
        self.fore[cells], self.back[cells], self.bold[cells] = fore, back, bold

    def lines(self, colour_system: str | None) -> list[list[Segment]]:
        codes = (self.bold * INKS + self.fore) * INKS + self.back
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
