"""Label placement on a grid of character cells, for district labels and unit names."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len

from mcpen.render.maps.geometry import Ints, Mask
from mcpen.support.text import printable

_MAX_DEPTH = 6
_MAX_LABEL_CELLS = 12
_MAX_CANDIDATES = 60
_CELLS_PER_LETTER, _SHORT_LABEL = 5, 3
_JOINERS = dict.fromkeys([0x200D, 0xFE0F])
"""Terminals disagree on the width of what these join."""

Glyphs = tuple[str, ...]
"""Text, one entry a cell. The second cell of a wide character is empty."""


class PlacedText(NamedTuple):
    """One line of text, and the cell where it starts."""

    cell: int
    glyphs: Glyphs

    @property
    def cells(self) -> slice:
        return slice(self.cell, self.cell + len(self.glyphs))


class Anchors:
    """The candidate label cells of each area in a grid, deepest inside first.

    Cells are numbered row after row. Those whose area is negative are left out.
    """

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
        rank = (
            area * 4.0 * _MAX_DEPTH - _depth(grid).ravel()[cells] + off_centre / (off_centre + 99)
        )
        self._cells = cells[rank.argsort()]
        self._starts = self.sizes.cumsum() - self.sizes

    def of(self, area: int) -> Ints:
        """List the area's cells, best first."""
        return self._cells[self._starts[area] : self._starts[area] + self.sizes[area]]

    def best_cells(self, areas: Ints) -> Ints:
        """Give the best cell of each of these areas that has any."""
        return np.asarray(self._cells[self._starts[areas[self.sizes[areas] > 0]]])

    def around(self, cells: Ints, width: int) -> Ints:
        """Centre a run of `width` cells on each cell, shifted to stay inside the grid."""
        column = cells % self.columns
        first = cells - column + (column - width // 2).clip(0, self.columns - width)
        return np.asarray(first[:, None] + np.arange(width))


def _depth(grid: Ints) -> Ints:
    """Measure each cell's distance from another area. A row counts as two columns."""
    padded = np.full((grid.shape[0] + 2, grid.shape[1] + 2), -1)
    padded[1:-1, 1:-1] = grid
    same_across = (grid == padded[1:-1, :-2]) & (grid == padded[1:-1, 2:])
    same_down = (grid == padded[:-2, 1:-1]) & (grid == padded[2:, 1:-1])
    depth, inside = same_across.astype(np.intp), same_across & same_down
    for step in range(2 * _MAX_DEPTH):
        depth += inside
        inside[:, 1:-1] &= inside[:, :-2] & inside[:, 2:]
        if step % 2:
            inside[1:-1] &= inside[:-2] & inside[2:]
    return np.asarray(depth)


@lru_cache(maxsize=4096)
def glyphs_of(text: str) -> Glyphs:
    """Split text into terminal cells, with control characters spelled out."""
    glyphs: list[str] = []
    for character in unicodedata.normalize("NFC", printable(text)).translate(_JOINERS):
        if width := cell_len(character):
            glyphs += [character, ""][:width]
        elif glyphs and unicodedata.category(character).startswith("M"):
            glyphs[-1 if glyphs[-1] else -2] += character
    return tuple(glyphs)


def place_name(name: str, unit: int, anchors: Anchors) -> list[PlacedText]:
    """Place a name wholly inside its unit, on one line or two; nothing if it does not fit."""
    for lines in _wrappings(name):
        if max(map(len, lines)) + 2 > anchors.columns or sum(map(len, lines)) > anchors.sizes[unit]:
            continue
        cells = anchors.of(unit)[:_MAX_CANDIDATES]
        cells = cells[cells + (len(lines) - 1) * anchors.columns < len(anchors.areas)]
        # The spare cell keeps the name apart from its neighbour's.
        rows = [
            anchors.around(cells + n * anchors.columns, len(line) + 1)
            for n, line in enumerate(lines)
        ]
        fits = (anchors.areas[np.hstack(rows)] == unit).all(axis=1)
        if fits.any():
            best = fits.argmax()
            return [PlacedText(int(r[best, 1]), line) for r, line in zip(rows, lines, strict=True)]
    return []


def _wrappings(name: str) -> Iterator[list[Glyphs]]:
    """Yield the name on one line, and then in its most even split over two."""
    words = name.split()
    if glyphs_of(name):
        yield [glyphs_of(name)]
    splits = [(" ".join(words[:at]), " ".join(words[at:])) for at in range(1, len(words))]
    if splits:
        yield [glyphs_of(line) for line in min(splits, key=lambda pair: max(map(len, pair)))]


def place_labels(
    labels: Sequence[str],
    anchors: Anchors,
    busy: Mask,
    brackets: tuple[str, str],
    hidden: Mask | None = None,
) -> dict[int, PlacedText]:
    """Place a label on each district that has room, the smallest district first.

    A label never covers another or a `hidden` cell, and avoids the `busy` cells if it can. In a
    large district it stands between `brackets`. A name that would hide it is abbreviated.
    """
    taken = np.append(np.zeros_like(busy) if hidden is None else hidden, False)
    placed, abbreviations = {}, _abbreviations(tuple(labels))
    cut = Counter(shortened(glyphs_of(x)) for x in labels if len(x) > _MAX_LABEL_CELLS // 2)
    for district in np.argsort(anchors.sizes, kind="stable")[(anchors.sizes == 0).sum() :].tolist():
        glyphs = shortened(glyphs_of(labels[district]))
        # Cut short, Dublin South-West and Dublin South-Central would read the same.
        if anchors.sizes[district] < _CELLS_PER_LETTER * len(glyphs) or cut[glyphs] > 1:
            glyphs = shortened(glyphs_of(abbreviations[labels[district]]))
        if anchors.sizes[district] >= 8 * (len(glyphs) + 2):
            glyphs = (brackets[0], *glyphs, brackets[1])
        if not 0 < len(glyphs) <= min(anchors.columns, 4 * anchors.sizes[district]):
            continue
        if (first := _best_start(anchors, district, len(glyphs), busy, taken)) is not None:
            placed[district] = PlacedText(first, glyphs)
            taken[max(first - 1, 0) : first + len(glyphs) + 1] = True
    return placed


def _best_start(anchors: Anchors, district: int, width: int, busy: Mask, taken: Mask) -> int | None:
    """Find the cell from which a label covers least of other districts and of `busy` cells."""
    cells = anchors.of(district)[: 4 * _MAX_CANDIDATES]
    row, column = divmod(int(cells[0]), anchors.columns)
    first = row * anchors.columns + min(max(column - width // 2, 0), anchors.columns - width)
    run = slice(first, first + width)
    # The deepest cell will mostly do, and trying it alone is several times quicker.
    if set(anchors.areas[run].tolist()) == {district} and not any(busy[run] | taken[run]):
        return int(first)
    rows = anchors.around(cells, width)
    costs = np.where(taken[rows], np.inf, 3 * (anchors.areas[rows] != district) + busy[rows]).sum(1)
    return int(rows[costs.argmin(), 0]) if costs.min() < np.inf else None


@lru_cache(maxsize=16)
def _abbreviations(labels: tuple[str, ...]) -> dict[str, str]:
    """Give each label the shortest abbreviation that no other has: `DBN` for Dublin Bay North."""
    found, left = dict[str, str](), set(labels)
    for letters in range(1, _MAX_LABEL_CELLS):
        short = {label: _abbreviated(label, letters) for label in left}
        uses = Counter([*short.values(), *found.values()])
        found |= {label: text for label, text in short.items() if uses[text] == 1}
        left -= found.keys()
    return found | {label: label for label in left}


def _abbreviated(label: str, letters: int) -> str:
    """Keep the first letters of each word, or a few more of a single one. Numbers stay whole."""
    words = re.findall(r"\d+|[^\W\d_]+", label)
    if len(label) <= _SHORT_LABEL + 1 or not any(map(str.isalpha, words)):
        return label
    letters += _SHORT_LABEL - 1 if len(words) == 1 else 0
    return "".join(word if word.isdecimal() else word[:letters] for word in words)


def shortened(glyphs: Glyphs, cells: int = _MAX_LABEL_CELLS) -> Glyphs:
    """Cut text to so many cells, with an ellipsis."""
    if len(glyphs) <= cells:
        return glyphs
    end = cells - 1
    return (*glyphs[: end if glyphs[end] else end - 1], "…")
