"""Matching the ids in a file to units, after a spreadsheet has treated them as numbers."""

import re
from collections.abc import Iterable

from mcpen.formats.table import Column
from mcpen.text import listed

_NUMBER = re.compile(r"([0-9]+)(?:[.,]0{1,2})?")


def _essence(unit_id: str) -> str:
    """What `01101`, `1101` and `1101.0` have in common, and `a1` and `A1`."""
    number = _NUMBER.fullmatch(unit_id)
    return number[1].lstrip("0") if number else unit_id.casefold()


class UnitIds:
    """The ids of an instance's units."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.known = set(ids)
        self._by_essence: dict[str, list[str]] = {}
        for unit_id in sorted(self.known):
            self._by_essence.setdefault(_essence(unit_id), []).append(unit_id)

    def candidates(self, spelling: str) -> list[str]:
        """The ids that this may mean; the very same spelling wins."""
        if spelling in self.known:
            return [spelling]
        return self._by_essence.get(_essence(spelling), [])

    def match(self, column: Column) -> list[str]:
        """The id that each cell means."""
        column.check_filled()
        return [self._match_cell(column, index) for index in range(len(column.cells))]

    def _match_cell(self, column: Column, index: int) -> str:
        found = self.candidates(column.cells[index])
        if not found:
            examples = listed(sorted(self.known), most=3)
            advice = f"Correct it, or delete the row. The units' ids are {examples}."
            raise column.error(index, "is unknown: no unit has that id", advice)
        if len(found) > 1:
            raise column.error(index, f"could be {' or '.join(found)}", "Write the id in full.")
        return found[0]


def restore_zeros(ids: list[str], spellings: Iterable[str]) -> list[str]:
    """Give ids back the leading zeros that they still have in other files."""
    units = UnitIds(ids)
    restored = {unit_id: unit_id for unit_id in ids}
    for spelling in set(spellings):
        found = units.candidates(spelling)
        if len(found) == 1 and spelling.isdigit() and spelling.lstrip("0") == found[0].lstrip("0"):
            restored[found[0]] = max(restored[found[0]], spelling, key=len)
    return [restored[unit_id] for unit_id in ids]
