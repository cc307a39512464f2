"""Finding a table's file in a folder, whichever format it was saved in."""

import re
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import FileError


def table_files(folder: Path, stem: str) -> list[Path]:
    """Find `STEM.csv`, `STEM.tsv` and `STEM.xlsx`, in any letter case."""
    pattern = re.compile(rf"{stem}\.(csv|tsv|xlsx)")
    return [folder / name for name in file_names(folder) if pattern.fullmatch(name.lower())]


def only_file(paths: list[Path]) -> Path:
    """Return the one file of a table, and refuse several."""
    if len(paths) > 1:
        cause = f"{' and '.join(map(str, paths))} stand for the same table."
        raise FileError(cause, "Keep one, and move or rename the rest.", paths[0])
    return paths[0]


def file_names(folder: Path) -> list[str]:
    """List the names in a folder, in order."""
    try:
        return sorted(path.name for path in folder.iterdir())
    except OSError as error:
        raise InputError(
            f"Cannot read {folder}: {error.strerror}.", "Check the path and its permissions."
        ) from None
