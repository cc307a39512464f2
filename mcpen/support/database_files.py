"""Recognising the files of databases, without opening those that are in use.

On POSIX, closing any handle on a file drops all the locks that this process's SQLite holds on it.
"""

import os
from contextlib import suppress
from pathlib import Path

_COMPANION_SUFFIXES = ("-journal", "-shm", "-wal")
_HEADER = b"SQLite format 3\0"

_in_use: set[Path] = set()


def note_in_use(path: Path) -> None:
    """Record that this process uses a database, and so may hold locks on it from now on."""
    _in_use.add(path.resolve())


def is_in_use(path: Path) -> bool:
    """Tell whether a path leads, by any link, to such a database or to one of its journals."""
    try:
        has_links, name = path.stat().st_nlink > 1, path.resolve().name.casefold()
    except OSError:
        return False
    suffixes = ("", *_COMPANION_SUFFIXES)
    for file in [f"{database}{suffix}" for database in _in_use.copy() for suffix in suffixes]:
        with suppress(OSError):
            if (has_links or file.casefold().endswith(name)) and path.samefile(file):
                return True
    return False


def is_database_file(path: Path) -> bool:
    """Tell whether a path is any SQLite database, or is where one keeps a journal."""
    file = os.path.realpath(path)
    candidates = {Path(file.removesuffix(suffix)) for suffix in ("", *_COMPANION_SUFFIXES)}
    return any(is_in_use(candidate) or _has_header(candidate) for candidate in candidates)


def _has_header(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(len(_HEADER)) == _HEADER
    return False
