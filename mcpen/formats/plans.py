"""Reading plans and allocations that were made elsewhere."""

import re
from dataclasses import replace
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.ids import UnitIds
from mcpen.formats.numbers import read_counts
from mcpen.formats.table import Column, quoted, read_table
from mcpen.formats.units import MOST_UNITS
from mcpen.model.instance import Instance, find_region
from mcpen.model.plan import Proposal
from mcpen.model.rules import Share

_WHOLE_NUMBER = re.compile(r"([0-9]+)(?:[.,]0+)?")
_NO_VALUE = re.compile(r"nan|n/a|#n/[ad]|#[^ ]+[!?]", re.IGNORECASE)


def read_proposal(path: Path, instance: Instance) -> Proposal:
    """Read `id,district[,seats]`. A unit with a blank district is left out of the plan."""
    table = read_table(path, ["id", "district", "seats"], MOST_UNITS, header_optional=True)
    ids = table.column("id")
    table.check_no_totals(ids, known=instance.by_id)
    labels = _labels(table.column("district"))
    unit_ids = UnitIds(instance.by_id).match(ids)
    ids.check_unique(unit_ids)
    members: dict[str, set[str]] = {}
    for unit_id, label in zip(unit_ids, labels, strict=True):
        if label:
            members.setdefault(label, set()).add(unit_id)
    if not members:
        raise InputError(f"{path} puts no unit in a district.", "Add rows of id,district.")
    units = {label: frozenset(members[label]) for label in sorted(members, key=_natural_order)}
    placed = replace(table, rows=[r for r, label in zip(table.rows, labels, strict=True) if label])
    if not (placed.has("seats") and any(placed.column("seats").cells)):
        return Proposal(units, None)
    seats = _district_seats([label for label in labels if label], placed.column("seats"))
    return Proposal(units, {label: seats[label] for label in units})


def read_allocation(path: Path, instance: Instance) -> dict[str, Share]:
    """Read `region,districts,seats`. The totals are not checked here."""
    table = read_table(path, ["region", "districts", "seats"], MOST_UNITS)
    names, districts, seats = map(table.column, ["region", "districts", "seats"])
    if not table.rows:
        raise InputError(f"{path} lists no regions.", "Add a row for each region.")
    table.check_no_totals(names, known=instance.regions)
    names.check_filled()
    regions = [_region(names, index, instance) for index in range(len(table.rows))]
    names.check_unique(regions)
    shares = map(Share, read_counts(districts, least=1), read_counts(seats, least=1))
    return dict(zip(regions, shares, strict=True))


def _labels(column: Column) -> list[str]:
    """The district labels. A column of whole numbers loses the `.0` that pandas gives them."""
    for index, cell in enumerate(column.cells):
        if _NO_VALUE.fullmatch(cell):
            advice = "Give the unit's district, or clear the cell to leave the unit out."
            raise column.error(index, "stands for a missing value", advice)
    if all(_WHOLE_NUMBER.fullmatch(cell) for cell in column.cells if cell):
        return [_WHOLE_NUMBER.sub(r"\1", cell) for cell in column.cells]
    return column.cells


def _natural_order(label: str) -> tuple[list[tuple[int, str]], str]:
    """Sorts 2 before 10, and `North 2` before `North 10`."""
    parts = re.split("([0-9]+)", label.casefold())
    digits = [part.lstrip("0") for part in parts]
    return [(len(part) if at % 2 else 0, part) for at, part in enumerate(digits)], label


def _district_seats(labels: list[str], seats: Column) -> dict[str, int]:
    counts = read_counts(seats, least=1)
    first_rows: dict[str, int] = {}
    for index, label in enumerate(labels):
        first = first_rows.setdefault(label, index)
        if counts[index] != counts[first]:
            raise seats.error(
                index,
                f"disagrees with row {seats.lines[first]}, "
                f"where district {quoted(label)} has {counts[first]}",
                "Give the seats of the whole district on each of its rows.",
            )
    return {label: counts[first] for label, first in first_rows.items()}


def _region(names: Column, index: int, instance: Instance) -> str:
    try:
        return find_region(names.cells[index], instance.regions)
    except InputError as error:
        place = f"{names.path}, row {names.lines[index]}"
        raise InputError(f"{place}: {error.cause}", error.advice) from None
