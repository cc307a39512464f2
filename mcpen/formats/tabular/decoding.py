"""Opening a text file, whichever encoding it was saved in."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TextIO

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, quoted
from mcpen.formats.limits import CHUNK_BYTES, first_bytes, reading
from mcpen.formats.tabular.code_pages import guess_code_page

_SAVE_AS_TEXT = "Save it again as UTF-8 text; in a spreadsheet, choose 'CSV UTF-8'."
_NAME_IT = "Name its encoding with --encoding, such as cp1250 or shift_jis, or save it as UTF-8."
_WORKBOOK_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_WORD = re.compile(r"[^\s,;|\"]+")


@contextmanager
def open_text(path: Path, diagnostics: Diagnostics | None = None) -> Iterator[TextIO]:
    """Open a file for reading. Every kind of line ending comes out as a line feed.

    `diagnostics` gives the encoding that the user named, and takes the note of a guessed one.
    """
    with reading(path):
        encoding = _file_encoding(path, diagnostics or Diagnostics())
        try:
            with path.open(encoding=encoding) as file:
                yield file
        except UnicodeError:
            name = encoding.removesuffix("-sig")
            raise InputError(f"{path} is not all text in the encoding {name}.", _NAME_IT) from None


def choose_encoding(
    path: Path, chunks: Callable[[], Iterable[bytes]], diagnostics: Diagnostics
) -> str:
    """Choose the encoding of a file's text, whose bytes `chunks` yields afresh at each call.

    It is UTF-8 if that fits, as the files of one map may differ; else the encoding that the user
    named; else a guess, with a note.
    """
    named = diagnostics.encoding and _codec(diagnostics.encoding)
    if _is_utf8(chunks()) and not (named and named.startswith("iso2022")):  # That one has 7 bits.
        return "utf-8"
    if named:
        return named
    if not (guess := guess_code_page(chunks())):
        raise InputError(f"{path} is not text in a known encoding.", _NAME_IT)
    text = next(chunk for chunk in chunks() if not chunk.isascii()).decode(guess, "replace")
    example = next((word for word in _WORD.findall(text) if not word.isascii()), "")
    diagnostics.note(
        f"{path} is not UTF-8, so it was read as {guess}, which gives {quoted(example)}. "
        "If that is wrong, name the encoding with --encoding."
    )
    return guess


def _file_encoding(path: Path, diagnostics: Diagnostics) -> str:
    """Detect the encoding from the byte-order mark, the zero bytes, or the text itself."""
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
    if start.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    return choose_encoding(path, partial(_chunks, path), diagnostics)


def _chunks(path: Path) -> Iterator[bytes]:
    """Yield a file's bytes in pieces that end with a line, unless that is very long."""
    with path.open("rb") as file:
        while chunk := file.read(CHUNK_BYTES):
            yield chunk + file.readline(CHUNK_BYTES)


def _codec(name: str) -> str:
    """Give Python's name for an encoding, and refuse an unknown one."""
    try:
        b"a".decode(name, "ignore")  # Refuses codecs that are not for text, such as hex.
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        raise InputError(
            f"--encoding {quoted(name)} is not a known encoding.",
            "Give one such as cp1252, cp1250, cp1251, latin2, shift_jis, gbk or big5.",
        ) from None


def _is_utf8(chunks: Iterable[bytes]) -> bool:
    try:
        for _ in codecs.iterdecode(chunks, "utf-8"):
            pass
    except UnicodeDecodeError:
        return False
    return True
