"""Large made-up maps: jittered grids, with one diagonal across each cell."""

import csv
import math
import random
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

SPACING, _JITTER = 1_000, 400
"""In metres."""


def write_grid(folder: Path, units: int, seed: int = 1) -> Path:
    """Write a roughly square map of one region, as units.csv and adjacency.csv."""
    return write_regions(folder, [units], seed)


def write_regions(folder: Path, sizes: Sequence[int], seed: int = 1) -> Path:
    """Write a map whose regions are separate grids of so many units each."""
    rng, units, borders = random.Random(seed), [], []
    pitch, across = math.isqrt(max(sizes)) + 2, math.isqrt(len(sizes) - 1) + 1
    for region, size in enumerate(sizes):
        columns, first = math.isqrt(size - 1) + 1, len(units) + 1
        top, left = (pitch * place for place in divmod(region, across))
        for row, column in (divmod(unit, columns) for unit in range(size)):
            x, y = (
                SPACING * place + rng.randint(0, _JITTER) for place in (left + column, top + row)
            )
            units.append((len(units) + 1, f"R{region + 1}", rng.randint(100, 5_000), x, y))
        borders += [(first + a, first + b) for a, b in _borders(size, columns, rng)]
    folder.mkdir(parents=True, exist_ok=True)
    _write(folder / "units.csv", ("id", "region", "population", "x", "y"), units)
    _write(folder / "adjacency.csv", ("a", "b"), borders)
    return folder


def _borders(units: int, columns: int, rng: random.Random) -> Iterator[tuple[int, int]]:
    """Yield the borders of units that are numbered row by row. The last row may be short."""
    for unit in range(units):
        right, below = unit + 1, unit + columns
        has_right = right % columns > 0 and right < units
        if has_right:
            yield unit, right
        if below < units:
            yield unit, below
        if has_right and below + 1 < units:
            yield (unit, below + 1) if rng.random() < 0.5 else (right, below)


def _write(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header, *rows])
