"""Reading numbers, whichever marks they use for decimals and thousands.

A column keeps to one decimal mark. Where both marks fit all its cells and give different values,
as in `397.351`, the table's other numeric columns may settle it. Nothing is guessed.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from mcpen.formats.diagnostics import Diagnostics, FileError, raise_faults
from mcpen.formats.tabular.rows import StoredNumber
from mcpen.formats.tabular.table import MISSING, Column

_MAX_VALUE = 10**10
"""More than any count of people or any coordinate in metres."""
_MAX_LENGTH = 400
_ROUNDING_NOISE = Decimal("1e-9")
"""Prorating in floating point leaves values this near 0, on either side."""

_ANGLE = re.compile(r"[-+−]?[0-9]+[.,][0-9]+")
_OTHER_MARK = {".": ",", ",": "."}


def _pattern(mark: str) -> re.Pattern[str]:
    separator = f"[{_OTHER_MARK[mark]} '’]"
    thousands = rf"[1-9]\d{{0,2}}(?P<gap>{separator})\d{{3}}(?:(?P=gap)\d{{3}})*"
    lakhs = r"[1-9]\d?(?:,\d\d)+,\d{3}|" if mark == "." else ""
    return re.compile(
        rf"(?P<sign>[-+]?)(?=[{mark}]?\d)(?P<whole>{thousands}|{lakhs}\d*)"
        rf"(?:[{mark}](?P<fraction>\d*))?(?P<power>[eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )


_PATTERNS = {mark: _pattern(mark) for mark in _OTHER_MARK}


def read_counts(column: Column, minimum: int, siblings: Sequence[Column] = ()) -> list[int]:
    """Read whole numbers. `siblings` are the table's other numeric columns."""
    with Diagnostics() as diagnostics:
        column, values = _read(column, siblings, diagnostics, whole=True)
        diagnostics.add(_out_of_range(column, values, minimum, _MAX_VALUE))
        diagnostics.add(
            column.error(index, "may have lost digits", "Write the number in full.")
            for index, value in enumerate(values)
            if _is_rounded(column.cells[index], value)
        )
    return [int(value) for value in values]


def read_decimals(column: Column, siblings: Sequence[Column] = ()) -> list[Decimal]:
    """Read numbers of 0 or more exactly. `siblings` are the table's other numeric columns."""
    with Diagnostics() as diagnostics:
        column, values = _read(column, siblings, diagnostics)
        values = [Decimal() if abs(value) < _ROUNDING_NOISE else value for value in values]
        diagnostics.add(_out_of_range(column, values, 0, _MAX_VALUE))
    return values


def rough_values(column: Column, mark: str | None = None) -> list[float]:
    """Read a column only to judge what it holds: a cell that is no number is 0.

    `mark` is the decimal mark that the table's other columns show.
    """
    distinct = replace(column, cells=[cell for cell in set(column.cells) if is_number(cell)])
    if mark not in _values_by_mark(distinct, whole=False):
        mark = decimal_mark(distinct, whole=True) or decimal_mark(distinct)
    mark = mark or "."
    values = {cell: float(_parse(cell, mark, whole=False) or 0) for cell in distinct.cells}
    return [max(-_MAX_VALUE, min(values.get(cell, 0.0), _MAX_VALUE)) for cell in column.cells]


def decimal_mark(column: Column, *, whole: bool = False) -> str | None:
    """Find a decimal mark under which all the cells are numbers, or whole numbers."""
    return next(iter(_values_by_mark(column, whole=whole)), None)


def is_number(cell: str) -> bool:
    """Say whether a cell is a number under either decimal mark."""
    return any(_parse(cell, mark, whole=False) is not None for mark in _PATTERNS)


def read_reals(column: Column, siblings: Sequence[Column] = ()) -> list[float]:
    """Read finite numbers. `siblings` are the table's other numeric columns."""
    with Diagnostics() as diagnostics:
        column, values = _read(column, siblings, diagnostics)
        diagnostics.add(_out_of_range(column, values, -_MAX_VALUE, _MAX_VALUE))
    return [float(value) for value in values]


def read_degrees(column: Column, limit: int) -> list[float]:
    """Read angles within ±`limit`. They have no thousands, so either mark is a decimal one."""
    pointed = [
        StoredNumber(c.replace(",", ".")) if _ANGLE.fullmatch(c) else c for c in column.cells
    ]
    values = read_reals(replace(column, cells=pointed))
    advice = "Give decimal degrees; or, if these are metres, name the columns x and y."
    raise_faults(
        column.error(index, f"is beyond {limit} degrees", advice)
        for index, value in enumerate(values)
        if abs(value) > limit
    )
    return values


def read_sizes(column: Column, siblings: Sequence[Column] = ()) -> list[float | None]:
    """Read areas or lengths. A blank cell gives None."""
    filled = [index for index, cell in enumerate(column.cells) if cell]
    with Diagnostics() as diagnostics:
        given, values = _read(column.only(filled), siblings, diagnostics)
        diagnostics.add(_out_of_range(given, values, 0, _MAX_VALUE**2))
    sizes = dict(zip(filled, map(float, values), strict=True))
    return [sizes.get(index) for index in range(len(column.cells))]


