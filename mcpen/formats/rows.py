"""Splitting a text file into rows of tidy cells."""

import csv
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from mcpen.errors import InputError
from mcpen.formats.decoding import MOST_BYTES, open_text
from mcpen.text import fold

OPENING_LINES = 200
"""How far into a file to look for its delimiter and its header."""

# The comma is last so that it loses ties: it also turns up in numbers and in names.
_DELIMITERS = "\t;|,"
_DECLARED_DELIMITER = re.compile(r'"?sep=([^"\n])"?[\s,;]*', re.IGNORECASE)
_INVISIBLE = dict.fromkeys(map(ord, "\x00\x1a\u200b\u200e\u200f\u2060\ufeff"))
_WIDE_DIGITS = {0xFF10 + digit: str(digit) for digit in range(10)}
_PLAIN = _INVISIBLE | _WIDE_DIGITS
_FORCED_TEXT = re.compile(r"""'([-=+@].*|[0-9]+)|="(.*)\"""")


class Row(NamedTuple):
    line: int
    """Where it starts in the file, from 1."""
    cells: list[str]

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))

    def count_names(self, names: Collection[str]) -> int:
        """How many of these column names the row holds."""
        return len({fold(name) for name in names} & {fold(c) for c in self.cells if len(c) < 200})


def read_rows(path: Path, names: Collection[str], most: int) -> list[Row]:
    """At most `most` rows, none of them blank. The expected column names hint at the delimiter."""
    csv.field_size_limit(MOST_BYTES)  # An extra column may hold whole outlines.
    with open_text(path) as file:
        opening = list(islice(file, OPENING_LINES))
        if opening and (declared := _DECLARED_DELIMITER.fullmatch(opening[0])):
            delimiter, opening[0] = declared[1], "\n"
        else:
            delimiter = max(_DELIMITERS, key=lambda option: _fit(opening, option, names))
        lines = chain(opening, file)
        return list(islice(_closed_rows(path, lines, delimiter), most))


def _fit(lines: list[str], delimiter: str, names: Collection[str]) -> tuple[int, int]:
    """How well a delimiter suits: the column names that it sets apart, then the rows it splits."""
    rows = [row for row in _split(lines, delimiter) if row.filled > 1]
    return max((row.count_names(names) for row in rows), default=0), len(rows)


def _closed_rows(path: Path, lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    """The rows that are not blank, provided that no open quote swallows the end of the file."""
    # The added line is a row of no cells, unless a quote is still open.
    last = Row(0, [])
    for row in _split(chain(lines, ["\n"]), delimiter):
        if any(row.cells):
            yield row
        last = row
    if last.cells:
        raise InputError(
            f"{path}, row {last.line}: a quotation mark is never closed.", "Close it or remove it."
        )


def _split(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
    line = 1
    for cells in reader:
        yield Row(line, [_tidy(cell) for cell in cells])
        line = reader.line_num + 1


def _tidy(cell: str) -> str:
    """Drop stray spaces, and the marks that stop a spreadsheet from computing a cell."""
    if cell.isascii() and cell.isalnum():
        return cell
    text = " ".join(unicodedata.normalize("NFC", cell.translate(_PLAIN)).split())
    forced = _FORCED_TEXT.fullmatch(text)
    return (forced[1] or forced[2]) if forced else text
