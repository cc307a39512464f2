"""Matching files to a map that has other numbers for its units than their ids.

Where OBJECTID and WARD hold the same numbers, only a heading can say which another file means.
"""

import re
from collections.abc import Collection, Mapping

from mcpen.formats.diagnostics import Diagnostics, quoted
from mcpen.formats.tabular.guessing import find_id_column
from mcpen.formats.tabular.headings import FEATURE_NUMBER, ID, heading_key
from mcpen.formats.tabular.identifiers import counts_rows, is_key, is_measure, is_row_number
from mcpen.formats.tabular.ids import UnitIds
from mcpen.formats.tabular.table import Column, Table
from mcpen.model.instance import Instance, Numberings
from mcpen.support.text import listed

_NUMBER_WORD = re.compile(r"(?<=\w{3})(number|num|no|nr|id|code)$")
_MIN_ROWS = 4
"""In fewer, seats or votes may be the units' ids by chance."""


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
    """List the columns that another file may go by in place of the ids.

    Beside row numbers, those hold much the same numbers in another order. Beside real ids, they
    are the numbers that a GIS gave the features.
    """
    if is_row_number(ids) or (heading_key(ids.name) == ID.name and counts_rows(ids)):
        known = UnitIds(ids.cells)
        return [
            column
            for column in table.columns
            if _is_numbering(column, ids)
            and not (is_row_number(column) or is_measure(column))
            and 2 * known.count_in(column) > len(ids.cells)
        ]
    return [c for c in table.columns if _is_feature_number(c.name) and _is_numbering(c, ids)]


def read_numberings(
    table: Table, ids: Column, unit_ids: list[str], diagnostics: Diagnostics
) -> Numberings:
    """Read a map's other numberings, if it has any. `unit_ids` follows the rows."""
    columns = other_numberings(table, ids) if len(unit_ids) == len(table.rows) else []
    if columns and not _is_feature_number(columns[0].name):
        diagnostics.note(
            f"{table.path}: the ids are those of {quoted(ids.name)}, but "
            f"{quoted(columns[0].name)} numbers the units in another order. If your other files "
            "go by it, give it as --id-column."
        )
    return {c.name: dict(zip(c.cells, unit_ids, strict=True)) for c in columns}


def find_unit_column(
    table: Table, instance: Instance, diagnostics: Diagnostics, besides: Collection[str] = ()
) -> tuple[Column, UnitIds]:
    """Find the column by which a plan or votes refer to the units, and the ids to match it by."""
    known = UnitIds.of(instance)
    columns = [column for column in table.columns if column.name not in besides]
    for heading, unit_of in instance.numberings.items():
        column = find_namesake(columns, heading, unit_of)
        if column and not (_is_feature_number(heading) and _has_ids(columns, known)):
            diagnostics.note(
                f"{table.path}: matched its {quoted(column.name)} to the map's {quoted(heading)}."
            )
            return column, _NumberedIds(known, unit_of)
    if table.has(ID.name) and len(table.headings) == 2:
        return table.column(ID.name), known
    ids = find_id_column(table, known, ID, besides)
    _doubt_numbers(table, ids, known, diagnostics)
    _doubt_row_order(ids, columns, known, diagnostics)
    return ids, known


def find_namesake(columns: list[Column], heading: str, numbers: Collection[str]) -> Column | None:
    """Find a column of these numbers that is headed alike: `Ward` for `WARD_NO`, `id` for `FID`."""
    stems = {_stem(heading), ID.name} if _is_feature_number(heading) else {_stem(heading)}
    alike = [column for column in columns if _stem(column.name) in stems]
    alike.sort(key=lambda column: heading_key(column.name) != heading_key(heading))
    known = UnitIds(numbers)
    return next((c for c in alike if _holds(c, known)), None)


def _stem(heading: str) -> str:
    return _NUMBER_WORD.sub("", heading_key(heading))


def _is_feature_number(heading: str) -> bool:
    return bool(re.fullmatch(FEATURE_NUMBER, heading_key(heading)))


def _is_numbering(column: Column, ids: Column) -> bool:
    return all(map(str.isdecimal, column.cells)) and column.cells != ids.cells and is_key(column)


def _holds(column: Column, known: UnitIds) -> bool:
    """Say whether a column names most of the units, or another unit in most of its rows."""
    return 2 * known.count_in(column) > min(len(known.known), len(column.cells))


def _has_ids(columns: list[Column], known: UnitIds) -> bool:
    """Say whether a column has most of the ids, or nothing but names. Names are often respelled."""
    return any(
        all(map(known.candidates, column.cells)) or not known.is_named_in(column)
        for column in columns
        if not is_row_number(column) and _holds(column, known)
    )


def _doubt_numbers(table: Table, ids: Column, known: UnitIds, diagnostics: Diagnostics) -> None:
    """Warn where a column such as WARD was matched to ids that may only number the map's rows."""
    if is_row_number(ids) or ID.pattern.fullmatch(heading_key(ids.name)):
        return
    units = Column(table.path, ID.name, sorted(known.known), [])
    if counts_rows(units) and not any(map(known.is_named_in, table.columns)):
        examples = listed(sorted(known.known, key=int), most=3)
        diagnostics.note(
            f"{table.path}: matched {quoted(ids.name)} to the units' ids, which are {examples}. "
            "If those only number the map's rows, as OBJECTID does, the units are mismatched: "
            "read the map again with the right --id-column."
        )


def _doubt_row_order(
    ids: Column, columns: list[Column], known: UnitIds, diagnostics: Diagnostics
) -> None:
    """Warn where the ids just count the file's rows, and another column has them too."""
    if len(ids.cells) < _MIN_ROWS or not counts_rows(ids) or not all(ids.cells):
        return
    if list(ids.cells) != sorted(ids.cells, key=int) or any(map(known.is_named_in, columns)):
        return
    for rival in columns:
        if (
            _is_numbering(rival, ids)
            and not is_row_number(rival)
            and known.count_in(rival) == len(rival.cells)
        ):
            diagnostics.note(
                f"{ids.path}: matched the units by {quoted(ids.name)}, which may only number its "
                f"rows. {quoted(rival.name)} has their ids too, in another order. If that is the "
                f"right column, delete {quoted(ids.name)}."
            )
            return
