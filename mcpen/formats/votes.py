"""Reading votes: a column for each list, or else rows of `id,list,votes`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, FileError, quoted
from mcpen.formats.limits import MAX_UNITS, check_count
from mcpen.formats.tabular import headings
from mcpen.formats.tabular.files import only_file, table_files
from mcpen.formats.tabular.guessing import find_column, find_id_column
from mcpen.formats.tabular.headings import ID, Field, heading_key
from mcpen.formats.tabular.ids import UnitIds
from mcpen.formats.tabular.numbers import read_counts
from mcpen.formats.tabular.read_table import read_table
from mcpen.formats.tabular.table import Column, Table
from mcpen.model.instance import Instance
from mcpen.model.votes import Votes
from mcpen.support.text import counted, fold, listed

MAX_LISTS = 200

_LIST = Field("list", ("party|lista|partido|pacto",))
_VOTES = Field("votes", ("votos",))
_UNIT_FIELDS = (
    *(ID, headings.NAME, headings.POPULATION, headings.X, headings.Y),
    *(headings.REGION, headings.SPLIT, headings.DISTRICT, headings.SEATS),
)
_SPOILT = re.compile("invalid|blanks?|blanco?s?|null|nulo?s?|spoil(t|ed)|rejected")
_TOTAL_OR_SPOILT = re.compile(
    rf"(votos|votes)?(en)?({_SPOILT.pattern}|valid(os)?|cast|emitidos)(votes|ballots)?"
    r"|(grand)?total.*|suma?|votes|votos|votants|exprimes|turnout|abstentions?|year|ano|mesas"
    r"|(electorate|electors|eligible|registered|inscritos|inscrits|padron|roll)(voters)?\d*"
)
_NUMBER = re.compile(r"[-+−]?[\d.,'’ ]*\d(e[-+]?\d+)?", re.IGNORECASE)

_Lists = dict[str, dict[str, int]]
"""For each list, its votes in each unit."""


def table_votes(
    table: Table, unit_ids: Sequence[str], instance: Instance, lists: str, notes: list[str]
) -> Votes:
    """Read votes from the columns of a map that `lists` names. `unit_ids` has each row's unit."""
    columns = [table.column(name.strip(), "--lists") for name in lists.split(",")]
    counts = zip(*(read_counts(column, minimum=0) for column in columns), strict=True)
    return Votes(tuple(c.name for c in columns), dict(zip(unit_ids, counts, strict=True)))


def folder_votes(
    path: Path,
    instance: Instance,
    notes: list[str],
    lists: str | None = None,
    encoding: str | None = None,
) -> Votes | None:
    """Read the votes in an instance's folder, if it has any."""
    files = table_files(path, "votes") if path.is_dir() else []
    return read_votes(only_file(files), instance, notes, lists, encoding) if files else None


def read_votes(
    path: Path,
    instance: Instance,
    notes: list[str],
    lists: str | None = None,
    encoding: str | None = None,
) -> Votes:
    """Read the votes of every unit. Columns ignored and blanks filled are added to `notes`."""
    known = UnitIds(instance.by_id)
    with Diagnostics(encoding) as diagnostics:
        table = read_table(path, [ID, _LIST, _VOTES], diagnostics, max_rows=20 * MAX_UNITS)
        ids = _id_column(table, known)
        table = table.without_totals(ids, diagnostics, known.known)
        ids = table.column(ids.name)
        units = known.match(ids, diagnostics)
        names, counts = find_column(table, _LIST), find_column(table, _VOTES)
        if names and counts:
            found = _read_long(names, counts, units, diagnostics)
        else:
            diagnostics.add(ids.duplicates(units))
            found = _read_wide(table, ids, units, diagnostics)
        if missing := instance.by_id.keys() - set(units):
            cause = f"{path} has no row for {instance.name_units(missing)}."
            raise FileError(cause, "Add one for each unit, with zeros where nobody voted.", path)
    found = _without_totals(path, found, diagnostics.notes)
    if not any(any(votes.values()) for votes in found.values()):
        raise InputError(f"{path} holds no votes.", "It needs `id`, then a column for each list.")
    notes += diagnostics.notes
    by_unit = {u: tuple(votes.get(u, 0) for votes in found.values()) for u in instance.by_id}
    return Votes(tuple(found), by_unit)


