"""Matching files to a map that numbers its units twice, as by OBJECTID and by WARD.

Both columns hold the same numbers, so only a heading can say which of them another file means.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields

from mcpen.formats.diagnostics import Diagnostics, quoted
from mcpen.formats.tabular.headings import ID, heading_key
from mcpen.formats.tabular.identifiers import counts_rows, is_key, is_measure, is_row_number
from mcpen.formats.tabular.ids import UnitIds
from mcpen.formats.tabular.table import Column, Table
from mcpen.model.instance import Instance
from mcpen.support.text import listed

_NUMBER_WORD = re.compile(r"(?<=\w{3})(number|num|no|nr|id|code)$")


@dataclass(frozen=True)
class TwiceNumberedInstance(Instance):
    """An instance whose ids are row numbers, from a map that has other numbers for its units."""

    numberings: Mapping[str, Mapping[str, str]] = field(default_factory=dict, compare=False)
    """For each such column's heading, the id of the unit that has each number."""


class _NumberedIds(UnitIds):
    """Matches units by another of the map's columns than their ids."""

    def __init__(self, units: UnitIds, unit_of: Mapping[str, str]) -> None:
        super().__init__(units.known, units.names)
        self._numbers, self._unit_of = UnitIds(unit_of), unit_of

    def candidates(self, spelling: str) -> list[str]:
        if spelling.isdecimal() or self._numbers.candidates(spelling):
            return [self._unit_of[number] for number in self._numbers.candidates(spelling)]
        return super().candidates(spelling)


def other_numberings(table: Table, ids: Column) -> list[Column]:
    """List the columns that give the units much the same numbers as row-number ids, reordered."""
    if not (is_row_number(ids) or (heading_key(ids.name) == ID.name and counts_rows(ids))):
        return []
    known = UnitIds(ids.cells)
    return [
        column
        for column in table.columns
        if all(map(str.isdecimal, column.cells))
        and column.cells != ids.cells
        and is_key(column)
        and not (is_row_number(column) or is_measure(column))
        and 2 * known.count_in(column) > len(ids.cells)
    ]


def with_numberings(
    instance: Instance, table: Table, ids: Column, unit_ids: list[str], diagnostics: Diagnostics
) -> Instance:
    """Add the map's other numberings to an instance, if it has any. `unit_ids` follows the rows."""
    columns = other_numberings(table, ids)
    if not columns or len(unit_ids) != len(table.rows):
        return instance
    diagnostics.note(
        f"{table.path}: the ids are those of {quoted(ids.name)}, but {quoted(columns[0].name)} "
        "numbers the units in another order. If your other files go by it, give it as --id-column."
    )
    numberings = {c.name: dict(zip(c.cells, unit_ids, strict=True)) for c in columns}
    parts = {part.name: getattr(instance, part.name) for part in fields(instance) if part.init}
    return TwiceNumberedInstance(**parts, numberings=numberings)


def find_namesake(table: Table, heading: str, numbers: Collection[str]) -> Column | None:
    """Find a column of these numbers that is headed alike, as `Ward` is to `WARD_NO`."""
    known, stem = UnitIds(numbers), _NUMBER_WORD.sub("", heading_key(heading))
    alike = [c for c in table.columns if _NUMBER_WORD.sub("", heading_key(c.name)) == stem]
    alike.sort(key=lambda column: heading_key(column.name) != heading_key(heading))
    return next((c for c in alike if 2 * known.count_in(c) > len(known.known)), None)


def shared_numbering(
    table: Table, instance: Instance, diagnostics: Diagnostics
) -> tuple[Column, UnitIds] | None:
    """Find a table's column that is another numbering of the map, and the ids to match it by."""
    numberings = instance.numberings if isinstance(instance, TwiceNumberedInstance) else {}
    for heading, unit_of in numberings.items():
        if column := find_namesake(table, heading, unit_of):
            diagnostics.note(
                f"{table.path}: matched its {quoted(column.name)} to the map's {quoted(heading)}."
            )
            return column, _NumberedIds(UnitIds.of(instance), unit_of)
    return None


def doubt_numbers(table: Table, ids: Column, known: UnitIds, diagnostics: Diagnostics) -> None:
    """Warn where a column such as WARD was matched to ids that may only number the map's rows."""
    is_plain = is_row_number(ids) or ID.pattern.fullmatch(heading_key(ids.name))
    if is_plain or isinstance(known, _NumberedIds):
        return
    units = Column(table.path, ID.name, sorted(known.known), [])
    if counts_rows(units) and not any(map(known.is_named_in, table.columns)):
        examples = listed(sorted(known.known, key=int), most=3)
        diagnostics.note(
            f"{table.path}: matched {quoted(ids.name)} to the units' ids, which are {examples}. "
            "If those only number the map's rows, as OBJECTID does, the units are mismatched: "
            "read the map again with the right --id-column."
        )
