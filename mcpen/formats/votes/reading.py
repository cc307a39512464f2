"""Reading votes: a column for each list, or else rows of `id,list,votes`."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, FileError, quoted
from mcpen.formats.limits import MAX_UNITS, check_count
from mcpen.formats.tabular.counts import NONE, UNKNOWN, has_fractions, read_amounts, rounded
from mcpen.formats.tabular.files import only_file, table_files
from mcpen.formats.tabular.guessing import check_names, find_column
from mcpen.formats.tabular.headings import ID, Field, heading_key
from mcpen.formats.tabular.identifiers import has_letters, is_row_number
from mcpen.formats.tabular.numberings import find_unit_column
from mcpen.formats.tabular.numbers import decimal_mark, is_number, is_numeric, rough_values
from mcpen.formats.tabular.read_table import read_table
from mcpen.formats.tabular.rows import UnsavedFormula
from mcpen.formats.tabular.table import Column, Table
from mcpen.formats.tabular.totals import without_totals
from mcpen.formats.votes.hints import Hint, hint
from mcpen.model.instance import Instance
from mcpen.model.votes import Votes, find_lists
from mcpen.support.text import counted, fold, listed

MAX_LISTS = 200
_MAX_COUNTS = 20
"""A column with more values than this does not name elections or ways of voting."""

_LIST = Field("list", ("party|lista|partido|pacto", "partei|parti|partito|liste|partyname"))
_VOTES = Field("votes", ("votos", "stimmen|voix|voti|candidatevotes"))

_UnitColumn = tuple[Column, Sequence[str | None]]
"""A column of votes, with the unit of each cell."""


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
    """Read the votes of every unit. `lists` is `A,B,...`; without it, the numbers decide."""
    with Diagnostics(encoding) as diagnostics:
        table = read_table(path, [ID, _LIST, _VOTES], diagnostics, max_rows=20 * MAX_UNITS)
        votes = _match_votes(table, instance, lists, diagnostics)
    notes += diagnostics.notes
    return votes


def table_votes(
    table: Table, unit_ids: Sequence[str], instance: Instance, lists: str, notes: list[str]
) -> Votes:
    """Read votes from the columns of a map that `lists` names. `unit_ids` has each row's unit."""
    with Diagnostics(notes=notes) as diagnostics:
        names = find_lists(lists, table.headings, str(table.path))
        columns = {name: (table.column(name), unit_ids) for name in names}
        return _count(table.path, columns, instance, diagnostics)


def _match_votes(
    table: Table, instance: Instance, lists: str | None, diagnostics: Diagnostics
) -> Votes:
    ids, known = find_unit_column(table, instance, diagnostics)
    strangers = [row for row, cell in enumerate(ids.cells) if not known.candidates(cell)]
    counts = [
        c
        for c in table.columns[:MAX_LISTS]
        if c.name != ids.name and _may_hold_votes(c) and hint(c.name) is not Hint.DETAIL
    ]
    table = without_totals(table, ids, known.known, diagnostics, strangers, counts)
    ids = table.column(ids.name)
    units = known.match(ids, diagnostics)
    check_names(table, ids, units, known, diagnostics)
    if missing := instance.by_id.keys() - set(units):
        cause = f"{table.path} has no row for {instance.name_units(missing)}."
        advice = "Add one for each unit, with zeros where nobody voted."
        diagnostics.add([FileError(cause, advice, table.path)])
    if long_form := _long_form(table, ids):
        _check_one_count(table, ids, *long_form)
        columns, others = _by_list(*long_form, units, diagnostics), []
    else:
        diagnostics.add(ids.duplicates(units))
        others = [column.name for column in table.columns if column.name != ids.name]
        columns = {
            c.name: (c, units)
            for c in table.columns
            if c.name != ids.name and (lists or _may_hold_votes(c))
        }
    if lists:
        names = find_lists(lists, list(columns), str(table.path))
    else:
        names = _guess_lists(table.path, columns, others or list(columns), instance, diagnostics)
    if not long_form:
        columns = {name: (table.column(name), units) for name in names}
    return _count(table.path, {name: columns[name] for name in names}, instance, diagnostics)


def _long_form(table: Table, ids: Column) -> tuple[Column, Column] | None:
    """Find the columns of lists and of votes, if there is a row for each unit and list."""
    others = [c for c in table.columns if c.name != ids.name and not is_row_number(c)]
    numeric = [
        column for column in others if is_numeric(column) and hint(column.name) is not Hint.DETAIL
    ]
    repeats = 3 * len(set(ids.cells)) <= 2 * len(ids.cells)
    names, counts = find_column(table, _LIST), find_column(table, _VOTES)
    if repeats:
        # Whatever the headings, the lists are the text that differs between a unit's rows.
        varied = [
            c
            for c in others
            if has_letters(c) and len(set(zip(ids.cells, c.cells, strict=True))) == len(c.cells)
        ]
        names = names or (table.column(varied[0].name) if len(varied) == 1 else None)
        counts = counts or (table.column(numeric[0].name) if len(numeric) == 1 else None)
    is_wide = len(set(ids.cells)) == len(ids.cells) and len(numeric) > 2
    return (names, counts) if names and counts and not is_wide else None