def _id_column(table: Table, known: UnitIds) -> Column:
    return table.column(ID.name) if table.has(ID.name) else find_id_column(table, known, ID, ())


def _read_long(
    names: Column, counts: Column, units: list[str | None], diagnostics: Diagnostics
) -> _Lists:
    """Read a table in long form, with a row for each unit and list."""
    rows = list(zip(units, map(fold, names.cells), strict=True))
    diagnostics.add(names.blanks())
    diagnostics.add(names.duplicates([unit and f"{unit}\0{name}" for unit, name in rows]))
    spellings = {fold(name): name for name in reversed(names.cells)}
    check_count(names.path, len(spellings), "list", MAX_LISTS)
    lists: _Lists = {}
    for (unit, name), count in zip(rows, read_counts(counts, minimum=0), strict=True):
        lists.setdefault(spellings[name], {})[unit or ""] = count
    return lists


def _read_wide(
    table: Table, ids: Column, units: list[str | None], diagnostics: Diagnostics
) -> _Lists:
    """Read a table in wide form, with a column for each list."""
    others = [table.column(name) for name in table.headings if name != ids.name]
    columns = [column for column in others if _holds_votes(column)]
    check_count(table.path, len(columns), "list", MAX_LISTS)
    if ignored := [quoted(column.name) for column in others if column not in columns]:
        diagnostics.notes.append(f"{table.path}: not counted as lists: {listed(ignored)}.")
    if blanks := sum(not cell for column in columns for cell in column.cells):
        diagnostics.notes.append(f"{table.path}: read {counted(blanks, 'blank cell')} as 0 votes.")
    lists: _Lists = {}
    for column in columns:
        with diagnostics.about(table.path):
            counts = read_counts(replace(column, cells=[c or "0" for c in column.cells]), minimum=0)
            lists[column.name] = {u: n for u, n in zip(units, counts, strict=True) if u}
    return lists


def _holds_votes(column: Column) -> bool:
    """Say whether a column is a list's votes.

    A few words among its numbers are faults to report, not a reason to drop the list.
    """
    key, filled = heading_key(column.name), [cell for cell in column.cells if cell]
    if (
        "%" in key
        or key.startswith("unnamed:")
        or any(field.pattern.fullmatch(key) for field in _UNIT_FIELDS)
    ):
        return False
    return any(map(_NUMBER.fullmatch, filled))


def _without_totals(path: Path, lists: _Lists, notes: list[str]) -> _Lists:
    """Drop the columns of totals and of spoilt ballots. A total may add up any of the others."""
    kept = {
        name: votes
        for name, votes in lists.items()
        if not _TOTAL_OR_SPOILT.fullmatch(heading_key(name))
    }
    spoilt = {name: votes for name, votes in lists.items() if _SPOILT.search(heading_key(name))}
    parts: _Lists = {}
    for name, votes in sorted((kept | spoilt).items(), key=lambda item: sum(item[1].values())):
        if _is_sum(votes, parts):
            kept.pop(name, None)
        else:
            parts[name] = votes
    if dropped := [quoted(name) for name in lists if name not in kept]:
        notes.append(f"{path}: taken for totals or spoilt votes, not lists: {listed(dropped)}.")
    notes += [
        f"{path}: {quoted(name)} has most of the votes in every unit. If it is no list, delete it."
        for name in kept
        if len(kept) > 2 and min(_majorities(name, kept)) >= 0
    ]
    return kept


def _is_sum(column: dict[str, int], others: _Lists) -> bool:
    """Say whether, in every unit, the column is the sum of the same two or more others."""
    import numpy as np  # Slow to import.

    if len(parts := [votes for votes in others.values() if any(votes.values())]) < 2:
        return False
    units = set(column).union(*parts)
    table = np.array([[votes.get(unit, 0) for votes in (column, *parts)] for unit in units])
    fitted = np.linalg.lstsq(table[:, 1:], table[:, 0])[0] > 0.5
    choices = fitted, np.ones_like(fitted)  # With few units, the fit alone may miss it.
    return any(c.sum() > 1 and (table[:, 1:] @ c == table[:, 0]).all() for c in choices)


def _majorities(name: str, lists: _Lists) -> list[int]:
    """Compute, for each unit, how many more votes one list has than all the others together."""
    return [
        2 * n - sum(votes.get(u, 0) for votes in lists.values()) for u, n in lists[name].items()
    ]
