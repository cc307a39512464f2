"""A plan's column of districts: its labels, its codes for no district, and its seats."""

import re
from collections.abc import Mapping, Sequence

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, quoted, raise_faults
from mcpen.formats.tabular.numbers import read_counts
from mcpen.formats.tabular.table import Column
from mcpen.model.instance import Instance
from mcpen.model.plan import Proposal
from mcpen.support.text import counted, fold, listed

_WHOLE_NUMBER = re.compile(r"([0-9]+)(?:[.,]0+)?")
_NO_VALUE = re.compile(r"nan|n/a|#n/[ad]|#[^ ]+[!?]", re.IGNORECASE)
_MISSING_AMONG_NUMBERS = {"NA", "NULL", "NONE", "<NA>"}
_NO_DISTRICT = re.compile(
    r"([0-9]{2})?z{2,}|-(1|9+)([.,]0+)?|[-–—]+|unassigned|not assigned|no district|.* not defined",
    re.IGNORECASE,
)
"""The US census writes ZZ or ZZZ, after the state's code in a GEOID, and programs write -1."""
_NO_DISTRICT_IF_EMPTY = re.compile(r"(0+|9{2,}|9+8)([.,]0+)?|na|null|none|<na>|nan|n/a|water", re.I)
"""These may be true labels or mistakes, unless nobody lives under them."""


def column_proposal(
    column: Column, unit_ids: Sequence[str], instance: Instance, parent: Diagnostics
) -> Proposal:
    """Read a plan from a column of the map. `unit_ids` has the unit of each row."""
    with parent.nested() as diagnostics:
        labels = read_labels(column, unit_ids, instance, diagnostics)
        if not any(labels):
            cause = f"{column.path}: {quoted(column.name)} puts no unit in a district."
            raise InputError(cause, "Name the column that holds each unit's district.")
    return proposal_of(dict(zip(unit_ids, labels, strict=True)), None)


def proposal_of(assignment: Mapping[str, str], seats: Mapping[str, int] | None) -> Proposal:
    """Group units by their labels, in natural order. A blank label is no district."""
    members: dict[str, set[str]] = {}
    for unit_id, label in assignment.items():
        if unit_id and label:
            members.setdefault(label, set()).add(unit_id)
    units = {label: frozenset(members[label]) for label in sorted(members, key=_natural_order)}
    return Proposal(units, {label: seats[label] for label in units} if seats else None)


def read_labels(
    column: Column, unit_ids: Sequence[str | None], instance: Instance, diagnostics: Diagnostics
) -> list[str]:
    """Read the district labels, with a blank for no district.

    `unit_ids` has the unit of each row, or nothing if the rows are not whole units. Whole numbers
    lose the `.0` that pandas gives them.
    """
    codes = _no_district_codes(column, unit_ids, instance)
    if codes:
        rows = [row for row, cell in enumerate(column.cells) if cell in codes]
        units = {unit for row in rows if unit_ids and (unit := unit_ids[row])}
        where = counted(len(rows), column.noun)
        if units:
            where = f"{instance.name_units(units)}, with {instance.people(units):,} people"
        spelled = listed(list(map(quoted, sorted(codes))))
        diagnostics.note(f"{column.path}: read {spelled} as in no district: {where}.")
    cells = ["" if cell in codes else str(cell) for cell in column.cells]
    advice = "Give the unit's district, or clear the cell to leave the unit out."
    words = {cell.upper() for cell in set(cells) if cell and not _WHOLE_NUMBER.fullmatch(cell)}
    only_missing = words <= _MISSING_AMONG_NUMBERS
    diagnostics.add(
        column.error(index, "stands for a missing value", advice)
        for index, cell in enumerate(cells)
        if _NO_VALUE.fullmatch(cell) or (only_missing and cell.upper() in words)
    )
    if words:
        _note_lookalikes(column, cells, diagnostics)
        return cells
    numbers = {cell: _WHOLE_NUMBER.sub(r"\1", cell) for cell in set(cells) if cell}
    shortest = {n.lstrip("0"): n for n in sorted(numbers.values(), key=len, reverse=True)}
    return [cell and shortest[numbers[cell].lstrip("0")] for cell in cells]


def _note_lookalikes(column: Column, labels: list[str], diagnostics: Diagnostics) -> None:
    """Name labels that may be one district typed in two ways. Single letters differ on purpose."""
    spellings: dict[str, list[str]] = {}
    for label in dict.fromkeys(labels):
        spellings.setdefault(fold(label).rstrip("."), []).append(label)
    if alike := [found for key, found in spellings.items() if len(key) > 1 and len(found) > 1]:
        named = listed([" and ".join(map(quoted, found)) for found in alike], most=5)
        diagnostics.note(
            f"{column.path}: read {named} as different districts. If one, spell them alike."
        )


def _no_district_codes(
    column: Column, unit_ids: Sequence[str | None], instance: Instance
) -> set[str]:
    """Find the labels that stand for no district."""
    labels = set(column.cells) - {""}
    codes = set(filter(_NO_DISTRICT.fullmatch, labels))
    if not unit_ids:
        return codes
    rows = zip(column.cells, unit_ids, strict=True)
    inhabited = {cell for cell, unit in rows if unit and instance.by_id[unit].population}
    others = labels - codes
    if others and all(len(label) == 2 and label.isalpha() for label in others):
        codes -= inhabited & {"ZZ"}  # One more district that is named by two letters.
    return codes | set(filter(_NO_DISTRICT_IF_EMPTY.fullmatch, labels - inhabited))


def _natural_order(label: str) -> tuple[list[tuple[int, str]], str]:
    """Make a sort key that puts 2 before 10, and `North 2` before `North 10`."""
    parts = re.split("([0-9]+)", label.casefold())
    digits = [part.lstrip("0") for part in parts]
    return [(len(part) if at % 2 else 0, part) for at, part in enumerate(digits)], label


def district_seats(labels: list[str], seats: Column) -> dict[str, int]:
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
