"""Reading counts of people or votes, with their marks for none and their prorated fractions."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

from mcpen.formats.diagnostics import Diagnostics, quoted
from mcpen.formats.tabular.numbers import decimal_mark, read_counts, read_decimals
from mcpen.formats.tabular.rows import MergedCell, StoredNumber
from mcpen.formats.tabular.table import Column
from mcpen.support.text import counted, listed

NONE = re.compile(r"[-‐‑‒–—―−ー]{1,3}|nil|zero", re.IGNORECASE)  # noqa: RUF001
"""The marks by which statistical offices say that there are none."""
UNKNOWN = re.compile(r"[.·…:*x/]{1,3}|n[./]?[ad]\.?|nan|<na>|null|none|\(x\)|#n/a", re.IGNORECASE)
"""The marks for a value that is missing, is withheld or does not apply."""

_REVISED = re.compile(r"(?<=\d) ?\(r\d*\)$")  # The US census: 1200(r45678).
_FRACTION = re.compile(r"[-+]?[\d.,'’ ]*[.,]\d*[1-9]\d*|[-+]?[\d.,]+[eE]-\d+")
_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:[.,]\d{3})*[.,](\d{1,3})")
_MAX_COUNT_LENGTH = 400


def read_amounts(
    column: Column,
    diagnostics: Diagnostics,
    siblings: Sequence[Column] = (),
    *,
    prorated: bool = False,
) -> list[Decimal]:
    """Read counts as they stand, fractions included. A dash is 0, with a note.

    `siblings` are the table's other numeric columns. `prorated` says that those have fractions, so
    that `12.345` is one too.
    """
    if marks := [cell for cell in column.cells if NONE.fullmatch(cell)]:
        diagnostics.note(
            f"{column.path}: read {listed([quoted(mark) for mark in sorted(set(marks))])} as 0 in "
            f"{counted(len(marks), column.noun)} of {quoted(column.name)}."
        )
    column = replace(column, cells=list(map(_plain, column.cells)))
    with Diagnostics() as faults:
        column = _without_unusable(column, faults)
        if prorated or has_fractions(column):
            return read_decimals(column, siblings)
        return list(map(Decimal, read_counts(column, minimum=0, siblings=siblings)))


def rounded(column: Column, amounts: Sequence[Decimal], diagnostics: Diagnostics) -> list[int]:
    """Round a column's amounts by largest remainders, which keeps their total, with a note."""
    counts = [int(amount) for amount in amounts]
    fractional = [row for row, amount in enumerate(amounts) if amount != counts[row]]
    if not fractional:
        return counts
    total = int(sum(amounts, Decimal()).to_integral_value(ROUND_HALF_UP))
    fractional.sort(key=lambda row: counts[row] - amounts[row])
    for row in fractional[: total - sum(counts)]:
        counts[row] += 1
    diagnostics.note(
        f"{column.path}: rounded {counted(len(fractional), 'fraction')} in "
        f"{quoted(column.name)} to whole numbers, keeping the total of {total:,}."
    )
    return counts


def has_fractions(column: Column) -> bool:
    """Say whether a column has fractions that cannot be thousands.

    A spreadsheet that takes `1.200` and `1.435` for decimals saves 1.2 and 1.435, so where most
    fractions have three digits, and none rules out thousands, they are not believed.
    """
    cells = [c for c in column.cells if len(c) < _MAX_COUNT_LENGTH and _FRACTION.fullmatch(c)]
    if not cells or decimal_mark(replace(column, cells=cells), whole=True):
        return False
    if column.noun != "row" and any(isinstance(cell, StoredNumber) for cell in cells):
        return True
    groups = [_LIKE_THOUSANDS.fullmatch(cell) for cell in cells]
    if not all(groups) or any("." in cell and "," in cell for cell in cells):
        return True
    return 2 * sum(len(group[1]) == 3 for group in groups if group) < len(cells)


def _plain(cell: str) -> str:
    if NONE.fullmatch(cell):
        return "0"
    return _REVISED.sub("", cell) if cell.endswith(")") else cell


def _without_unusable(column: Column, faults: Diagnostics) -> Column:
    """Record a fault for each cell that hides its count, and select the others."""
    usable = []
    for index, cell in enumerate(column.cells):
        if isinstance(cell, MergedCell):
            advice = "Unmerge the cells, and give each row its own number."
            faults.add([column.error(index, "is merged with the cell above", advice)])
        elif UNKNOWN.fullmatch(cell):
            advice = "Write the number, or 0 if there are none."
            faults.add([column.error(index, "marks a value as unknown or withheld", advice)])
        else:
            usable.append(index)
    return column.only(usable)
