"""Opening a text file, whichever encoding it was saved in."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from mcpen.errors import InputError
from mcpen.formats.limits import CHUNK_BYTES, first_bytes, reading

_SAVE_AS_TEXT = "Save it again as UTF-8 text; in a spreadsheet, choose 'CSV UTF-8'."
_WORKBOOK_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@contextmanager
def open_text(path: Path) -> Iterator[TextIO]:
    """Open a file for reading. Every kind of line ending comes out as a line feed."""
    try:
        with reading(path), path.open(encoding=_encoding(path)) as file:
            yield file
    except UnicodeError:
        raise InputError(f"{path} is not text in a known encoding.", _SAVE_AS_TEXT) from None


def _encoding(path: Path) -> str:
    """Detect the encoding from the byte-order mark, the zero bytes, or a trial as UTF-8."""
    start = first_bytes(path)
    if start.startswith(_WORKBOOK_MAGIC):
        raise InputError(f"{path} is an .xls or locked workbook, or a zip file.", _SAVE_AS_TEXT)
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start.count(0) > len(start) / 4:  # In UTF-16, half of each Latin letter is a zero byte.
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if 0 in start:
        raise InputError(f"{path} is not a text file.", _SAVE_AS_TEXT)
    return "utf-8-sig" if start.startswith(codecs.BOM_UTF8) or _is_utf8(path) else "cp1252"


def _is_utf8(path: Path) -> bool:
    try:
        with path.open(encoding="utf-8", newline="") as file:
            while file.read(CHUNK_BYTES):
                pass
    except UnicodeDecodeError:
        return False
    return True
