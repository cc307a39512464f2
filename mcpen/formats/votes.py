"""Reading votes: a column for each list, or else rows of `id,list,votes`."""

import re
from dataclasses import replace
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, FileError, quoted
from mcpen.formats.limits import MAX_UNITS, check_count
from mcpen.formats.sources.folder import only_file, table_files
from mcpen.formats.tabular import headings
from mcpen.formats.tabular.guessing import find, id_column_in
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
_ABOUT_UNITS = (
    *(ID, headings.NAME, headings.POPULATION, headings.X, headings.Y),
    *(headings.REGION, headings.SPLIT, headings.DISTRICT, headings.SEATS),
)
_SPOILT = re.compile("invalid|blanks?|blanco?s?|null|nulo?s?|spoil(t|ed)|rejected")
_TALLY = re.compile(
    rf"(votos|votes)?(en)?({_SPOILT.pattern}|valid(os)?|cast|emitidos)(votes|ballots)?"
    r"|(grand)?total.*|suma?|votes|votos|votants|exprimes|turnout|abstentions?|year|ano|mesas"
    r"|(electorate|electors|eligible|registered|inscritos|inscrits|padron|roll)(voters)?\d*"
)
_FIGURE = re.compile(r"[-+−]?[\d.,'’ ]*\d(e[-+]?\d+)?", re.IGNORECASE)

_Lists = dict[str, dict[str, int]]
"""For each list, its votes in each unit."""


def folder_votes(path: Path, instance: Instance, notes: list[str]) -> Votes | None:
    """Those of an instance's folder, if it has any."""
    files = table_files(path, "votes") if path.is_dir() else []
    return read_votes(only_file(files), instance, notes) if files else None


def read_votes(path: Path, instance: Instance, notes: list[str]) -> Votes:
    """Every unit needs a row. What was passed over or filled in is added to `notes`."""
    known = UnitIds(instance.by_id)
    with Diagnostics() as findings:
        table = read_table(path, [ID, _LIST, _VOTES], findings, most_rows=20 * MAX_UNITS)
        ids = _id_column(table, known)
        table = table.without_totals(ids, findings, known.known)
        ids = table.column(ids.name)
        units = known.match(ids, findings)
        names, counts = find(table, _LIST), find(table, _VOTES)
        if names and counts:
            lists = _from_rows(names, counts, units, findings)
        else:
            findings.add(ids.duplicates(units))
            lists = _from_columns(table, ids, units, findings)
        if missing := instance.by_id.keys() - set(units):
            cause = f"{path} has no row for {instance.name_units(missing)}."
            raise FileError(cause, "Add one for each unit, with zeros where nobody voted.", path)
    lists = _without_tallies(path, lists, findings.notes)
    if not any(any(own.values()) for own in lists.values()):
        raise InputError(f"{path} holds no votes.", "It needs `id`, then a column for each list.")
    notes += findings.notes
    by_unit = {u: tuple(own.get(u, 0) for own in lists.values()) for u in instance.by_id}
    return Votes(tuple(lists), by_unit)


def _id_column(table: Table, known: UnitIds) -> Column:
    return table.column(ID.name) if table.has(ID.name) else id_column_in(table, known, ID, ())


def _from_rows(
    names: Column, counts: Column, units: list[str | None], findings: Diagnostics
) -> _Lists:
    rows = list(zip(units, map(fold, names.cells), strict=True))
    findings.add(names.blanks())
    findings.add(names.duplicates([unit and f"{unit}\0{name}" for unit, name in rows]))
    spellings = {fold(name): name for name in reversed(names.cells)}
    check_count(names.path, len(spellings), "list", MAX_LISTS)
    lists: _Lists = {}
    for (unit, name), count in zip(rows, read_counts(counts, least=0), strict=True):
        lists.setdefault(spellings[name], {})[unit or ""] = count
    return lists


def _from_columns(
    table: Table, ids: Column, units: list[str | None], findings: Diagnostics
) -> _Lists:
    others = [table.column(name) for name in table.headings if name != ids.name]
    columns = [column for column in others if _holds_votes(column)]
    check_count(table.path, len(columns), "list", MAX_LISTS)
    if ignored := [quoted(column.name) for column in others if column not in columns]:
        findings.notes.append(f"{table.path}: not counted as lists: {listed(ignored)}.")
    if blanks := sum(not cell for column in columns for cell in column.cells):
        findings.notes.append(f"{table.path}: read {counted(blanks, 'blank cell')} as 0 votes.")
    lists: _Lists = {}
    for column in columns:
        with findings.about(table.path):
            counts = read_counts(replace(column, cells=[c or "0" for c in column.cells]), least=0)
            lists[column.name] = {u: n for u, n in zip(units, counts, strict=True) if u}
    return lists


def _holds_votes(column: Column) -> bool:
    """A few stray words among figures are faults to report, not a reason to drop a list."""
    key, filled = heading_key(column.name), [cell for cell in column.cells if cell]
    if (
        "%" in key
        or key.startswith("unnamed:")
        or any(field.pattern.fullmatch(key) for field in _ABOUT_UNITS)
    ):
        return False
    return any(map(_FIGURE.fullmatch, filled))


def _without_tallies(path: Path, lists: _Lists, notes: list[str]) -> _Lists:
    """Totals and spoilt ballots win no seats. A total may add up any of the others."""
    kept = {name: own for name, own in lists.items() if not _TALLY.fullmatch(heading_key(name))}
    spoilt = {name: own for name, own in lists.items() if _SPOILT.search(heading_key(name))}
    parts: _Lists = {}
    for name, own in sorted((kept | spoilt).items(), key=lambda item: sum(item[1].values())):
        if _is_sum(own, parts):
            kept.pop(name, None)
        else:
            parts[name] = own
    if dropped := [quoted(name) for name in lists if name not in kept]:
        notes.append(f"{path}: taken for totals or spoilt votes, not lists: {listed(dropped)}.")
    notes += [
        f"{path}: {quoted(name)} has most of the votes in every unit. If it is no list, delete it."
        for name in kept
        if len(kept) > 2 and min(_leads(name, kept)) >= 0
    ]
    return kept


def _is_sum(column: dict[str, int], others: _Lists) -> bool:
    """Whether in every unit it is the sum of the same two or more of the others."""
    import numpy as np  # Slow to import.

    if len(parts := [own for own in others.values() if any(own.values())]) < 2:
        return False
    units = set(column).union(*parts)
    table = np.array([[own.get(unit, 0) for own in (column, *parts)] for unit in units])
    fitted = np.linalg.lstsq(table[:, 1:], table[:, 0])[0] > 0.5
    choices = fitted, np.ones_like(fitted)  # With few units, the fit alone may miss it.
    return any(c.sum() > 1 and (table[:, 1:] @ c == table[:, 0]).all() for c in choices)


def _leads(name: str, lists: _Lists) -> list[int]:
    """In each unit, how many more votes one column has than all the others together."""
    return [2 * n - sum(own.get(u, 0) for own in lists.values()) for u, n in lists[name].items()]
