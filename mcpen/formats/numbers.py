"""Reading numbers, whichever marks they use for decimals and thousands.

A column keeps to one decimal mark. Where both marks fit all its cells and give different values,
as in `397.351`, the table's other numeric columns may settle it. Nothing is guessed.
"""

import re
from collections.abc import Sequence
from decimal import Decimal

from mcpen.errors import InputError
from mcpen.formats.table import Column

_LARGEST = 10**10
"""More than any count of people or any coordinate in metres."""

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


def read_counts(column: Column, least: int, beside: Sequence[Column] = ()) -> list[int]:
    """Whole numbers of at least `least`. `beside` holds the table's other numeric columns."""
    values = _read(column, beside, whole=True)
    for index, value in enumerate(values):
        if value < least:
            fault = "is negative" if value < 0 else f"is below {least}"
            raise column.error(index, fault, f"Give a whole number of {least} or more.")
        if _is_rounded(column.cells[index], value):
            raise column.error(index, "may have lost digits", "Write the number in full.")
    return [int(value) for value in values]


def read_reals(column: Column, beside: Sequence[Column] = ()) -> list[float]:
    """Finite numbers. `beside` holds the table's other numeric columns."""
    return [float(value) for value in _read(column, beside, whole=False)]


def _read(column: Column, beside: Sequence[Column], *, whole: bool) -> list[Decimal]:
    column.check_filled()
    readings = _readings(column, whole=whole)
    if not readings:
        raise _unreadable(column, whole=whole)
    if len(readings) == 1 or readings["."] == readings[","]:
        values = next(iter(readings.values()))
    elif mark := _shared_mark(beside):
        values = readings[mark]
    else:
        raise _ambiguous(column, readings["."], readings[","])
    for index, value in enumerate(values):
        if not -_LARGEST < value < _LARGEST:
            raise column.error(index, "is too large", "Check the value and its separators.")
    return values


def _readings(column: Column, *, whole: bool) -> dict[str, list[Decimal]]:
    """The column's values under each decimal mark that fits all its cells."""
    readings = {}
    for mark in _PATTERNS:
        values = [v for cell in column.cells if (v := _parse(cell, mark, whole=whole)) is not None]
        if len(values) == len(column.cells):
            readings[mark] = values
    return readings


def _parse(cell: str, mark: str, *, whole: bool) -> Decimal | None:
    if cell.isascii() and cell.isdigit():
        return Decimal(cell)
    parts = _PATTERNS[mark].fullmatch(cell.replace("−", "-"))
    if not parts:
        return None
    digits = re.sub(r"\D", "", parts["whole"])
    value = Decimal(f"{parts['sign']}{digits}.{parts['fraction'] or ''}{parts['power'] or ''}")
    return None if whole and value != value.to_integral_value() else value


def _shared_mark(columns: Sequence[Column]) -> str | None:
    """The decimal mark that these columns prove, if they agree on one."""
    fits = [_readings(column, whole=False) for column in columns]
    proven = {mark for readings in fits if len(readings) == 1 for mark in readings}
    return proven.pop() if len(proven) == 1 else None


def _is_rounded(cell: str, value: Decimal) -> bool:
    """True of `1.72E+05`, a spreadsheet's display, but not of `1e+05`, which R writes exactly."""
    return bool(re.search("[.,].*[eE]", cell)) and int(value.as_tuple().exponent) > 0


def _unreadable(column: Column, *, whole: bool) -> InputError:
    """Blame a cell that is no number, or else the first that breaks the commoner style."""
    misfits = [
        [i for i, cell in enumerate(column.cells) if _parse(cell, mark, whole=whole) is None]
        for mark in _PATTERNS
    ]
    if hopeless := set(misfits[0]) & set(misfits[1]):
        kind, example = ("whole", "172372") if whole else ("finite", "397351.5")
        return column.error(
            min(hopeless), f"is not a {kind} number", f"Write it in digits, as in {example}."
        )
    return column.error(
        min(misfits, key=len)[0],
        "uses points and commas unlike the rest of its column",
        "Write the whole column in one style, best without thousands separators.",
    )


def _ambiguous(column: Column, by_point: list[Decimal], by_comma: list[Decimal]) -> InputError:
    index = next(i for i, value in enumerate(by_point) if value != by_comma[i])
    small, large = sorted([by_point[index], by_comma[index]], key=abs)
    return column.error(
        index,
        f"is ambiguous: it could be {small.normalize():f} or {large:f}",
        "Save the column without thousands separators, and with other than three decimals.",
    )
