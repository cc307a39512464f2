"""Reading units.csv."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.ids import restore_zeros
from mcpen.formats.numbers import read_counts, read_reals
from mcpen.formats.table import Column, Table, quoted, read_table
from mcpen.model.instance import ONLY_REGION, Unit
from mcpen.text import fold

MOST_UNITS = 100_000

_DEGREE_HEADINGS = {"lon", "lng", "long", "longitude", "longitud", "lat", "latitude", "latitud"}


@dataclass(frozen=True)
class Columns:
    """Which columns of units.csv to read. None means the column of the field's own name."""

    id: str | None = None
    population: str | None = None
    x: str | None = None
    y: str | None = None
    region: str | None = None
    no_regions: bool = False


@dataclass(frozen=True)
class UnitTable:
    """The columns of units.csv that mcpen uses, still as text."""

    id: Column
    name: Column | None
    region: Column | None
    population: Column
    x: Column
    y: Column

    @property
    def columns(self) -> Columns:
        region = self.region.name if self.region else None
        return Columns(
            self.id.name, self.population.name, self.x.name, self.y.name, region, region is None
        )

    def units(self, id_spellings: Iterable[str]) -> list[Unit]:
        """The units, given how the instance's other files spell their ids."""
        ids = restore_zeros(self.id.cells, id_spellings)
        names = self.name.cells if self.name else ids
        names = [name or unit_id for name, unit_id in zip(names, ids, strict=True)]
        regions = _regions(self.region) if self.region else [ONLY_REGION] * len(ids)
        fields = zip(ids, names, regions, self._populations(), *self._coordinates(), strict=True)
        return [Unit(*unit) for unit in fields]

    def _populations(self) -> list[int]:
        populations = read_counts(self.population, least=0, beside=[self.x, self.y])
        if not any(populations):
            raise InputError(
                f"{self.id.path}: {quoted(self.population.name)} is 0 in every row.",
                "Choose the column that counts people with --population.",
            )
        return populations

    def _coordinates(self) -> tuple[list[float], list[float]]:
        xs = read_reals(self.x, beside=[self.y, self.population])
        ys = read_reals(self.y, beside=[self.x, self.population])
        if _are_degrees(xs, ys, headings={fold(self.x.name), fold(self.y.name)}):
            raise self.x.error(
                0,
                f"and {self.y.name} {quoted(self.y.cells[0])} look like degrees, not metres",
                "Project the centroids, to UTM for instance, or choose columns in metres "
                "with --x and --y.",
            )
        return xs, ys


def read_unit_table(path: Path, columns: Columns) -> UnitTable:
    names = [columns.id or "id", columns.population or "population"]
    names += [columns.x or "x", columns.y or "y"]
    table = read_table(path, names, MOST_UNITS)
    flags = ["--id-column", "--population", "--x", "--y"]
    ids, population, x, y = map(table.column, names, flags)
    if not table.rows:
        raise InputError(f"{path} has no units.", "Add a row for each unit under the header.")
    table.check_no_totals(ids)
    ids.check_filled()
    ids.check_unique(ids.cells)
    name = table.column("name") if table.has("name") else None
    return UnitTable(ids, name, _region_column(table, columns), population, x, y)


def _region_column(table: Table, columns: Columns) -> Column | None:
    if columns.no_regions or not (columns.region or table.has("region")):
        return None
    return table.column(columns.region or "region", "--region-column")


def _regions(column: Column) -> list[str]:
    """Each unit's region, in the commonest of the spellings that differ by case or accents."""
    column.check_filled()
    counts = Counter(column.cells)
    commonest: dict[str, str] = {}
    spelling = {name: commonest.setdefault(fold(name), name) for name, _ in counts.most_common()}
    return [spelling[cell] for cell in column.cells]


def _are_degrees(xs: list[float], ys: list[float], headings: set[str]) -> bool:
    """Tell degrees from a made-up map, which has round coordinates or starts near the origin."""
    narrow, wide = sorted(max(map(abs, axis)) for axis in (xs, ys))
    if narrow > 90 or wide > 360:
        return False
    if headings <= _DEGREE_HEADINGS:
        return True
    are_round = all((4 * value).is_integer() for value in xs + ys)
    extent = max(max(axis) - min(axis) for axis in (xs, ys))
    from_origin = math.hypot(*(max(min(axis), -max(axis), 0) for axis in (xs, ys)))
    return not are_round and from_origin > max(4, extent / 4)
