"""Rows of cleaned cells, and parsing delimited text into them."""

import csv
import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from mcpen.formats.diagnostics import Diagnostics, FileError
from mcpen.formats.limits import MAX_BYTES, SMALL_BYTES, too_many
from mcpen.formats.tabular.decoding import open_text
from mcpen.formats.tabular.headings import Field, heading_key

OPENING_LINES = 200
"""How far into a file to look for its delimiter and its header."""

# The comma is last so that it loses ties: it also turns up in numbers and in names.
_DELIMITERS = "\t;|,"
_DECLARED_DELIMITER = re.compile(r'"?sep=([^"\n])"?[\s,;]*', re.IGNORECASE)
_INVISIBLE = dict.fromkeys(map(ord, "\x00\x1a\u200b\u200e\u200f\u2060\ufeff"))
_WIDE_DIGITS = {0xFEE0 + ord(plain): plain for plain in "0123456789.-+"}
_CLEANING = _INVISIBLE | _WIDE_DIGITS
_FORCED_TEXT = re.compile(r"""'([-=+@].*|[0-9]+)|="(.*)\"""")


class Row(NamedTuple):
    """One row of a table, as text."""

    line: int
    """Where it starts in the file, from 1."""
    cells: list[str]

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))

    def count_fields(self, fields: Collection[Field]) -> int:
        """Count the fields that the row has a heading for."""
        keys = {heading_key(cell) for cell in self.cells if len(cell) < 200}
        return sum(any(map(field.pattern.fullmatch, keys)) for field in fields)

    def header_score(self, fields: Collection[Field]) -> tuple[bool, int, int]:
        """Score the row as a header. A title has one cell, or few, and few of the headings."""
        headings = self.count_fields(fields)
        return self.filled > 1, headings, self.filled if headings else 0


class StoredNumber(str):
    """A cell that its file stored as a number, so that its point is surely a decimal one."""

    __slots__ = ()


def cell_of(value: object) -> str:
    """Convert a value of a workbook, a JSON file or a layer to the text of a cell."""
    if isinstance(value, str):
        return _clean(value.encode(errors="replace").decode())  # JSON allows half a character.
    if isinstance(value, float) and not value.is_integer():
        return "" if math.isnan(value) else StoredNumber(value)
    if isinstance(value, float):
        return str(int(value))
    return "" if value is None or isinstance(value, list | dict | bytes) else str(value)


def read_text_rows(
    path: Path, fields: Collection[Field], limit: int, diagnostics: Diagnostics
) -> list[Row]:
    """Read the rows that are not blank. The expected fields help to detect the delimiter."""
    csv.field_size_limit(MAX_BYTES)  # An extra column may hold whole outlines.
    with open_text(path, diagnostics) as file:
        opening = list(islice(file, OPENING_LINES))
        if opening and (declared := _DECLARED_DELIMITER.fullmatch(opening[0])):
            delimiter, opening[0] = declared[1], "\n"
        else:
            delimiter = max(
                _DELIMITERS, key=lambda option: _delimiter_score(opening, option, fields)
            )
        if path.stat().st_size > SMALL_BYTES:
            _check_length(path, delimiter, limit, diagnostics)
        rows = _closed_rows(path, chain(opening, file), delimiter)
        return list(islice(rows, OPENING_LINES + limit + 1))


def _check_length(path: Path, delimiter: str, limit: int, diagnostics: Diagnostics) -> None:
    with open_text(path, diagnostics) as file:
        filled = filter(any, csv.reader(file, delimiter=delimiter))
        if next(islice(filled, OPENING_LINES + limit, None), None):
            raise too_many(path, "row", limit)


def _delimiter_score(
    lines: list[str], delimiter: str, fields: Collection[Field]
) -> tuple[int, int]:
    """Score a delimiter by the headings that it sets apart, then by the rows that it splits."""
    if not any(delimiter in line for line in lines):
        return 0, 0
    rows = [row for row in _split(lines, delimiter) if row.filled > 1]
    return max((row.count_fields(fields) for row in rows), default=0), len(rows)


def _closed_rows(path: Path, lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    """Yield the rows that are not blank, and refuse a quotation mark that is never closed."""
    # The added line is a row of no cells, unless a quote is still open.
    last = Row(0, [])
    for row in _split(chain(lines, ["\n"]), delimiter):
        if any(row.cells):
            yield row
        last = row
    if last.cells:
        cause = f"{path}, row {last.line}: a quotation mark is never closed."
        raise FileError(cause, "Close it or remove it.", path, last.line)


def _split(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
    line = 1
    for cells in reader:
        yield Row(line, [_clean(cell) for cell in cells])
        line = reader.line_num + 1


def _clean(cell: str) -> str:
    """Drop stray spaces, and the marks that stop a spreadsheet from computing a cell."""
    if cell.isascii() and cell.isalnum():
        return cell
    text = " ".join(unicodedata.normalize("NFC", cell.translate(_CLEANING)).split())
    forced = _FORCED_TEXT.fullmatch(text)
    return (forced[1] or forced[2]) if forced else text
