"""Rows of cleaned cells."""

import math
import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from mcpen.formats.tabular.headings import Field, heading_key

OPENING_LINES = 200
"""How far into a file to look for its delimiter and its header."""

_MAX_HEADINGS = 2_000
_MAX_CLEANED = 100_000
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
        keys = {heading_key(cell) for cell in self.cells[:_MAX_HEADINGS] if len(cell) < 200}
        return sum(any(map(field.pattern.fullmatch, keys)) for field in fields)

    def header_score(self, fields: Collection[Field]) -> tuple[bool, int, int]:
        """Score the row as a header. A title has one cell, or few, and few of the headings."""
        headings = self.count_fields(fields)
        return self.filled > 1, headings, self.filled if headings else 0


class StoredNumber(str):
    """A cell that its file stored as a number, so that its point is surely a decimal one."""

    __slots__ = ()


class MergedCell(str):
    """A cell of a workbook that is merged with the one above, and has its text."""

    __slots__ = ()


class UnsavedFormula(str):
    """A workbook's formula that was saved without its value."""

    __slots__ = ()


def cell_of(value: object) -> str:
    """Convert a value of a workbook, a JSON file or a layer to the text of a cell."""
    if isinstance(value, str):
        return clean(value.encode(errors="replace").decode())  # JSON allows half a character.
    if isinstance(value, float) and not value.is_integer():
        return "" if math.isnan(value) else StoredNumber(value)
    if isinstance(value, float):
        return str(int(value))
    return "" if value is None or isinstance(value, list | dict | bytes) else str(value)


def clean(cell: str) -> str:
    """Drop stray spaces, and the marks that stop a spreadsheet from computing a cell."""
    if cell.isascii() and cell.isalnum():
        return cell
    if len(cell) > _MAX_CLEANED:
        return cell.strip()
    text = " ".join(unicodedata.normalize("NFC", cell.translate(_CLEANING)).split())
    forced = _FORCED_TEXT.fullmatch(text)
    return (forced[1] or forced[2]) if forced else text
