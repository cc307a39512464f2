"""Refusing files that are too large, before they are read into memory."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mcpen.errors import InputError
from mcpen.support.database_files import is_in_use

MAX_UNITS = 100_000
MAX_BYTES = 10**9
SMALL_BYTES = 4 * 10**6
"""A file up to this size is simply read. The rows of a larger one are counted first."""
CHUNK_BYTES = 1 << 20
MAX_COLUMNS = 16_384
"""As many as a spreadsheet has."""
MAX_CELLS = 100_000_000
MAX_LINE_LENGTH = 20_000_000
"""Enough for a cell that holds a detailed outline."""


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Check a file's size, and explain any failure to read it in the block."""
    try:
        size = path.stat().st_size
        if not path.is_file():
            raise InputError(f"{path} is not an ordinary file.", "Give the path of a saved file.")
        if is_in_use(path):
            raise InputError(f"{path} is the database itself.", "Name the file to be read.")
        _check_bytes(f"{path} has", size)
        yield
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.", "Check its name and its folder.") from None
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror or error}.", "Check the path and its permissions."
        ) from None


def first_bytes(path: Path) -> bytes:
    """Read the start of a file, which is enough to tell its type."""
    with reading(path), path.open("rb") as file:
        return file.read(4096)


def check_unpacked_size(path: Path, archive: zipfile.ZipFile) -> None:
    """Refuse a zip file that unpacks to more than the size limit."""
    _check_bytes(f"{path} unpacks to", sum(member.file_size for member in archive.infolist()))


def check_count(path: Path, count: int, noun: str, limit: int = MAX_UNITS) -> None:
    """Refuse a file that has more than `limit` rows, nodes or features."""
    if count > limit:
        raise too_many(path, noun, limit)


def check_shape(path: Path, rows: int, columns: int) -> None:
    """Refuse a table that has too many columns or cells."""
    for count, limit, noun in (
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(
                f"{path} has more than {limit:,} {noun}, which is the limit.",
                "Remove the columns that you do not need.",
            )


def too_many(path: Path, noun: str, limit: int) -> InputError:
    """Make the error for a file that has more than `limit` of something."""
    return InputError(
        f"{path} has more than {limit:,} {noun}s, which is the limit.",
        "Use larger units, such as tracts in place of blocks.",
    )


def _check_bytes(subject: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{subject} {size:,} bytes, and the limit is 1 GB.",
            "Remove the columns that you do not need, or simplify the outlines.",
        )
