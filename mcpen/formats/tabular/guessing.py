"""Finding the column for a field. Only what is plain is guessed."""

import re
from collections.abc import Callable, Collection

from mcpen.formats.diagnostics import FileError, quoted
from mcpen.formats.tabular.headings import ID, Field, heading_key
from mcpen.formats.tabular.ids import UnitIds
from mcpen.formats.tabular.table import Column, Table
from mcpen.support.text import listed


def find(table: Table, field: Field) -> Column | None:
    """The chosen column, else the one with the field's name, else one that plainly means it."""
    if field.chosen or table.has(field.name):
        return table.column(field.chosen or field.name, field.flag)
    return guess(table, field)


def require(
    table: Table, field: Field, suits: Callable[[Column], bool] = lambda _: False
) -> Column:
    """As `find`. If nothing is plain, the error lists the columns whose values suit."""
    if column := find(table, field):
        return column
    raise table.lacks(field.name, field.flag, [c.name for c in table.columns if suits(c)])


def guess(table: Table, field: Field) -> Column | None:
    for alias in field.aliases:
        named = [name for name in table.headings if re.fullmatch(alias, heading_key(name))]
        if filled := [column for column in map(table.column, named) if any(column.cells)]:
            return _only(filled, field)
    return None


def id_column_in(table: Table, units: UnitIds, field: Field, besides: Collection[str]) -> Column:
    """The column that refers to the units: the one that names most of them, if that is plain."""
    columns = [column for column in table.columns if column.name not in besides]
    counts = [units.count_in(column) for column in columns]
    best = [c for c, count in zip(columns, counts, strict=True) if count == max(counts) > 0]
    headed = [column for column in best if field.pattern.fullmatch(heading_key(column.name))]
    if best:
        chosen = _only(headed or best, Field(ID.name))
        return table.column(chosen.name)
    if column := find(table, ID):
        return column
    raise FileError(
        f"{table.path} has no column of the units' ids, which are {units.examples}.",
        "Add one, and name it 'id'.",
        table.path,
    )


def _only(columns: list[Column], field: Field) -> Column:
    """Several candidates leave no doubt if they hold the same values."""
    first = columns[0]
    if any(column.cells != first.cells for column in columns):
        step = f"Choose one with {field.flag}" if field.flag else "Delete the others"
        names = listed([quoted(column.name) for column in columns])
        cause = f"{first.path} has several columns that could be the {field.name}: {names}."
        raise FileError(cause, f"{step}.", first.path)
    return first
