"""Choosing which columns of a table of units to read."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from typing import Any

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, FileError, quoted
from mcpen.formats.tabular import headings
from mcpen.formats.tabular.guessing import find_column, require_column
from mcpen.formats.tabular.headings import Field, heading_key
from mcpen.formats.tabular.identifiers import (
    could_identify,
    has_letters,
    is_people_or_size,
    is_row_number,
)
from mcpen.formats.tabular.numbers import is_numeric, rough_values
from mcpen.formats.tabular.table import Column, Table
from mcpen.support.text import fold

_COORDINATE = re.compile("^[xy]|[xy]$|east|north|lon|lat|coord|centr|utm|este|norte|rechts|hoch")
_KIND_OF_NAME = re.compile(r"(\w+?)(?:name|nm|naam|navn|namn)\d*|(?:name|nombre|nome|nom|nm)(\w+)")
_SETTINGS = {
    "id": "id_column",
    "name": "name_column",
    "region": "region_column",
    "split": "split_column",
}


@dataclass(frozen=True)
class Columns:
    """The user's choice of columns, and of how to read them. None leaves one to be guessed."""

    id: str | None = None
    population: str | None = None
    x: str | None = None
    y: str | None = None
    region: str | None = None
    no_regions: bool = False
    split: str | None = None
    minority: str | None = None
    """`GROUP/BASE`."""
    link_islands: bool = False
    name: str | None = None
    current: str | None = None
    """A file, or a column of districts."""
    lists: str | None = None
    """`A,B,...`: the columns of votes."""
    encoding: str | None = None
    layer: str | None = None

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> Columns:
        """Take the choice from keys named like the flags, such as `id_column`, ignoring others."""
        given = {f.name: settings.get(_SETTINGS.get(f.name, f.name)) for f in fields(cls)}
        return cls(**{name: value for name, value in given.items() if value})

    @property
    def expected(self) -> list[Field]:
        """List the fields to look for in a header."""
        return [
            headings.ID.choosing(self.id),
            headings.POPULATION.choosing(self.population),
            headings.X.choosing(self.x),
            headings.Y.choosing(self.y),
        ]


@dataclass
class UnitColumns:
    """The columns in use, still as text. One that could not be found is None."""

    id: Column | None = None
    name: Column | None = None
    population: Column | None = None
    x: Column | None = None
    y: Column | None = None
    region: Column | None = None
    split: Column | None = None
    minority: tuple[Column, Column] | None = None

    def as_choice(self, link_islands: bool) -> Columns:
        """Make the explicit choice that gives these columns again."""
        used = self.id, self.population, self.x, self.y, self.region, self.split
        unit_id, population, x, y, region, split = (c.name if c else None for c in used)
        minority = "/".join(c.name for c in self.minority) if self.minority else None
        return Columns(unit_id, population, x, y, region, not region, split, minority, link_islands)


def choose_columns(
    table: Table, ids: Column | None, columns: Columns, diagnostics: Diagnostics, *, needs_xy: bool
) -> UnitColumns:
    """Choose the other columns, recording a fault for each missing one and noting guesses."""
    used = UnitColumns(ids)
    _, population, x, y = columns.expected
    with diagnostics.about(table.path):
        used.population = _population(table, population, ids, diagnostics)
    if needs_xy or columns.x or columns.y:
        with diagnostics.about(table.path):
            used.x = _coordinate(table, x, used)
        with diagnostics.about(table.path):
            used.y = _coordinate(table, y, used)
    if not columns.no_regions:
        with diagnostics.about(table.path):
            used.region = find_column(table, headings.REGION.choosing(columns.region))
    with diagnostics.about(table.path):
        used.split = _split(table, columns.split, diagnostics)
    if columns.minority:
        with diagnostics.about(table.path):
            used.minority = _minority(table, columns.minority)
    # No score depends on names, so ambiguous ones are skipped.
    with diagnostics.about(table.path) if columns.name else suppress(InputError):
        field = headings.NAME.choosing(columns.name)
        used.name = find_column(table, field) or _kind_of_name(table, ids, diagnostics)
    _note_guesses(used, columns, diagnostics)
    return used


