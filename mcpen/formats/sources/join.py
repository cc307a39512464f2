"""Joining a table, such as a census's populations, to the units by id."""

from dataclasses import replace
from pathlib import Path

from mcpen.formats.diagnostics import Diagnostics, quoted
from mcpen.formats.tabular.guessing import id_column_in
from mcpen.formats.tabular.headings import ID, NAME, POPULATION
from mcpen.formats.tabular.ids import UnitIds, restore_zeros
from mcpen.formats.tabular.read_table import read_table
from mcpen.formats.tabular.table import Column, Table


def join(units: Table, ids: Column, path: Path, population: str | None) -> tuple[Table, Column]:
    """The units with the file's columns too, and their ids with any zeros that the file has."""
    key_field, known = ID.choosing(ids.name), UnitIds(ids.cells)
    with Diagnostics() as findings:
        table = read_table(path, [key_field, POPULATION.choosing(population), NAME], findings)
        key = id_column_in(table, known, key_field, besides=[population or POPULATION.name])
        table = table.without_totals(key, findings, known.known)
        key = table.column(key.name)
        matched = known.match(key, findings)
        findings.add(key.duplicates(matched))
        row_of = dict(zip(matched, table.rows, strict=True))
        advice = f"Add its row, under {quoted(key.name)}. A unit may have 0 people."
        findings.add(
            ids.error(index, f"has no row in {path}", advice)
            for index, unit_id in enumerate(ids.cells)
            if unit_id not in row_of
        )
    header = ["" if heading == key.name else heading for heading in table.header]
    joined = Table(path, header, [row_of[unit_id] for unit_id in ids.cells])
    return replace(units, joined=joined), replace(ids, cells=restore_zeros(ids.cells, key.cells))
