"""Picking the borders out of a table that lists pairs of units whether they touch or not."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from pathlib import Path

from mcpen.formats.diagnostics import Diagnostics, quoted
from mcpen.formats.tabular.headings import heading_key
from mcpen.formats.tabular.table import Column, Table
from mcpen.support.text import counted, fold, listed

NO_BORDER = re.compile(r"(0+([.,]0*)?(e[-+]?0+)?|false|no|na|nan|[-.])?", re.IGNORECASE)

_TRUE = re.compile(r"1([.,]0+)?|true|t|yes|y|x|ja|si|sim|oui|tak|ano|wahr|vrai|verdadero")
_NUMBER = re.compile(r"[\d.,' ]+(e[-+]?\d+)?", re.IGNORECASE)
_TOUCHES = re.compile(r"(is|are)?(adjacent|touch(es|ing)?|neighbou?rs?|contiguous)")
_LENGTH = re.compile(r"lengthm?|(shared|border)(length|perim(eter)?)")
_DISTANCE = re.compile(r"dist|entfernung|abstand|afstand|gap")
_MAX_MUTUAL = 4
"""No more units than this can all border each other on a plane."""
_MAX_PER_UNIT = 4
"""A map has under three borders for each unit, and a grid under four with its corners."""


def only_neighbours(
    table: Table, ends: Sequence[Column], units: int, diagnostics: Diagnostics
) -> Table:
    """Drop the pairs that a column marks as apart, and warn if too many are left for a map."""
    rows = len(table.rows)
    may_be_dense = 2 * rows >= units * (units - 1) or rows > 2 * _MAX_PER_UNIT * units
    both_ends = zip(*(end.cells for end in ends), strict=True)
    pairs = list(map(frozenset, both_ends)) if may_be_dense else []
    count = _count(pairs)
    is_complete = 2 * count >= units * (units - 1)
    is_dense = (is_complete and units > _MAX_MUTUAL) or count > 2 * _MAX_PER_UNIT * units
    others = [c for c in map(table.at, range(len(table.header))) if c not in ends]
    flags = [(column, marks) for column in others if (marks := _flags(column))]
    flags.sort(key=lambda flag: not _TOUCHES.fullmatch(heading_key(flag[0].name)))
    choices = list(flags) if is_dense or (is_complete and units >= _MAX_MUTUAL) else []
    if is_dense:
        choices += [(c, marks) for c in others if (marks := _plausible_marks(c, pairs, units))]
    if choices:
        column, marks = choices[0]
        name = quoted(column.name) if column.name else "the column with no heading"
        diagnostics.note(
            f"{table.path}: left out the pairs where {name} is "
            f"{quoted(column.cells[marks.index(False)])} or the like, which leaves "
            f"{counted(_count(list(compress(pairs, marks))), 'border')}."
        )
        return replace(table, rows=list(compress(table.rows, marks)))
    if is_dense:
        diagnostics.note(
            f"{table.path} gives {count:,} borders for {units:,} units, more than a map can have, "
            "so nearly any district counts as connected. Delete the pairs that do not touch, or "
            "mark them with 0 in a column `touches`, and the rest with 1."
        )
    for column, marks in flags:
        if _TOUCHES.fullmatch(heading_key(column.name)):  # The others may be links by sea.
            lines = [str(n) for n, mark in zip(column.lines, marks, strict=True) if not mark]
            diagnostics.note(
                f"{table.path}: every row counts as a border, whatever its {quoted(column.name)}. "
                f"Delete any that is none: row {listed(lines)}."
            )
    for column in others:
        if _LENGTH.fullmatch(heading_key(column.name)):
            cells = zip(column.lines, column.cells, strict=True)
            if corners := [str(line) for line, cell in cells if cell and _is_zero(cell)]:
                diagnostics.note(corner_note(table.path, corners))
    return table


def corner_note(path: Path, lines: Sequence[str]) -> str:
    """Word the note about borders that have no length."""
    return (
        f"{path}: borders of length 0 count like any other. If these are corners, "
        f"delete them: row {listed(lines)}."
    )


def _count(pairs: Sequence[frozenset[str]]) -> int:
    """Count the pairs of different units, each once even if it is listed both ways."""
    return sum(len(pair) == 2 for pair in set(pairs))


def _is_zero(cell: str) -> bool:
    return bool(NO_BORDER.fullmatch(cell))


def _is_sizes(column: Column) -> bool:
    return all(_is_zero(cell) or _NUMBER.fullmatch(cell) for cell in set(column.cells))


def _flags(column: Column) -> list[bool] | None:
    """Read a column of yes and no, however they are written; None for any other column."""
    values = set(column.cells)
    if len(values) > 6:  # Yes and no, each in a few spellings.
        return None
    yes = {value for value in values if _TRUE.fullmatch(fold(value))}
    no = {"" if _is_zero(value) else fold(value) for value in values - yes}
    if not yes or len(no) != 1 or any(map(_NUMBER.fullmatch, no)):
        return None
    return [cell in yes for cell in column.cells]


def _plausible_marks(
    column: Column, pairs: Sequence[frozenset[str]], units: int
) -> list[bool] | None:
    """Mark the rows that a length, a distance or one of two words picks, if they could be a map."""
    if _is_sizes(column):
        is_distance = bool(_DISTANCE.search(heading_key(column.name)))
        readings = [[bool(c) and _is_zero(c) == is_distance for c in column.cells]]
    elif len(values := set(column.cells)) == 2:
        readings = [[cell == value for cell in column.cells] for value in values]
    else:
        return None
    most = min(_MAX_PER_UNIT * units, _count(pairs) - 1)
    likely = [m for m in readings if units / 2 < _count(list(compress(pairs, m))) <= most]
    return likely[0] if len(likely) == 1 else None
