"""Matching the ids in a file to units, after a spreadsheet has treated them as numbers."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Self

from mcpen.formats.diagnostics import Diagnostics, FileError
from mcpen.formats.tabular.table import MISSING, Column
from mcpen.model.instance import Instance
from mcpen.support.text import fold, listed

_NUMBER = re.compile(r"([0-9]+)(?:[.,]0{1,2})?")
_POWER = re.compile(r"([1-9])(?:\.([0-9]+))?([eE])\+([0-9]{2})")
_CENSUS_PREFIX = re.compile(r"^[0-9A-Z]{7}US(?=[0-9])")  # data.census.gov: 0500000US19127


def _id_key(unit_id: str) -> str:
    """Normalise an id, so that `01101`, `1101` and `1101.0` match, as do `a1` and `A1`."""
    if unit_id.isascii() and unit_id.isdigit():
        return unit_id.lstrip("0") or "0"
    unit_id = _CENSUS_PREFIX.sub("", unit_id)
    if power := _POWER.fullmatch(unit_id):
        digits, length = power[1] + (power[2] or ""), int(power[4]) + 1
        # R's 1e+05 is exact, but a spreadsheet's 1.90E+10 has lost digits.
        if len(digits) == length or (power[3] == "e" and len(digits) < length):
            return digits.ljust(length, "0")
    number = _NUMBER.fullmatch(unit_id)
    return (number[1].lstrip("0") or "0") if number else unit_id.casefold()


class UnitIds:
    """The ids of an instance's units, for matching other files' spellings of them.

    With `names`, which gives each id's name, a unit may also be called by its name.
    """

    def __init__(self, ids: Iterable[str], names: Mapping[str, str] | None = None) -> None:
        self.known = set(ids) - {""}
        self.names = names or {}

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        by_name: dict[str, list[str]] = {}
        for unit_id, name in self.names.items():
            by_name.setdefault(fold(name), []).append(unit_id)
        return by_name

    @cached_property
    def _by_key(self) -> dict[str, list[str]]:
        by_key: dict[str, list[str]] = {}
        for unit_id in sorted(self.known):
            by_key.setdefault(_id_key(unit_id), []).append(unit_id)
        return by_key

    @classmethod
    def of(cls, instance: Instance) -> Self:
        """Match an instance's units by id or by name."""
        return cls(instance.by_id, {unit.id: unit.name for unit in instance.units if unit.name})

    def candidates(self, spelling: str) -> list[str]:
        """List the ids that a spelling may mean. An exact match wins, and a name comes last."""
        if spelling in self.known:
            return [spelling]
        found = self._by_key.get(_id_key(spelling), [])
        return found or (self._by_name.get(fold(spelling), []) if self._by_name else [])

    def is_named_in(self, column: Column) -> bool:
        """Say whether a column gives units mostly by name."""
        cells = [cell for cell in column.cells[:50] if _id_key(cell) not in self._by_key]
        return 2 * sum(fold(cell) in self._by_name for cell in cells) > len(column.cells[:50])

    def match(self, column: Column, diagnostics: Diagnostics) -> list[str | None]:
        """Resolve each cell to an id, or record a fault and give None."""
        found = {
            cell: self.candidates(cell) if cell else [] for cell in dict.fromkeys(column.cells)
        }
        sure = {cell: ids[0] for cell, ids in found.items() if len(ids) == 1}
        if len(sure) < len(found):
            diagnostics.add(
                self._fault(column, index, found[cell])
                for index, cell in enumerate(column.cells)
                if cell not in sure
            )
        return list(map(sure.get, column.cells))

    def count_in(self, column: Column) -> int:
        """Count the different units that a column names."""
        return len({ids[0] for cell in set(column.cells) if (ids := self.candidates(cell))})

    @cached_property
    def examples(self) -> str:
        return listed(sorted(self.known), most=3)

    def _fault(self, column: Column, index: int, found: list[str]) -> FileError:
        if not column.cells[index]:
            return column.error(index, *MISSING)
        if found:
            units = [f"{self.names[u]} ({u})" if u in self.names else u for u in found]
            return column.error(index, f"could be {listed(units)}", "Give the unit's id, in full.")
        advice = f"Correct it, or delete the {column.noun}. The units' ids are {self.examples}."
        return column.error(index, "is unknown: no unit has that id", advice)


def restore_zeros(ids: list[str], spellings: Iterable[str]) -> list[str]:
    """Give ids back the leading zeros that they still have in other files."""
    units = UnitIds(ids)
    restored: dict[str, str] = {}
    for spelling in {spelling for spelling in spellings if spelling.startswith("0")}:
        found = units.candidates(spelling)
        if len(found) == 1 and spelling.isdigit() and spelling.lstrip("0") == found[0].lstrip("0"):
            restored[found[0]] = max(restored.get(found[0], found[0]), spelling, key=len)
    return [restored.get(unit_id, unit_id) for unit_id in ids]
