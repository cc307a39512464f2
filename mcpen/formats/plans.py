"""Reading plans and allocations that were made elsewhere."""

import re
from dataclasses import replace
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, quoted, raise_faults
from mcpen.formats.tabular.guessing import find_column, find_id_column, require_column
from mcpen.formats.tabular.headings import DISTRICT, ID, NAME, POPULATION, SEATS, Field
from mcpen.formats.tabular.ids import UnitIds
from mcpen.formats.tabular.numbers import read_counts
from mcpen.formats.tabular.read_table import read_table
from mcpen.formats.tabular.records import JSON_SUFFIXES, feature_table, features_of, load_json
from mcpen.formats.tabular.rows import Row
from mcpen.formats.tabular.table import Column, Table
from mcpen.model.instance import Instance, find_region
from mcpen.model.plan import Proposal
from mcpen.model.rules import RegionQuota

_ALLOCATION_FIELDS = Field("region"), Field("districts"), SEATS
_WHOLE_NUMBER = re.compile(r"([0-9]+)(?:[.,]0+)?")
_NO_VALUE = re.compile(r"nan|n/a|#n/[ad]|#[^ ]+[!?]", re.IGNORECASE)
_MISSING_AMONG_NUMBERS = {"NA", "NULL", "NONE", "<NA>"}


def read_proposal(path: Path, instance: Instance) -> Proposal:
    """Read `id,district[,seats]`. A unit with a blank district is left out of the plan."""
    known, seats = UnitIds(instance.by_id), None
    with Diagnostics() as diagnostics:
        table = _plan_table(path, known, diagnostics)
        ids = _id_column(table, known)
        table = table.without_totals(ids, diagnostics, known.known)
        ids = table.column(ids.name)
        unit_ids = known.match(ids, diagnostics)
        diagnostics.add(ids.duplicates(unit_ids))
        labels = _labels(_district_column(table, ids), diagnostics)
        assigned = [index for index, label in enumerate(labels) if label]
        if not assigned:
            raise InputError(f"{path} puts no unit in a district.", "Add rows of id,district.")
        if (column := find_column(table, SEATS)) and any(column.only(assigned).cells):
            seats = _district_seats([labels[index] for index in assigned], column.only(assigned))
    members: dict[str, set[str]] = {}
    for unit_id, label in zip(unit_ids, labels, strict=True):
        if unit_id and label:
            members.setdefault(label, set()).add(unit_id)
    units = {label: frozenset(members[label]) for label in sorted(members, key=_natural_order)}
    return Proposal(units, seats and {label: seats[label] for label in units})


def read_allocation(path: Path, instance: Instance) -> dict[str, RegionQuota]:
    """Read `region,districts,seats`. The totals are not checked here."""
    with Diagnostics() as diagnostics:
        table = read_table(path, _ALLOCATION_FIELDS, diagnostics)
        names, *_ = [require_column(table, field) for field in _ALLOCATION_FIELDS]
        if not table.rows:
            raise InputError(f"{path} lists no regions.", "Add a row for each region.")
        table = table.without_totals(names, diagnostics, instance.regions)
        names, districts, seats = (require_column(table, field) for field in _ALLOCATION_FIELDS)
        diagnostics.add(names.blanks())
        regions = [_region(names, index, instance, diagnostics) for index in range(len(table.rows))]
        diagnostics.add(names.duplicates(regions))
        with diagnostics.about(path):
            counts = read_counts(districts, minimum=1)
        totals = read_counts(seats, minimum=1)
    return dict(zip(regions, map(RegionQuota, counts, totals), strict=True))


def _plan_table(path: Path, known: UnitIds, diagnostics: Diagnostics) -> Table:
    if path.suffix.lower() in JSON_SUFFIXES:
        return feature_table(path, features_of(path, load_json(path)))
    fields = [ID, DISTRICT, SEATS]

    def is_data(row: Row) -> bool:
        return bool(known.candidates(row.cells[0])) and row.count_fields(fields) < 2

    table = read_table(path, fields, diagnostics, is_data=is_data)
    if len(table.header) == 2 and len(table.rows) > 1 and table.rows[0].line == 1:
        first, *rest = table.rows
        labels = {cell for row in rest for cell in row.cells[1:]}
        if not is_data(first) and first.cells[0].isalpha() and labels.isdisjoint(first.cells):
            return replace(table, rows=rest)  # Headings in words that mcpen does not know.
    return table


def _district_column(table: Table, ids: Column) -> Column:
    """Find the district column.

    In a table of two columns it is the other one, unless that is plainly a name or a count.
    """
    others = [column for column in table.columns if column.name != ids.name]
    if len(others) == 1 and not any(
        find_column(table, field) for field in (NAME, POPULATION, SEATS)
    ):
        return others[0]
    return require_column(table, DISTRICT)


def _id_column(table: Table, known: UnitIds) -> Column:
    """Find the id column. A layer's `id` may only number its features, so its values decide."""
    if table.has(ID.name) and table.noun == "row":
        return table.column(ID.name)
    others = [column.name for field in (DISTRICT, SEATS) if (column := find_column(table, field))]
    return find_id_column(table, known, ID, besides=others)


def _labels(column: Column, diagnostics: Diagnostics) -> list[str]:
    """Read the district labels. Whole numbers lose the `.0` that pandas gives them."""
    advice = "Give the unit's district, or clear the cell to leave the unit out."
    words = {cell.upper() for cell in column.cells if cell and not _WHOLE_NUMBER.fullmatch(cell)}
    only_missing = words <= _MISSING_AMONG_NUMBERS
    diagnostics.add(
        column.error(index, "stands for a missing value", advice)
        for index, cell in enumerate(column.cells)
        if _NO_VALUE.fullmatch(cell) or (only_missing and cell.upper() in words)
    )
    if all(_WHOLE_NUMBER.fullmatch(cell) for cell in column.cells if cell):
        numbers = [_WHOLE_NUMBER.sub(r"\1", cell) for cell in column.cells]
        shortest = {
            number.lstrip("0"): number
            for number in sorted(filter(None, numbers), key=len, reverse=True)
        }
        return [number and shortest[number.lstrip("0")] for number in numbers]
    return list(map(str, column.cells))


def _natural_order(label: str) -> tuple[list[tuple[int, str]], str]:
    """Make a sort key that puts 2 before 10, and `North 2` before `North 10`."""
    parts = re.split("([0-9]+)", label.casefold())
    digits = [part.lstrip("0") for part in parts]
    return [(len(part) if at % 2 else 0, part) for at, part in enumerate(digits)], label


def _district_seats(labels: list[str], seats: Column) -> dict[str, int]:
    """Read each district's seats, which all its rows must agree on."""
    counts = read_counts(seats, minimum=1)
    first = {label: index for index, label in reversed(list(enumerate(labels)))}
    raise_faults(
        seats.error(
            index,
            f"disagrees with {seats.noun} {seats.lines[first[label]]}, "
            f"where district {quoted(label)} has {counts[first[label]]}",
            "Give the seats of the whole district on each of its rows.",
        )
        for index, label in enumerate(labels)
        if counts[index] != counts[first[label]]
    )
    return {label: counts[index] for label, index in first.items()}


def _region(names: Column, index: int, instance: Instance, diagnostics: Diagnostics) -> str:
    """Resolve a cell to a region's name, or record a fault and return a blank."""
    try:
        return names.cells[index] and find_region(names.cells[index], instance.regions)
    except InputError as error:
        diagnostics.add([names.row_error(index, error.cause, error.advice)])
        return ""
