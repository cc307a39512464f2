"""Turning a graph or a file of outlines into a folder that the analyst can edit."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, FileError
from mcpen.formats.output import check_free, write_file
from mcpen.formats.sources.contiguity import breaks
from mcpen.formats.sources.folder import OUTLINES
from mcpen.formats.sources.instance import Columns, locate_instance, read_draft
from mcpen.formats.sources.writing import folder_files
from mcpen.model.instance import Instance
from mcpen.model.settings import Settings
from mcpen.services.common.commands import db_flag, instance_argument
from mcpen.services.common.result import Result, Rows
from mcpen.support.text import counted


@dataclass(frozen=True)
class ImportResult(Result):
    """An instance that has been written as a folder."""

    instance: Instance
    folder: Path
    breaks: Sequence[FileError]
    """The regions in pieces. They do not stop an import, as the folder is where to mend them."""
    notes: Sequence[str]

    def as_rows(self) -> Rows:
        units, borders = len(self.instance.units), len(self.instance.borders)
        record = {"folder": str(self.folder), "units": units, "borders": borders}
        return Rows(list(record), [record])


def import_instance(
    source: str | Path,
    folder: Path,
    flags: Mapping[str, Any],
    *,
    joined: Path | None = None,
    simplify: float | None = None,
    force: bool = False,
    db: Path | None = None,
) -> ImportResult:
    """Read a graph or outlines as `flags` say, and write them as a folder.

    `joined` is a table whose columns the units take on, by id. `simplify` is the size, in metres,
    of the details that the written outlines lose. `db` is only for the next command.
    """
    if simplify is not None and not 0 < simplify < math.inf:
        raise InputError(f"--simplify is {simplify:g}.", "Give metres above 0, such as 20.")
    columns = Columns.from_settings(asdict(Settings().with_flags(flags)))
    path = locate_instance(source)
    if path.is_dir():
        raise InputError(
            f"{source} is a folder, which `mcpen solve` reads as it is.",
            "Name the file to import: a graph (.json), or outlines (.shp, .zip, .gpkg, .geojson).",
        )
    with Diagnostics(columns.encoding) as diagnostics:
        draft = read_draft(path, columns, diagnostics, joined)
        current = draft.current_plan(diagnostics)
        votes = draft.votes(diagnostics.notes)
    if simplify:
        draft = replace(draft, instance=_simplified(draft.instance, simplify, diagnostics.notes))
    _write_folder(folder_files(draft, current, votes), folder, [path, joined or path], force)
    instance = draft.instance
    pieces = list(breaks(instance, folder / "adjacency.csv", editable=True))
    units, borders = counted(len(instance.units), "unit"), counted(len(instance.borders), "border")
    links = " --link-islands" if pieces else ""
    notes = [
        *diagnostics.notes,
        *(line for piece in pieces for line in str(piece).split("\n")),
        f"Wrote {units} and {borders} to {folder}.",
        f"Next: mcpen solve {instance_argument(folder)} --districts N{links}{db_flag(db)}",
    ]
    return ImportResult(instance, folder, pieces, notes)


def _simplified(instance: Instance, metres: float, notes: list[str]) -> Instance:
    if not (outlines := {unit.id: unit.outline for unit in instance.units if unit.outline}):
        notes.append(f"{instance.name} has no outlines to simplify.")
        return instance
    from mcpen.formats.geo.simplify import simplified  # It needs the geo extra.

    lighter = dict(zip(outlines, simplified(list(outlines.values()), metres, notes), strict=True))
    units = tuple(replace(unit, outline=lighter.get(unit.id)) for unit in instance.units)
    return replace(instance, units=units)


def _write_folder(files: dict[str, bytes], folder: Path, inputs: list[Path], force: bool) -> None:
    _check_room(folder, [*files, OUTLINES], inputs, force)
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


def _check_room(folder: Path, names: list[str], inputs: list[Path], force: bool) -> None:
    """Refuse before the first file is written, so that no folder is left half new."""
    for target in (folder / name for name in names):
        if os.path.exists(target) and any(map(target.samefile, inputs)):  # noqa: PTH110
            raise InputError(f"{target} is being imported.", "Name another folder with -o.")
        check_free(target, force)
