"""Decoding the text of a shapefile's table, whichever encoding it has and however it says so."""

import codecs
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.limits import first_bytes
from mcpen.formats.tabular.decoding import choose_encoding

RAW = "ISO-8859-1"
"""The encoding to read with: it gives each byte as one character."""

# By the language driver at byte 29 of a .dbf. Programs write 3 and 87 whatever the text is.
_DRIVERS = {
    **{1: "cp437", 2: "cp850", 19: "cp932", 38: "cp866", 77: "gbk", 78: "cp949", 79: "cp950"},
    **{80: "cp874", 100: "cp852", 101: "cp866", 102: "cp865", 103: "cp861", 106: "cp737"},
    **{107: "cp857", 120: "cp950", 121: "cp949", 122: "gbk", 123: "cp932", 124: "cp874"},
    **{125: "cp1255", 126: "cp1256", 200: "cp1250", 201: "cp1251", 202: "cp1254", 203: "cp1253"},
    **{204: "cp1257", 88: "cp1252", 89: "cp1252", 8: "cp865", 31: "cp852", 35: "cp852"},
    **dict.fromkeys((10, 14, 16, 18, 20, 22, 26, 29, 37, 55), "cp850"),
    **dict.fromkeys((11, 13, 15, 17, 21, 24, 25, 27), "cp437"),
}
_DRIVER_BYTE = 29


def decoded_columns(
    path: Path, parts: dict[str, Path], columns: dict[str, list[Any]], diagnostics: Diagnostics
) -> dict[str, list[Any]]:
    """Decode columns that were read as `RAW`. `parts` are the shapefile's files, by suffix."""
    cells = (cell for column in columns.values() for cell in column if isinstance(cell, str))
    texts = {text: text.encode(RAW) for text in (*columns, *cells) if not text.isascii()}
    if not texts:
        return columns
    encoding = _encoding(path, parts, list(texts.values()), diagnostics)
    decoded = {text: _decoded(raw, encoding, "replace") for text, raw in texts.items()}
    return {
        decoded.get(name, name): [decoded.get(c, c) if isinstance(c, str) else c for c in column]
        for name, column in columns.items()
    }


def _encoding(
    path: Path, parts: dict[str, Path], texts: list[bytes], diagnostics: Diagnostics
) -> str:
    """Choose UTF-8 if it fits; else what the user names; else what the files say; else guess."""
    # An accent of Windows-1252 that ends a word passes for a cut character, and so proves nothing.
    if _fits(texts, "utf-8") and not all(_decoded(text, "utf-8").isascii() for text in texts):
        return "utf-8"
    declared = None if diagnostics.encoding else _declared(parts)
    if declared and declared != "utf-8" and _fits(texts, declared):
        return declared
    return choose_encoding(path, lambda: [b"\n".join(texts)], diagnostics)


def _declared(parts: dict[str, Path]) -> str | None:
    """Read the encoding from the .cpg, which says `UTF-8`, `ANSI 1251` or `88592`, or the .dbf."""
    if ".cpg" in parts:
        name = first_bytes(parts[".cpg"]).decode("ascii", "ignore").strip().lower()
        name = re.sub(r"^(iso)?[-_ ]?8859[-_ ]?", "iso8859-", name)
        name = re.sub(r"^(ansi|oem|windows)?[-_ ]?(?=\d+$)", "cp", name)
        with suppress(LookupError, ValueError):
            b"a".decode(name, "ignore")  # Refuses codecs that are not for text.
            name = codecs.lookup(name).name
            return {"iso8859-1": "cp1252", "shift_jis": "cp932"}.get(name, name)
    return _DRIVERS.get(sum(first_bytes(parts[".dbf"])[_DRIVER_BYTE : _DRIVER_BYTE + 1]))


def _fits(texts: list[bytes], encoding: str) -> bool:
    try:
        for text in texts:
            _decoded(text, encoding)
    except ValueError:
        return False
    return True


def _decoded(text: bytes, encoding: str, errors: str = "strict") -> str:
    """Decode text, dropping a last character that the column's width has cut in two."""
    return codecs.getincrementaldecoder(encoding)(errors).decode(text)
