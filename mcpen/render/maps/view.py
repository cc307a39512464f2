"""The part of the plane that a block of terminal cells shows."""

from __future__ import annotations

from dataclasses import dataclass, replace

from mcpen.render.maps.geometry import Box

CELL_HEIGHT = 2
"""A terminal cell's height, in cell widths."""
_MIN_SCALE, _MAX_SCALE = 1e-4, 1e7


@dataclass(frozen=True)
class View:
    """A viewport: its centre and scale, and its size in cells."""

    x: float
    """The middle of the view, in metres."""
    y: float
    scale: float
    """Metres across one column."""
    columns: int
    rows: int

    @classmethod
    def fitting(cls, box: Box, columns: int, rows: int) -> View:
        """Make the closest view that shows the whole box."""
        scale = max(
            box.width / max(columns, 1), box.height / max(rows, 1) / CELL_HEIGHT, _MIN_SCALE
        )
        return cls((box.west + box.east) / 2, (box.south + box.north) / 2, scale, columns, rows)

    @property
    def box(self) -> Box:
        middle = Box(self.x, self.y, self.x, self.y)
        return middle.grown(self.scale * self.columns / 2, self.scale * CELL_HEIGHT * self.rows / 2)

    def zoomed(self, factor: float, column: int | None = None, row: int | None = None) -> View:
        """Zoom in by a factor, keeping the given cell, or else the centre, in place."""
        scale = min(max(self.scale / factor, _MIN_SCALE), _MAX_SCALE)
        right = 0 if column is None else column + 0.5 - self.columns / 2
        down = 0 if row is None else row + 0.5 - self.rows / 2
        change = self.scale - scale
        x, y = self.x + right * change, self.y - down * change * CELL_HEIGHT
        return replace(self, x=x, y=y, scale=scale)

    def panned(self, columns: int, rows: int) -> View:
        """Move the view so many cells east and south."""
        x, y = self.x + columns * self.scale, self.y - rows * self.scale * CELL_HEIGHT
        return replace(self, x=x, y=y)

    def resized(self, columns: int, rows: int) -> View:
        """Change the size, keeping the centre and the scale."""
        return replace(self, columns=columns, rows=rows)

    def cell_at(self, x: float, y: float) -> tuple[int, int] | None:
        """Find the column and row of a point, if it is in view."""
        column = int((x - self.box.west) // self.scale)
        row = int((self.box.north - y) // (self.scale * CELL_HEIGHT))
        return (column, row) if self.holds(column, row) else None

    def holds(self, column: int, row: int) -> bool:
        return 0 <= column < self.columns and 0 <= row < self.rows
