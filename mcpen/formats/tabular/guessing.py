"""Finding the column for a field. A column is guessed only where there is no doubt."""

import re
from collections.abc import Callable, Collection, Sequence

from mcpen.formats.diagnostics import Diagnostics, FileError, quoted
from mcpen.formats.tabular.agreement import check_agreement
from mcpen.formats.tabular.headings import ID, Field, heading_key
from mcpen.formats.tabular.identifiers import counts_rows, is_code, is_row_number
from mcpen.formats.tabular.ids import UnitIds
from mcpen.formats.tabular.table import Column, Table
from mcpen.support.text import listed


def find_column(table: Table, field: Field) -> Column | None:
    """Find the chosen column, else the one with the field's name, else one with an alias."""
    if field.chosen or table.has(field.name):
        return table.column(field.chosen or field.name, field.flag)
    return guess_column(table, field)


def require_column(
    table: Table, field: Field, is_candidate: Callable[[Column], bool] = lambda _: False
) -> Column:
    """Find a column as `find_column` does, or raise an error that lists the candidates."""
    if column := find_column(table, field):
        return column
    raise table.missing_column_error(
        field.name, field.flag, [c.name for c in table.columns if is_candidate(c)]
    )


def guess_column(table: Table, field: Field) -> Column | None:
    """Find a column that is not blank by the field's aliases, the surest first."""
    for alias in field.aliases:
        named = [name for name in table.headings if re.fullmatch(alias, heading_key(name))]
        if filled := [column for column in map(table.column, named) if any(column.cells)]:
            return _only(filled, field)
    return None


def find_id_column(table: Table, units: UnitIds, field: Field, besides: Collection[str]) -> Column:
    """Find the column that refers to the units, by how many of them its values name.

    One that is headed like the field needs only half as many. Row numbers yield to any column
    that names as many, and so do numbers up to that of the rows where the units' names belie them.
    """
    columns = [column for column in table.columns if column.name not in besides]
    counts = {column.name: units.count_in(column) for column in columns}
    most = max(counts.values(), default=0)
    if not most:
        if (column := find_column(table, ID)) and not is_row_number(column):
            return column
        raise FileError(
            f"{table.path} has no column of the units' ids, which are {units.examples}.",
            "Add one, and name it 'id'.",
            table.path,
        )
    likely = [column for column in columns if 2 * counts[column.name] > most]
    best = [column for column in likely if counts[column.name] == most]
    by_name = [c for c in best if units.is_named_in(c) and counts[c.name] == len(set(c.cells))]
    likely = [column for column in likely if not units.is_named_in(column)] or likely
    real = [
        c
        for c in likely
        if not is_row_number(c) and (c in best or not any(map(is_row_number, best)) or is_code(c))
    ]
    likely = real or likely
    headed = [c for c in likely if heading_key(c.name) == heading_key(field.chosen or field.name)]
    most = max(counts[column.name] for column in likely)
    likely = [column for column in likely if counts[column.name] == most]
    aliased = [column for column in likely if field.pattern.fullmatch(heading_key(column.name))]
    chosen = _only(headed or aliased or likely, Field(ID.name))
    if by_name and (is_row_number(chosen) or counts_rows(chosen)):
        named = zip(chosen.cells, by_name[0].cells, strict=True)
        if any(units.candidates(number) != units.candidates(name) for number, name in named):
            chosen = by_name[0]
    return table.column(chosen.name)


def check_names(
    table: Table,
    ids: Column,
    matched: Sequence[str | None],
    units: UnitIds,
    diagnostics: Diagnostics,
) -> None:
    """Check the units that a table's `ids` were `matched` to against any column of their names."""
    if units.is_named_in(ids):
        diagnostics.note(f"{table.path}: matched the units by their names, in {quoted(ids.name)}.")
    else:
        names = [units.names.get(unit or "", "") for unit in matched]
        is_numbered = is_row_number(ids) or counts_rows(ids)
        for column in table.columns:
            # A district or a county may be called after one of its units.
            if units.is_named_in(column) and 10 * units.count_in(column) >= 8 * len(set(matched)):
                check_agreement(names, column, ids, diagnostics, strict=is_numbered)


def _only(columns: list[Column], field: Field) -> Column:
    """Return the one candidate, and refuse several unless they hold the same values."""
    first = columns[0]
    if any(column.cells != first.cells for column in columns):
        step = f"Choose one with {field.flag}" if field.flag else "Delete the others"
        names = listed([quoted(column.name) for column in columns])
        cause = f"{first.path} has several columns that could be the {field.name}: {names}."
        raise FileError(cause, f"{step}.", first.path)
    return first