def _check_one_count(table: Table, ids: Column, names: Column, counts: Column) -> None:
    """Refuse a table in long form that has its rows again for each year, office or the like."""
    keys = list(zip(ids.cells, names.cells, strict=True))
    distinct = len(set(keys))
    if 3 * distinct > 2 * len(keys):
        return
    for column in table.columns:
        values = sorted(set(column.cells))
        if column.name == counts.name or len(values) > _MAX_COUNTS:
            continue
        if len(set(zip(keys, column.cells, strict=True))) == len(keys):
            raise FileError(
                f"{table.path} has several rows for a unit and list, which differ in "
                f"{quoted(column.name)}: {listed(list(map(quoted, values)))}.",
                "If those are different elections, keep the rows of one. Otherwise add them up.",
                table.path,
            )


def _by_list(
    names: Column, counts: Column, units: Sequence[str | None], diagnostics: Diagnostics
) -> dict[str, _UnitColumn]:
    """Split the votes of a table in long form into a column for each list."""
    folded = {name: fold(name) for name in set(names.cells)}
    keys = [
        unit and f"{unit}\0{folded[name]}" for unit, name in zip(units, names.cells, strict=True)
    ]
    diagnostics.add([*names.blanks(), *names.duplicates(keys)])
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(names.cells):
        rows.setdefault(folded[name], []).append(row)
    return {
        str(names.cells[found[0]]): (counts.only(found), [units[row] for row in found])
        for found in rows.values()
    }


def _may_hold_votes(column: Column) -> bool:
    """Say whether a column has counts.

    A few words among its numbers are faults to report, not a reason to drop a list. So is a formula
    with no value, unless it is a sum.
    """
    cells = set(column.cells)
    if formulas := [cell for cell in cells if isinstance(cell, UnsavedFormula)]:
        is_sum = cells <= {"", *formulas} and all(
            re.match(r"=SUM\(\w+:\w+\)$", f, re.I) for f in formulas
        )
        return not is_sum
    if is_row_number(column) or heading_key(column.name).startswith("unnamed:"):
        return False
    return any(is_number(cell) or NONE.fullmatch(cell) for cell in cells) and not _is_text(cells)


def _is_text(cells: Collection[str]) -> bool:
    """Say whether these are words, with no number but perhaps a dash."""
    return not any(map(is_number, cells)) and any(
        c and not (NONE.fullmatch(c) or UNKNOWN.fullmatch(c)) for c in cells
    )


def _guess_lists(
    path: Path,
    columns: dict[str, _UnitColumn],
    headings: list[str],
    instance: Instance,
    diagnostics: Diagnostics,
) -> list[str]:
    """Choose the lists among the columns, and say which they are."""
    from mcpen.formats.votes.choice import choose_lists  # It loads numpy.

    check_count(path, len(columns), "list", MAX_LISTS)
    fractional = (column for column, _ in columns.values() if has_fractions(column))
    mark = next(map(decimal_mark, fractional), None)
    values = {}
    for name, (column, units) in columns.items():
        by_unit = dict(zip(units, rough_values(column, mark), strict=True))
        values[name] = [by_unit.get(unit.id, 0.0) for unit in instance.units]
    names = choose_lists(path, values, instance.units, diagnostics)
    if (ignored := [quoted(name) for name in headings if name not in names]) and names:
        diagnostics.note(
            f"{path}: the lists are {listed(list(map(quoted, names)), most=20)}; not counted: "
            f"{listed(ignored, most=20)}. To choose others, give --lists."
        )
    return names


def _count(
    path: Path, columns: Mapping[str, _UnitColumn], instance: Instance, diagnostics: Diagnostics
) -> Votes:
    """Read each list's column as whole numbers. Blanks, and marks such as NA, are 0."""
    check_count(path, len(columns), "list", MAX_LISTS)
    cells = [cell for column, _ in columns.values() for cell in column.cells]
    marks = {
        cell for cell in set(cells) if not cell or NONE.fullmatch(cell) or UNKNOWN.fullmatch(cell)
    }
    if blanks := cells.count(""):
        diagnostics.note(f"{path}: read {counted(blanks, 'blank cell')} as 0 votes.")
    if marks - {""}:
        count = counted(sum(map(marks.__contains__, cells)) - blanks, "cell")
        diagnostics.note(
            f"{path}: read {listed(sorted(map(quoted, marks - {''})))} as 0 votes, in {count}."
        )
    filled = [
        replace(column, cells=["0" if c in marks else c for c in column.cells])
        for column, _ in columns.values()
    ]
    prorated = any(map(has_fractions, filled))
    lists = []
    for (name, (_, units)), column in zip(columns.items(), filled, strict=True):
        with diagnostics.about(path):
            amounts = read_amounts(column, diagnostics, filled, prorated=prorated)
            counts = rounded(replace(column, name=name), amounts, diagnostics)
            lists.append(dict(zip(units, counts, strict=True)))
    if not diagnostics.faults and not any(any(votes.values()) for votes in lists):
        advice = "It needs `id`, then a column for each list. If it has them, give --lists."
        raise InputError(f"{path} holds no votes.", advice)
    return Votes(
        tuple(columns), {u: tuple(votes.get(u, 0) for votes in lists) for u in instance.by_id}
    )
