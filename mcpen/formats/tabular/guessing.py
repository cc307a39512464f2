"""Finding the column for a field. A column is guessed only where there is no doubt."""

import re
from collections.abc import Callable, Collection

from mcpen.formats.diagnostics import FileError, quoted
from mcpen.formats.tabular.headings import ID, Field, heading_key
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
    """Find the column that refers to the units: the one that holds the most of their ids."""
    columns = [column for column in table.columns if column.name not in besides]
    counts = [units.count_in(column) for column in columns]
    best = [c for c, count in zip(columns, counts, strict=True) if count == max(counts) > 0]
    headed = [column for column in best if field.pattern.fullmatch(heading_key(column.name))]
    if best:
        chosen = _only(headed or best, Field(ID.name))
        return table.column(chosen.name)
    if column := find_column(table, ID):
        return column
    raise FileError(
        f"{table.path} has no column of the units' ids, which are {units.examples}.",
        "Add one, and name it 'id'.",
        table.path,
    )


def _only(columns: list[Column], field: Field) -> Column:
    """Return the one candidate, and refuse several unless they hold the same values."""
    first = columns[0]
    if any(column.cells != first.cells for column in columns):
        step = f"Choose one with {field.flag}" if field.flag else "Delete the others"
        names = listed([quoted(column.name) for column in columns])
        cause = f"{first.path} has several columns that could be the {field.name}: {names}."
        raise FileError(cause, f"{step}.", first.path)
    return first
