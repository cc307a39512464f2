"""A chart of a few series, in plain characters, so that it reads the same in a log or a pipe."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from rich.cells import cell_len

from mcpen.support.text import printable

_MARKERS = "●○■□▲△◆◇abcdefghijklmnopqrstuvwxyz"
_LINE, _MARKED, _SHARED = "·", "◉", "*"
_MIN_ROWS, _MIN_COLUMNS, _ROWS_PER_TICK = 3, 10, 2


class Spot(NamedTuple):
    """A point of a chart. `y` is not negative."""

    x: float
    y: float


class Curve(NamedTuple):
    """Spots that belong together."""

    name: str
    spots: Sequence[Spot]


@dataclass(frozen=True)
class Chart:
    """Series over an axis that starts at 0."""

    title: str
    series: Sequence[Curve]
    labels: Mapping[float, str]
    """What to write under each x, as far as there is room."""
    is_joined: bool = True
    """Whether lines join each series' spots, as where x is a quantity."""
    marked: Spot | None = None

    def lines(self, width: int, height: int) -> list[str]:
        """Draw it in about so many cells."""
        series = self.series[: len(_MARKERS)]
        legend = [f"{marker} {own.name}" for marker, own in zip(_MARKERS, series, strict=False)]
        top = max(spot.y for own in series for spot in own.spots)
        heading = _wrapped([f"{self.title}:", *legend], width)
        axis = _Axis.reaching(top, max(_MIN_ROWS, height - len(heading) - 2))
        margin = max(len(axis.label(row)) for row in range(axis.rows))
        # Labels are centred, so those at the ends need room beyond their spots.
        inset = min(width // 4, max(map(cell_len, self.labels.values())) // 2 + 1)
        grid = _Grid(self.labels, max(_MIN_COLUMNS, width - margin - 2), inset, axis)
        for own in series if self.is_joined else ():
            grid.join(sorted(own.spots))
        for marker, own in zip(_MARKERS, series, strict=False):
            grid.put(own.spots, marker)
        if self.marked:
            grid.cells[grid.cell(self.marked)] = _MARKED
        if _SHARED in grid.cells.values() and cell_len(heading[-1]) + 12 <= width:
            heading[-1] += f"  {_SHARED} several"
        body = (
            f"{axis.label(row):>{margin}} {'┤' if axis.label(row) else '│'}{grid.row(row)}"
            for row in reversed(range(axis.rows))
        )
        below = (" " * (margin + 1) + line for line in grid.x_axis(self.labels))
        return [line.rstrip() for line in (*heading, *body, *below)]


class _Axis(NamedTuple):
    """The vertical axis: a round `step` between ticks, which are so many rows apart."""

    step: float
    rows_per_tick: int
    rows: int

    @classmethod
    def reaching(cls, top: float, max_rows: int) -> "_Axis":
        """Choose the axis that gives the data most rows."""
        top = top or 1
        power = 10.0 ** math.floor(math.log10(top))
        axes = (
            cls(step, each, round(top / step * each) + 1)
            for step in (power * factor for factor in (0.1, 0.2, 0.5, 1, 2, 5))
            for each in range(_ROWS_PER_TICK, 3 * _ROWS_PER_TICK)
            if step <= top
        )
        fitting = [axis for axis in axes if axis.rows <= max_rows]
        coarse = cls(top, max_rows - 1, max_rows)
        return max(fitting, key=lambda axis: axis.rows_per_tick / axis.step, default=coarse)

    def row(self, y: float) -> int:
        return round(y / self.step * self.rows_per_tick)

    def label(self, row: int) -> str:
        ticks, between = divmod(row, self.rows_per_tick)
        return "" if between else f"{Decimal(f'{ticks * self.step:.3g}'):f}"  # Never 2e-05.


class _Grid:
    """The characters inside the axes, by column and row."""

    def __init__(self, xs: Mapping[float, str], columns: int, inset: int, axis: _Axis) -> None:
        self.cells: dict[tuple[int, int], str] = {}
        self._columns, self._axis = columns, axis
        self._inset, self._left = min(inset, columns // 3), min(xs)
        self._scale = (columns - 1 - 2 * self._inset) / (max(xs) - min(xs) or 1)

    def cell(self, spot: Spot) -> tuple[int, int]:
        return self._inset + round((spot.x - self._left) * self._scale), self._axis.row(spot.y)

    def join(self, spots: Sequence[Spot]) -> None:
        """Draw a dotted line through the spots."""
        for start, end in pairwise(spots):
            first, last = self.cell(start)[0], self.cell(end)[0]
            for column in range(first + 1, last):
                y = start.y + (end.y - start.y) * (column - first) / (last - first)
                self.cells[column, self._axis.row(y)] = _LINE

    def put(self, spots: Sequence[Spot], marker: str) -> None:
        for cell in map(self.cell, spots):
            is_free = self.cells.get(cell, _LINE) in (_LINE, marker)
            self.cells[cell] = marker if is_free else _SHARED

    def row(self, row: int) -> str:
        return "".join(self.cells.get((column, row), " ") for column in range(self._columns))

    def x_axis(self, labels: Mapping[float, str]) -> list[str]:
        """Draw the axis over its labels: every one, every second, or however few will fit."""
        placed = [(self.cell(Spot(x, 0))[0], printable(labels[x])) for x in sorted(labels)]
        strides = (placed[::stride] for stride in range(1, len(placed) + 1))
        shown = next(some for some in strides if all(gap > 0 for gap in list(_gaps(some))[1:]))
        ticks = {column for column, _ in shown}
        rule = "".join("┬" if column in ticks else "─" for column in range(self._columns))
        texts = (" " * gap + text for gap, (_, text) in zip(_gaps(shown), shown, strict=True))
        return [f"└{rule}", " " + "".join(texts)]


def _gaps(labels: Sequence[tuple[int, str]]) -> Iterator[int]:
    """Yield the space before each label, if each is centred on its column."""
    end = 0
    for column, text in labels:
        start = max(0, column - cell_len(text) // 2)
        yield start - end
        end = start + cell_len(text)


def _wrapped(parts: Sequence[str], width: int) -> list[str]:
    """Join the parts into lines, splitting none."""
    lines: list[str] = []
    for part in map(printable, parts):
        if lines and cell_len(lines[-1]) + 2 + cell_len(part) <= width:
            lines[-1] += f"  {part}"
        else:
            lines.append(part)
    return lines
