"""A text table: finding its header, and reading its columns by name."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.rows import OPENING_LINES, Row, read_rows
from mcpen.text import listed, matches, printable

_TOTAL = re.compile(r"(grand |sub-?)?total(s|es)?\b.*|sum|suma", re.IGNORECASE)


def quoted(value: object) -> str:
    """A value from a file, made short and safe enough for a message."""
    text = printable(str(value))
    return f"'{text}'" if len(text) <= 60 else f"'{text[:60]}...'"


@dataclass(frozen=True)
class Column:
    """The cells under one heading, with the line that each came from."""

    path: Path
    name: str
    cells: list[str]
    lines: list[int]

    def error(self, index: int, fault: str, advice: str) -> InputError:
        """Blame one cell. The fault follows its value, as in `is negative`."""
        cell = self.cells[index]
        subject = f"{self.name} {quoted(cell)}" if cell else self.name
        return InputError(f"{self.path}, row {self.lines[index]}: {subject} {fault}.", advice)

    def check_filled(self) -> None:
        if "" in self.cells:
            raise self.error(self.cells.index(""), "is missing", "Fill it in, or delete the row.")

    def check_unique(self, meanings: Sequence[str]) -> None:
        """Refuse two cells that mean the same; `meanings` has an entry for each cell."""
        first: dict[str, int] = {}
        for index, meaning in enumerate(meanings):
            if first.setdefault(meaning, index) != index:
                fault = f"is a duplicate of row {self.lines[first[meaning]]}"
                raise self.error(index, fault, "Delete or correct one of the two rows.")


@dataclass(frozen=True)
class Table:
    path: Path
    header: list[str]
    rows: list[Row]

    def has(self, name: str) -> bool:
        return bool(matches(name, self.header))

    def column(self, name: str, flag: str = "") -> Column:
        """The column of this name in any letter case. `flag` is the way to choose another."""
        found = matches(name, self.header)
        if not found:
            raise self._missing(name, flag)
        if len(found) > 1 or self.header.count(found[0]) > 1:
            raise InputError(
                f"{self.path} has more than one column {quoted(name)}.", "Rename all but one."
            )
        at = self.header.index(found[0])
        cells = [row.cells[at] if at < len(row.cells) else "" for row in self.rows]
        return Column(self.path, found[0], cells, [row.line for row in self.rows])

    def check_no_totals(self, key: Column, known: Collection[str] = ()) -> None:
        """Refuse a row labelled as a total, in its key or, if that is blank, in any cell."""
        for row, label in zip(self.rows, key.cells, strict=True):
            for cell in [label] if label else row.cells:
                if _TOTAL.fullmatch(cell) and cell not in known:
                    raise InputError(
                        f"{self.path}, row {row.line}: {quoted(cell)} looks like a totals row.",
                        "Delete the row: mcpen works out its own totals.",
                    )

    def _missing(self, name: str, flag: str) -> InputError:
        present = listed([quoted(heading) for heading in self.header if heading], most=40)
        step = f"Choose one with {flag}" if flag else f"Name the right one {quoted(name)}"
        return InputError(
            f"{self.path} has no column {quoted(name)}.", f"Its columns are {present}. {step}."
        )


def read_table(
    path: Path, names: Sequence[str], most_rows: int, *, header_optional: bool = False
) -> Table:
    """Read the table whose header best matches `names`.

    If the header is optional and no row has any of the names, they name the columns in order.
    """
    rows = read_rows(path, names, most=OPENING_LINES + most_rows + 1)
    if not rows:
        raise InputError(f"{path} is empty.", f"It needs the columns {', '.join(names)}.")
    start = max(range(min(len(rows), OPENING_LINES)), key=lambda i: _likeness(rows[i], names))
    if header_optional and not rows[start].count_names(names):
        width = max(len(row.cells) for row in rows)
        table = Table(path, [*names, *[""] * width][:width], rows[start:])
    else:
        table = Table(path, rows[start].cells, _without_repeats(rows[start], rows[start + 1 :]))
    _check_length(table, most_rows)
    _check_widths(table)
    return table


def _likeness(row: Row, names: Sequence[str]) -> tuple[bool, int]:
    """Ranks rows as headers. A title has one cell, and few of the names."""
    return row.filled > 1, row.count_names(names)


def _without_repeats(header: Row, rows: list[Row]) -> list[Row]:
    """Drop the copies of the header that joining two files leaves behind."""
    # A header such as `a,b` could just as well be data: a border between units a and b.
    if all(len(cell) <= 1 for cell in header.cells[:2]):
        return rows
    return [row for row in rows if row.cells != header.cells]


def _check_length(table: Table, most_rows: int) -> None:
    if len(table.rows) > most_rows:
        raise InputError(
            f"{table.path} has more than {most_rows:,} rows, which is the limit.",
            "Use larger units, such as tracts in place of blocks.",
        )


def _check_widths(table: Table) -> None:
    """Refuse a row with a cell too many, since its values may lie under the wrong headings."""
    named = len(table.header)
    widths = Counter(len(row.cells) for row in table.rows)
    usual = max(widths, key=widths.__getitem__, default=0)
    for row in table.rows:
        if any(row.cells[named:]) or len(row.cells) > max(named, usual):
            raise InputError(
                f"{table.path}, row {row.line}: {len(row.cells)} cells lie under "
                f"{named} headings: {quoted(' | '.join(row.cells))}.",
                'Put quotes around a value that holds the delimiter, as in "172,372", '
                "or add the missing heading.",
            )
