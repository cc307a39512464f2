"""Choosing the column that identifies the units, by its values as well as its heading."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace

from mcpen.formats.diagnostics import Diagnostics, FileError
from mcpen.formats.sources.columns import Columns
from mcpen.formats.sources.total_rows import without_total_rows
from mcpen.formats.tabular.guessing import find_column, guess_column
from mcpen.formats.tabular.headings import CODE, FEATURE_NUMBER, ID, heading_key
from mcpen.formats.tabular.identifiers import (
    could_identify,
    counts_rows,
    has_code_heading,
    is_code,
    is_key,
    is_measure,
    is_row_number,
)
from mcpen.formats.tabular.ids import UnitIds
from mcpen.formats.tabular.rows import Row
from mcpen.formats.tabular.table import Column, Table

References = Callable[[], Collection[str]]
"""Gives the values by which a folder's borders refer to its units."""


def identify_units(
    table: Table,
    columns: Columns,
    diagnostics: Diagnostics,
    references: References | None,
    for_join: bool,
) -> tuple[Table, Column]:
    """Find the id column, and drop totals rows. A map with no such column has its rows numbered."""
    if references:
        ids = _folder_ids(table, columns, references)
        table = without_total_rows(table, ids, columns, references(), diagnostics)
        return table, table.column(ids.name)
    if found := _map_ids(table, columns, for_join):
        return table, found
    diagnostics.note(
        f"{table.path} has no column of codes or names that differ for each {table.noun}, so the "
        f"{table.noun}s were numbered from 1. To use a column, give --id-column."
    )
    header = [ID.name, *("" if heading_key(name) == ID.name else name for name in table.header)]
    rows = [Row(row.line, [str(row.line), *row.cells]) for row in table.rows]
    table = replace(table, header=header, rows=rows)
    return table, table.at(0)


def _map_ids(table: Table, columns: Columns, for_join: bool) -> Column | None:
    """Choose the ids of a graph or layer, where row numbers yield to a real code."""
    if columns.id:
        return table.column(columns.id, ID.flag)
    named = table.column(ID.name) if table.has(ID.name) else None
    if named and not set(named.cells) <= {"", *map(str, range(len(table.rows) + 1))}:
        numbers = (column for column in table.columns if is_row_number(column))
        if all(column.cells != named.cells for column in numbers):
            return named
    guessed = guess_column(table, CODE)
    # A few repeats are faults to report, but many mark the code of some larger area.
    if guessed and 2 * len(set(guessed.cells)) > len(table.rows):
        return guessed
    keys = [column for column in table.columns if _may_be_id(column, columns) and is_key(column)]
    codes = sorted(filter(is_code, keys), key=lambda column: not has_code_heading(column))
    numbered = [column for column in keys if re.fullmatch(FEATURE_NUMBER, heading_key(column.name))]
    if named and any(named.cells) and not numbered:
        # Plans and other programs refer to units by `id`, but a joined table may number its own.
        is_plain = for_join and codes and has_code_heading(codes[0]) and table.noun != "node"
        return codes[0] if is_plain else named
    # A unit may be in several features.
    repeated = [
        c for c in table.columns if has_code_heading(c) and is_code(c) and could_identify(c)
    ]
    return next(iter([*codes, *numbered, *filter(could_identify, keys), *repeated]), None)


def _folder_ids(table: Table, columns: Columns, references: References) -> Column:
    """Choose the ids of a folder's units: the column that its borders refer to."""
    named = find_column(table, ID.choosing(columns.id))
    if named and (columns.id or not (is_row_number(named) or counts_rows(named))):
        return named
    known = UnitIds(references())
    keys = [
        c for c in table.columns if _may_be_id(c, columns) and 2 * len(set(c.cells)) > len(c.cells)
    ]
    referred = [column for column in keys if 2 * known.count_in(column) > len(table.rows)]
    if named and not is_row_number(named) and (named in referred or not referred):
        return named
    if found := max(
        referred, key=lambda c: (not is_row_number(c), known.count_in(c)), default=named
    ):
        return found
    offered = [column.name for column in keys if is_key(column) and could_identify(column)]
    if offered:
        raise table.missing_column_error(ID.name, ID.flag, offered)
    raise FileError(
        f"{table.path} has no column 'id', nor another of codes or names that differ for each row.",
        "Add one, with the ids that the borders use.",
        table.path,
    )


def _may_be_id(column: Column, columns: Columns) -> bool:
    chosen = (columns.population, columns.x, columns.y, columns.current)
    is_taken = heading_key(column.name) in {heading_key(name) for name in chosen if name}
    return not (is_taken or is_measure(column))