def is_numeric(column: Column) -> bool:
    """Say whether most of a column's first cells are numbers."""
    cells = [cell for cell in column.cells[:50] if cell]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _read(
    column: Column, siblings: Sequence[Column], diagnostics: Diagnostics, *, whole: bool = False
) -> tuple[Column, list[Decimal]]:
    """Return the cells that parse, and their values. The others are recorded as faults."""
    by_mark = _values_by_mark(column, whole=whole)
    if not by_mark:
        faults = _unreadable(column, whole=whole)
        diagnostics.add(column.error(index, *faults[index]) for index in sorted(faults))
        column = column.only([i for i in range(len(column.cells)) if i not in faults])
        by_mark = _values_by_mark(column, whole=whole)
    if len(by_mark) == 1 or by_mark["."] == by_mark[","]:
        return column, next(iter(by_mark.values()))
    if mark := _shared_mark(siblings):
        return column, by_mark[mark]
    raise _ambiguous(column, by_mark["."], by_mark[","])


def _out_of_range(
    column: Column, values: list[Decimal], minimum: int, limit: int
) -> Iterator[FileError]:
    for index, value in enumerate(values):
        if not -limit < value < limit:
            yield column.error(index, "is too large", "Check the value and its separators.")
        elif value < minimum:
            fault = "is negative" if value < 0 else f"is below {minimum}"
            yield column.error(index, fault, f"Give a number of {minimum} or more.")


def _values_by_mark(column: Column, *, whole: bool) -> dict[str, list[Decimal]]:
    """Parse the column under each decimal mark that fits all its cells."""
    digits = "".join(column.cells)
    if digits.isascii() and digits.isdigit() and all(column.cells):
        values = list(map(Decimal, column.cells))
        return {".": values, ",": values}
    by_mark = {}
    for mark in _PATTERNS:
        values = [v for cell in column.cells if (v := _parse(cell, mark, whole=whole)) is not None]
        if len(values) == len(column.cells):
            by_mark[mark] = values
    return by_mark


def _parse(cell: str, mark: str, *, whole: bool) -> Decimal | None:
    if cell.isascii() and cell.isdigit():
        return Decimal(cell)
    if len(cell) > _MAX_LENGTH:
        return None
    parts = _PATTERNS["." if isinstance(cell, StoredNumber) else mark].fullmatch(
        cell.replace("−", "-")
    )
    if not parts:
        return None
    digits = re.sub(r"\D", "", parts["whole"])
    value = Decimal(f"{parts['sign']}{digits}.{parts['fraction'] or ''}{parts['power'] or ''}")
    return None if whole and value != value.to_integral_value() else value


def _shared_mark(columns: Sequence[Column]) -> str | None:
    """Find the decimal mark that these columns prove, if they agree on one."""
    fits = [_values_by_mark(column, whole=False) for column in columns]
    proven = {mark for by_mark in fits if len(by_mark) == 1 for mark in by_mark}
    return proven.pop() if len(proven) == 1 else None


def _is_rounded(cell: str, value: Decimal) -> bool:
    """Detect lost digits: `1.72E+05` is a spreadsheet's display, but R's `1.2e+07` is exact."""
    return "E" in cell and bool(re.search("[.,].*E", cell)) and int(value.as_tuple().exponent) > 0


def _unreadable(column: Column, *, whole: bool) -> dict[int, tuple[str, str]]:
    """Word the fault and advice for each cell that is no number, or is in the rarer style."""
    by_point, by_comma = (
        {i for i, cell in enumerate(column.cells) if _parse(cell, mark, whole=whole) is None}
        for mark in _PATTERNS
    )
    kind, example = ("whole", "172372") if whole else ("finite", "397351.5")
    no_number = f"is not a {kind} number", f"Write it in digits, as in {example}."
    doubtful = (
        "is not a whole number, and may be meant as thousands",
        "Write it in digits, as in 172372. Fractions are rounded if they have four decimals.",
    )
    odd_style = (
        "uses points and commas unlike the rest of its column",
        "Write the whole column in one style, best without thousands separators.",
    )
    not_numbers = {i: no_number if column.cells[i] else MISSING for i in by_point & by_comma}
    not_numbers |= {i: doubtful for i in not_numbers if is_number(column.cells[i])}
    misfits = min(by_point, by_comma, key=len)
    return dict.fromkeys(misfits, odd_style) | not_numbers


def _ambiguous(column: Column, by_point: list[Decimal], by_comma: list[Decimal]) -> FileError:
    index = next(i for i, value in enumerate(by_point) if value != by_comma[i])
    small, large = sorted([by_point[index], by_comma[index]], key=abs)
    return column.error(
        index,
        f"is ambiguous: it could be {small.normalize():f} or {large:f}",
        "Save the column without thousands separators, and with other than three decimals.",
    )
