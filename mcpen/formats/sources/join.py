"""Joining a table, such as a census's populations, to the units."""

from dataclasses import replace
from pathlib import Path

from mcpen.formats.diagnostics import Diagnostics, FileError, quoted
from mcpen.formats.limits import MAX_UNITS
from mcpen.formats.sources.columns import Columns
from mcpen.formats.tabular.agreement import check_agreement
from mcpen.formats.tabular.guessing import find_id_column
from mcpen.formats.tabular.headings import ID, NAME, POPULATION, heading_key
from mcpen.formats.tabular.identifiers import (
    could_identify,
    counts_rows,
    is_code,
    is_key,
    is_measure,
    is_row_number,
)
from mcpen.formats.tabular.ids import UnitIds, restore_zeros
from mcpen.formats.tabular.numberings import find_namesake, other_numberings
from mcpen.formats.tabular.read_table import read_table
from mcpen.formats.tabular.table import Column, Table
from mcpen.support.text import counted, listed

_MAX_KEYS = 12
_MAX_ROWS = 10 * MAX_UNITS
"""A table may cover a whole nation, and the map only a part."""


def join(
    units: Table, ids: Column, path: Path, columns: Columns, parent: Diagnostics
) -> tuple[Table, Column]:
    """Add the file's columns to the units. Rows for other places are left out, with a note.

    It gives the ids too. They regain any leading zeros that the file has, and row numbers that
    were guessed as ids give way to the code that was joined on.
    """
    fields = [ID.choosing(ids.name), POPULATION.choosing(columns.population), NAME]
    with parent.nested() as diagnostics:
        table = read_table(path, fields, diagnostics, _MAX_ROWS)
        ours, theirs = _keys(units, ids, table, columns)
        rows = _matching_rows(ours, theirs, diagnostics)
    header = ["" if heading == theirs.name else heading for heading in table.header]
    joined = Table(path, header, [table.rows[row] for row in rows])
    with parent.nested() as diagnostics:
        _check_shared_columns(units, ours, joined, theirs, columns, diagnostics)
    if ours != ids:
        parent.note(
            f"Joined {path} by its {quoted(theirs.name)} and the map's {quoted(ours.name)}."
        )
        if _numbers_rows(ids) and not columns.id and is_code(ours):
            ids = ours
    if ours == ids:
        ids = replace(ids, cells=restore_zeros(ids.cells, theirs.only(rows).cells))
    return replace(units, joined=joined), ids


def _numbers_rows(column: Column) -> bool:
    return is_row_number(column) or counts_rows(column)


def _keys(units: Table, ids: Column, table: Table, columns: Columns) -> tuple[Column, Column]:
    """Choose the map's column and the table's that hold the same values. Row numbers come last."""
    known = UnitIds(ids.cells)

    def holds_ids(column: Column) -> bool:  # Even under a heading such as AREA_NUM.
        is_namesake = heading_key(column.name) == heading_key(ids.name)
        return is_namesake or (is_key(column) and known.count_in(column) == len(ids.cells))

    people = [
        columns.population or POPULATION.name,
        *(c.name for c in table.columns if is_measure(c) and not holds_ids(c)),
    ]
    theirs = [column for column in table.columns if column.name not in people]
    if _numbers_rows(ids) or 2 * _most_named(theirs, known) <= len(ids.cells):
        others = [c for c in units.columns if c != ids and is_key(c) and _may_join(c, table)]
        others.sort(key=lambda column: not is_code(column))
        for ours in others[:_MAX_KEYS]:
            other = UnitIds(ours.cells)
            count = _most_named(theirs, other)
            # A few codes may be missing, which is a fault to report, but names are often respelled.
            if count == len(ids.cells) or (is_code(ours) and 2 * count > len(ids.cells)):
                return ours, find_id_column(table, other, ID.choosing(ours.name), people)
    # The features' numbers are a last resort, but any other numbering is there to be used.
    for ours in other_numberings(units, ids):
        if is_row_number(ours) and 2 * _most_named(theirs, known) > len(ids.cells):
            continue
        if namesake := find_namesake(theirs, ours.name, ours.cells):
            return ours, namesake
    return ids, find_id_column(table, known, ID.choosing(ids.name), people)


def _most_named(columns: list[Column], known: UnitIds) -> int:
    return max(map(known.count_in, columns), default=0)


def _may_join(column: Column, table: Table) -> bool:
    is_shared = table.has(column.name) and all(map(str.isdecimal, column.cells))
    return could_identify(column) or (
        is_shared and not (is_measure(column) or _numbers_rows(column))
    )


def _matching_rows(ours: Column, theirs: Column, diagnostics: Diagnostics) -> list[int]:
    """Find the index of each unit's row."""
    known, cells = UnitIds(ours.cells), theirs.cells
    exact = known.known.intersection(cells)
    # A wider table may have both 01101 and 1101, as different places.
    found = [
        [c] if c in exact else [u for u in known.candidates(c) if u not in exact] for c in cells
    ]
    inside = [row for row, candidates in enumerate(found) if candidates]
    outside = [row for row, candidates in enumerate(found) if not candidates]
    matched = known.match(theirs.only(inside), diagnostics)
    diagnostics.add(theirs.only(inside).duplicates(matched))
    row_of = dict(zip(matched, inside, strict=True))
    extra = listed([quoted(cells[row]) for row in outside], most=3)
    advice = f"Add its row, under {quoted(theirs.name)}. A unit may have 0 people."
    if outside:
        advice += f" The rows that match no unit have {extra}."
        diagnostics.note(
            f"{theirs.path}: left out {counted(len(outside), 'row')} not on the map: {extra}."
        )
    diagnostics.add(
        ours.error(index, f"has no row in {theirs.path}", advice)
        for index, cell in enumerate(ours.cells)
        if cell not in row_of
    )
    return [row_of.get(cell, 0) for cell in ours.cells]


def _check_shared_columns(
    units: Table,
    ours: Column,
    joined: Table,
    theirs: Column,
    columns: Columns,
    diagnostics: Diagnostics,
) -> None:
    """Check that the codes and names in both files agree, and doubt a join by row numbers."""
    pairs = [
        (mine, other)
        for mine in [c for c in units.columns if c != ours and could_identify(c)][:_MAX_KEYS]
        for other in [c for c in joined.columns if could_identify(c)][:_MAX_KEYS]
    ]
    by_numbers = _numbers_rows(ours) and _numbers_rows(theirs)
    confirmed = [
        check_agreement(mine.cells, other, theirs, diagnostics, strict=by_numbers)
        for mine, other in pairs
    ]
    is_doubtful = (
        is_row_number(ours) or is_row_number(theirs) or (by_numbers and ours.name == ID.name)
    )
    if any(confirmed) or columns.id or not is_doubtful:
        return
    doubt = (
        f"{joined.path} was matched to the map by {quoted(theirs.name)} and {quoted(ours.name)}, "
        "which may only number the rows of each file."
    )
    is_unclear = is_row_number(theirs) or (
        heading_key(theirs.name) != ID.name and other_numberings(units, ours)
    )
    if is_unclear and heading_key(ours.name) != heading_key(theirs.name):
        advice = (
            "Give both files a column of the same codes, or confirm the map's with --id-column."
        )
        raise FileError(doubt, advice, joined.path)
    diagnostics.note(f"{doubt} Check that each unit has its own people.")
