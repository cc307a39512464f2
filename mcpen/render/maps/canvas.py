"""A grid of terminal cells to draw on, and its conversion to Rich segments."""

from __future__ import annotations

from functools import lru_cache
from itertools import pairwise

import numpy as np
from rich.segment import Segment
from rich.style import Style

from mcpen.render.maps.geometry import Mask
from mcpen.render.maps.labels import Glyphs, PlacedText
from mcpen.render.maps.styles import COLOUR_COUNT, TRANSPARENT, style_of

Line = list[Segment]
MIN_BOX_ROWS = 12
"""A lower picture cannot spare two rows for the top and bottom of a frame."""


class Canvas:
    """The glyph and style of each cell, in flat arrays, row after row."""

    def __init__(self, columns: int, rows: int) -> None:
        self.columns, self._rows = columns, rows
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

    @property
    def frame_cells(self) -> Mask:
        """The cells that a frame takes: the outermost, or on a low canvas only the sides."""
        cells = np.ones((self._rows, self.columns), bool)
        cells[slice(1, -1) if self._rows >= MIN_BOX_ROWS else slice(None), 1:-1] = False
        return cells.ravel()

    def frame(self, caption: Glyphs) -> None:
        """Draw a frame, with a caption in its top if it has one. No text may lie under it."""
        glyphs, inner = self.glyphs.reshape(-1, self.columns), self.columns - 2
        glyphs[:, 0] = glyphs[:, -1] = "│"
        if self._rows >= MIN_BOX_ROWS:
            glyphs[0] = ("┌", *caption, *"─" * (inner - len(caption)), "┐")
            glyphs[-1] = ("└", *"─" * inner, "┘")
        cells = self.frame_cells
        self.foreground[cells] = self.background[cells] = TRANSPARENT
        self.bold[cells] = False

    def lines(self, colour_system: str | None, base: Style | None = None) -> list[Line]:
        """Convert each row to segments, one for each run of cells with a style, laid on `base`."""
        codes = (self.bold * COLOUR_COUNT + self.foreground) * COLOUR_COUNT + self.background
        changes = np.diff(codes, prepend=-1) != 0
        changes[:: self.columns] = True
        starts, glyphs = np.flatnonzero(changes).tolist(), self.glyphs.tolist()
        runs, styles = codes[changes].tolist(), _known_styles(colour_system, base)
        for code in set(runs) - styles.keys():
            styles[code] = (base or Style()) + style_of(code, colour_system)
        segments = [
            Segment("".join(glyphs[start:stop]), styles[code])
            for (start, stop), code in zip(pairwise([*starts, len(glyphs)]), runs, strict=True)
        ]
        firsts = np.searchsorted(starts, range(0, len(glyphs) + 1, self.columns)).tolist()
        return [segments[first:last] for first, last in pairwise(firsts)]


@lru_cache(maxsize=16)
def _known_styles(colour_system: str | None, base: Style | None) -> dict[int, Style]:
    """Keep styles by their codes, as adding and hashing them is the slow part of drawing."""
    return {}
