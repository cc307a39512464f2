"""Telling totals from units. A row that has a border is never a total."""

from collections.abc import Collection, Iterator

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, FileError, quoted
from mcpen.formats.sources.columns import Columns
from mcpen.formats.tabular.guessing import find_column
from mcpen.formats.tabular.headings import POPULATION
from mcpen.formats.tabular.ids import UnitIds
from mcpen.formats.tabular.table import Column, Table
from mcpen.formats.tabular.totals import TOTAL, without_totals
from mcpen.model.instance import Instance, Unit


def without_total_rows(
    table: Table,
    ids: Column,
    columns: Columns,
    references: Collection[str],
    diagnostics: Diagnostics,
) -> Table:
    """Drop the rows that add up others, and refuse those that only claim to.

    A row with a border is a unit whatever its id, and so is one that is filled in like the rest.
    """
    bordering = UnitIds(references)
    loose = [row for row, cell in enumerate(ids.cells) if not bordering.candidates(cell)]
    if not loose:
        return table
    shapes = {_shape(cell) for cell in ids.cells if bordering.candidates(cell)}
    usual = sorted(row.filled for row in table.rows)[len(table.rows) // 2]
    sparse = {row for row in loose if table.rows[row].filled < usual}
    suspects = [
        row
        for row in loose
        if row in sparse
        or any(map(TOTAL.fullmatch, table.rows[row].cells))
        or (len(shapes) == 1 and _shape(ids.cells[row]) not in shapes)
    ]
    real = set(ids.cells) - {ids.cells[row] for row in sparse}
    try:
        people = find_column(table, POPULATION.choosing(columns.population))
    except InputError:  # It is recorded when the columns are chosen.
        people = None
    return without_totals(table, ids, real, diagnostics, suspects, [people] if people else [])


def hidden_totals(instance: Instance, units: list[Unit], people: Column) -> Iterator[FileError]:
    """Find rows with no border that are totals: large and so named, or with half the people."""
    bordering = {unit_id for border in instance.borders for unit_id in border}
    # Three units or fewer may balance by chance.
    sums = {
        region: sum(unit.population for unit in members)
        for region, members in instance.regions.items()
        if len(members) > 3
    }
    nation = instance.population if len(units) > 3 else None
    typical = sorted(unit.population for unit in units)[len(units) // 2] if units else 0
    advice = f"Delete the {people.noun}, or give the unit a border."
    for row, unit in enumerate(units):
        if unit.id in bordering or not unit.population:
            continue
        if 2 * unit.population in (nation, sums.get(unit.region)):
            fault = "is the sum of the other rows, so this looks like a totals row"
            yield people.error(row, fault, advice)
        elif TOTAL.fullmatch(unit.name) and unit.population > typical:
            yield people.row_error(row, f"{quoted(unit.name)} looks like a totals row.", advice)


def _shape(unit_id: str) -> tuple[int, bool]:
    return len(unit_id), unit_id.isdecimal()
