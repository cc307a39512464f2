"""Writing files safely: atomically, and with text that no spreadsheet runs as a formula."""

import csv
import io
import os
import re
import secrets
from collections.abc import Iterable, Sequence
from pathlib import Path

from mcpen.errors import InputError
from mcpen.support.database_files import is_database_file
from mcpen.support.interrupts import uninterrupted
from mcpen.support.text import printable

_FORMULA_STARTS = ("=", "+", "-", "@")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


class FileExistsInputError(InputError):
    """The error for a file that exists already, when overwriting was not asked for."""


def csv_text(columns: Sequence[str] | None, rows: Iterable[Sequence[object]]) -> str:
    """Write CSV with numbers in full, in which no text can become a spreadsheet formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if columns:
        writer.writerow(map(_cell, columns))
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: object) -> object:
    if not isinstance(value, str):
        return int(value) if isinstance(value, bool) else value
    if value.isascii() and value.isalnum():
        return value
    text = "\n".join(map(printable, value.split("\n")))
    is_formula = text.lstrip().startswith(_FORMULA_STARTS) and not _NEGATIVE_NUMBER.fullmatch(text)
    return "'" + text if is_formula else text


def check_free(path: Path, force: bool) -> None:
    """Refuse to write to a folder or a database, or to an existing file unless forced."""
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises where access is denied
        raise InputError(f"{path} is a folder.", "Name a file in it.")
    if is_database_file(path):
        raise InputError(
            f"{path} is a database or its journal, and is never overwritten.", "Name another file."
        )
    if os.path.isfile(path) and not force:  # noqa: PTH113
        raise FileExistsInputError(f"{path} exists already.", "Name another file, or add --force.")


def write_file(path: Path, content: bytes, force: bool = False) -> None:
    """Write a file atomically, by renaming a temporary file beside it."""
    check_free(path, force)
    try:
        if path.exists() and not path.is_file():  # A pipe or a device cannot be replaced.
            path.write_bytes(content)
        else:
            with uninterrupted():  # SIGTERM would leave the temporary file behind.
                _replace(path.resolve(), content)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}.",
            "Check that its folder exists, may be written to and has space.",
        ) from error


def _replace(path: Path, content: bytes) -> None:
    temporary = path.with_name(f".mcpen-{secrets.token_hex(6)}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