def _coordinate(table: Table, field: Field, used: UnitColumns) -> Column:
    """Find a column of coordinates, or raise an error that offers only those that could be one."""
    if column := find_column(table, field):
        return column
    taken = [column.name for column in (used.id, used.population) if column]
    offered = [c.name for c in table.columns if c.name not in taken and _may_be_coordinate(c)]
    if offered:
        raise table.missing_column_error(field.name, field.flag, offered)
    raise FileError(
        f"{table.path} has no column {quoted(field.name)}, nor any that looks like coordinates.",
        f"Add the units' centroids, in metres or degrees, or name their column with {field.flag}.",
        table.path,
    )


def _may_be_coordinate(column: Column) -> bool:
    key = heading_key(column.name)
    if not is_numeric(column) or is_people_or_size(column):
        return False
    return bool(_COORDINATE.search(key)) or any(value < 0 for value in rough_values(column))


def _may_be_people(column: Column, ids: Column | None) -> bool:
    key = heading_key(column.name)
    is_other = any(f.pattern.fullmatch(key) for f in (headings.ID, headings.X, headings.Y))
    is_id = (ids and column.name == ids.name) or is_row_number(column)
    return is_numeric(column) and not (is_other or is_id)


def _population(table: Table, field: Field, ids: Column | None, diagnostics: Diagnostics) -> Column:
    """Choose the population column. A joined table is searched first, as that is its usual use."""
    if table.joined and not field.chosen and (column := find_column(table.joined, field)):
        return column
    column = require_column(table, field, lambda column: _may_be_people(column, ids))
    if table.joined and not field.chosen:
        diagnostics.notes.append(
            f"The people come from {column.path}, as {table.joined.path} has no plain column of "
            "them. Choose another with --population."
        )
    return column


def _kind_of_name(table: Table, ids: Column | None, diagnostics: Diagnostics) -> Column | None:
    """Find names under a heading such as WARDNAME. Those of larger areas repeat, and do not count.

    Of several, it is the one that is headed like the ids, as WD23NM is beside WD23CD.
    """
    found = {
        kind[1] or kind[2]: column
        for column in table.columns
        if (kind := _KIND_OF_NAME.fullmatch(heading_key(column.name)))
        and column != ids
        and has_letters(column)
        and could_identify(column)
    }
    alike = [c for kind, c in found.items() if ids and kind in heading_key(ids.name)]
    if len(names := alike or list(found.values())) != 1:
        return None
    diagnostics.note(f"Guessed the names: {headings.NAME.flag} {quoted(names[0].name)}.")
    return names[0]


def _split(table: Table, chosen: str | None, diagnostics: Diagnostics) -> Column | None:
    column = find_column(table, headings.SPLIT.choosing(chosen))
    if column and not chosen and "" in column.cells:
        diagnostics.notes.append(f"Splits are not counted, as {quoted(column.name)} has blanks.")
        return None
    return column


def _minority(table: Table, text: str) -> tuple[Column, Column]:
    """Find the two columns that `GROUP/BASE` names."""
    # A heading may itself hold a slash.
    cuts = [(text[:at].strip(), text[at + 1 :].strip()) for at, c in enumerate(text) if c == "/"]
    if not (cuts := [cut for cut in cuts if all(cut)]):
        raise InputError(
            f"--minority {quoted(text)} does not name two columns.",
            "Give the group, then all the people it is counted among: --minority BVAP/VAP.",
        )
    group, base = max(cuts, key=lambda cut: sum(map(table.has, cut)))
    return table.column(group, "--minority"), table.column(base, "--minority")


def _note_guesses(used: UnitColumns, asked: Columns, diagnostics: Diagnostics) -> None:
    found = [used.id, used.population, used.x, used.y]
    guesses = [
        f"{field.flag} {quoted(column.name)}"
        for field, column in zip(asked.expected, found, strict=True)
        if column and not field.chosen and fold(column.name) != field.name
    ]
    # A units.csv is written for mcpen, but a layer's `region` may be there by chance.
    if used.region and not asked.region and used.region.noun != "row":
        guesses.append(f"{headings.REGION.flag} {quoted(used.region.name)}")
    if used.split and not asked.split:
        guesses.append(f"{headings.SPLIT.flag} {quoted(used.split.name)}")
    if guesses:
        diagnostics.notes.append(f"Guessed the columns: {' '.join(guesses)}.")
