"""Writing files safely: whole or not at all, and with text that stays text."""

import csv
import io
import os
import re
import secrets
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from mcpen.errors import InputError
from mcpen.support.text import printable

_FORMULA_STARTS = ("=", "+", "-", "@")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


class FileExistsInputError(InputError):
    """The file is there already, and overwriting it was not asked for."""


def csv_text(columns: Sequence[str] | None, rows: Iterable[Sequence[object]]) -> str:
    """CSV with numbers in full, in which no text can become a spreadsheet formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if columns:
        writer.writerow(map(_cell, columns))
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return int(value)
    if not isinstance(value, str):
        return value
    text = "\n".join(map(printable, value.split("\n")))
    runs = text.lstrip().startswith(_FORMULA_STARTS) and not _NEGATIVE_NUMBER.fullmatch(text)
    return "'" + text if runs else text


def check_free(path: Path, force: bool) -> None:
    """Refuse a path that must not be written."""
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises where access is denied
        raise InputError(f"{path} is a folder.", "Name a file in it.")
    if _is_database(path):
        raise InputError(f"{path} is a database, and is never overwritten.", "Name another file.")
    if os.path.isfile(path) and not force:  # noqa: PTH113
        raise FileExistsInputError(f"{path} exists already.", "Name another file, or add --force.")


def _is_database(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(16) == b"SQLite format 3\0"
    return False


def write_file(path: Path, content: bytes, force: bool = False) -> None:
    """Write beside the file and then rename, so that nobody ever sees half of it."""
    check_free(path, force)
    try:
        if path.exists() and not path.is_file():  # A pipe or a device cannot be replaced.
            path.write_bytes(content)
        else:
            _replace(path.resolve(), content)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}.",
            "Check that its folder exists, may be written to and has space.",
        ) from error


def _replace(path: Path, content: bytes) -> None:
    draft = path.with_name(f".mcpen-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
