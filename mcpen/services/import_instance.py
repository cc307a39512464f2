"""Turns a graph or a file of outlines into a folder that the analyst can edit."""

import os
from dataclasses import dataclass
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, FileError
from mcpen.formats.output import check_free, write_file
from mcpen.formats.sources.contiguity import breaks
from mcpen.formats.sources.folder import OUTLINES
from mcpen.formats.sources.instance import Columns, locate_instance, read_draft
from mcpen.formats.sources.writing import folder_files
from mcpen.model.instance import Instance


@dataclass(frozen=True)
class Imported:
    instance: Instance
    notes: list[str]
    breaks: list[FileError]
    """The regions in pieces. They do not stop an import, as the folder is where to mend them."""


def import_instance(
    source: str | Path, folder: Path, columns: Columns, joined: Path | None, force: bool
) -> Imported:
    """`joined` is a table whose columns the units take on, by id."""
    path = locate_instance(source)
    if path.is_dir():
        raise InputError(
            f"{source} is a folder, which `mcpen solve` reads as it is.",
            "Name the file to import: a graph (.json), or outlines (.shp, .zip, .gpkg, .geojson).",
        )
    with Diagnostics() as findings:
        draft = read_draft(path, columns, findings, joined)
    files = folder_files(draft)
    _check_room(folder, [*files, OUTLINES], [path, joined or path], force)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if OUTLINES not in files:  # An earlier import's would be read with the new units.
            (folder / OUTLINES).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write the folder {folder}: {error.strerror}.", "Name another with -o."
        ) from None
    for name, content in files.items():
        write_file(folder / name, content, force)
    pieces = breaks(draft.instance, folder / "adjacency.csv", editable=True)
    return Imported(draft.instance, findings.notes, list(pieces))


def _check_room(folder: Path, names: list[str], inputs: list[Path], force: bool) -> None:
    """Refuse before the first file is written, so that no folder is left half new."""
    for target in (folder / name for name in names):
        if os.path.exists(target) and any(map(target.samefile, inputs)):  # noqa: PTH110
            raise InputError(f"{target} is being imported.", "Name another folder with -o.")
        check_free(target, force)
