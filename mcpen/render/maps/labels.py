"""Finding room for the labels of districts and the names of units."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len

from mcpen.render.maps.geometry import Ints, Mask
from mcpen.support.text import printable

_DEEPEST = 6
_LONGEST_LABEL = 12
_TRIES = 60
_JOINERS = dict.fromkeys([0x200D, 0xFE0F])
"""Terminals disagree on the width of what these join."""

Glyphs = tuple[str, ...]
"""Text, one entry a cell. The second cell of a wide character is empty."""


class Lettering(NamedTuple):
    cell: int
    glyphs: Glyphs

    @property
    def cells(self) -> slice:
        return slice(self.cell, self.cell + len(self.glyphs))


class Spots:
    """The cells of each area in a grid, from its heart outwards. Negative areas are left out."""

    def __init__(self, grid: Ints, areas: int) -> None:
        self.columns = grid.shape[1]
        self.areas = grid.ravel()
        cells = np.flatnonzero(self.areas >= 0)
        area, (row, column) = self.areas[cells], np.divmod(cells, self.columns)
        self.sizes = np.bincount(area, minlength=areas)
        off_centre = sum(
            (along - (np.bincount(area, along, areas) / self.sizes.clip(1))[area]) ** 2
            for along in (2 * row, column)
        )
        rank = area * 4.0 * _DEEPEST - _depth(grid).ravel()[cells] + off_centre / (off_centre + 99)
        self._cells = cells[rank.argsort()]
        self._starts = self.sizes.cumsum() - self.sizes

    def of(self, area: int) -> Ints:
        return self._cells[self._starts[area] : self._starts[area] + self.sizes[area]]

    def hearts(self, areas: Ints) -> Ints:
        """The first cell of each of these areas that has any."""
        return np.asarray(self._cells[self._starts[areas[self.sizes[areas] > 0]]])

    def around(self, cells: Ints, width: int) -> Ints:
        """For each of these cells, a row of cells about it, moved clear of the grid's sides."""
        column = cells % self.columns
        first = cells - column + (column - width // 2).clip(0, self.columns - width)
        return np.asarray(first[:, None] + np.arange(width))


def _depth(grid: Ints) -> Ints:
    """How many steps each cell is from another area. A row counts as two columns."""
    padded = np.full((grid.shape[0] + 2, grid.shape[1] + 2), -1)
    padded[1:-1, 1:-1] = grid
    level = (grid == padded[1:-1, :-2]) & (grid == padded[1:-1, 2:])
    upright = (grid == padded[:-2, 1:-1]) & (grid == padded[2:, 1:-1])
    depth, inside = level.astype(np.intp), level & upright
    for step in range(2 * _DEEPEST):
        depth += inside
        inside[:, 1:-1] &= inside[:, :-2] & inside[:, 2:]
        if step % 2:
            inside[1:-1] &= inside[:-2] & inside[2:]
    return np.asarray(depth)


@lru_cache(maxsize=4096)
def glyphs_of(text: str) -> Glyphs:
    glyphs: list[str] = []
    for character in unicodedata.normalize("NFC", printable(text)).translate(_JOINERS):
        if width := cell_len(character):
            glyphs += [character, ""][:width]
        elif glyphs and unicodedata.category(character).startswith("M"):
            glyphs[-1 if glyphs[-1] else -2] += character
    return tuple(glyphs)


def place_name(name: str, unit: int, spots: Spots) -> list[Lettering]:
    """The name wholly inside the unit, on one line or two; nothing if there is no room."""
    for lines in _wrappings(name):
        if max(map(len, lines)) + 2 > spots.columns or sum(map(len, lines)) > spots.sizes[unit]:
            continue
        cells = spots.of(unit)[:_TRIES]
        cells = cells[cells + (len(lines) - 1) * spots.columns < len(spots.areas)]
        # The spare cell keeps the name apart from its neighbour's.
        rows = [
            spots.around(cells + n * spots.columns, len(line) + 1) for n, line in enumerate(lines)
        ]
        fits = (spots.areas[np.hstack(rows)] == unit).all(axis=1)
        if fits.any():
            best = fits.argmax()
            return [Lettering(int(r[best, 1]), line) for r, line in zip(rows, lines, strict=True)]
    return []


def _wrappings(name: str) -> Iterator[list[Glyphs]]:
    words = name.split()
    if glyphs_of(name):
        yield [glyphs_of(name)]
    splits = [(" ".join(words[:at]), " ".join(words[at:])) for at in range(1, len(words))]
    if splits:
        yield [glyphs_of(line) for line in min(splits, key=lambda pair: max(map(len, pair)))]


def place_labels(
    labels: Sequence[str], spots: Spots, busy: Mask, sides: tuple[str, str]
) -> dict[int, Lettering]:
    """A label on each district that has room, off the busy cells if it can be, and never on
    another label. It stands between `sides` where the district is large."""
    taken = np.zeros(len(spots.areas) + 1, bool)
    placed = {}
    for district in np.argsort(spots.sizes, kind="stable")[(spots.sizes == 0).sum() :].tolist():
        glyphs = _shortened(glyphs_of(labels[district]))
        if spots.sizes[district] >= 8 * (len(glyphs) + 2):
            glyphs = (sides[0], *glyphs, sides[1])
        if not 0 < len(glyphs) <= min(spots.columns, 4 * spots.sizes[district]):
            continue
        rows = spots.around(spots.of(district)[: 4 * _TRIES], len(glyphs))
        costs = np.where(taken[rows], np.inf, 3 * (spots.areas[rows] != district) + busy[rows])
        if costs[best := costs.sum(axis=1).argmin()].sum() < np.inf:
            placed[district] = Lettering(first := int(rows[best, 0]), glyphs)
            taken[max(first - 1, 0) : first + len(glyphs) + 1] = True
    return placed


def _shortened(glyphs: Glyphs) -> Glyphs:
    if len(glyphs) <= _LONGEST_LABEL:
        return glyphs
    end = _LONGEST_LABEL - 1
    return (*glyphs[: end if glyphs[end] else end - 1], "…")
