"""Joining a table, such as a census's populations, to the units by id."""

from dataclasses import replace
from pathlib import Path

from mcpen.formats.diagnostics import Diagnostics, quoted
from mcpen.formats.tabular.guessing import find_id_column
from mcpen.formats.tabular.headings import ID, NAME, POPULATION
from mcpen.formats.tabular.ids import UnitIds, restore_zeros
from mcpen.formats.tabular.read_table import read_table
from mcpen.formats.tabular.table import Column, Table


def join(units: Table, ids: Column, path: Path, population: str | None) -> tuple[Table, Column]:
    """Add the file's columns to the units, and restore any leading zeros that its ids have."""
    key_field, known = ID.choosing(ids.name), UnitIds(ids.cells)
    with Diagnostics() as diagnostics:
        table = read_table(path, [key_field, POPULATION.choosing(population), NAME], diagnostics)
        key = find_id_column(table, known, key_field, besides=[population or POPULATION.name])
        table = table.without_totals(key, diagnostics, known.known)
        key = table.column(key.name)
        matched = known.match(key, diagnostics)
        diagnostics.add(key.duplicates(matched))
        row_of = dict(zip(matched, table.rows, strict=True))
        advice = f"Add its row, under {quoted(key.name)}. A unit may have 0 people."
        diagnostics.add(
            ids.error(index, f"has no row in {path}", advice)
            for index, unit_id in enumerate(ids.cells)
            if unit_id not in row_of
        )
    header = ["" if heading == key.name else heading for heading in table.header]
    joined = Table(path, header, [row_of[unit_id] for unit_id in ids.cells])
    return replace(units, joined=joined), replace(ids, cells=restore_zeros(ids.cells, key.cells))
