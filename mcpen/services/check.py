"""Finds everything that is wrong with an instance, without solving it."""

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, FileError
from mcpen.formats.pairs import read_pairs
from mcpen.formats.plans import read_allocation
from mcpen.formats.sources.folder import SETTINGS, setting_line
from mcpen.formats.sources.instance import Columns, Source, examine, locate_instance, read_defaults
from mcpen.formats.votes import folder_votes
from mcpen.model.instance import Pair
from mcpen.model.pairs import contradictions
from mcpen.model.settings import Settings
from mcpen.services.solve_input import prepare


@dataclass(frozen=True)
class Checked:
    faults: list[FileError]
    """By file, and then by row."""
    notes: list[str]
    source: Source | None
    """None if there are faults."""
    pairs: tuple[Pair, ...]


def check_instance(name: str | Path | None, flags: Mapping[str, Any], db: Path | None) -> Checked:
    """`flags` are those of `solve` that say how to read an instance, and `pairs`."""
    path, findings = locate_instance(name), Diagnostics()
    defaults = _sound_defaults(path, findings)
    columns = {key: value for key, value in flags.items() if key != "pairs"}
    settings = Settings.merged(defaults, columns)
    source, pairs = None, tuple[Pair, ...]()
    with findings.about(path):
        source = examine(path, Columns.from_settings(asdict(settings)), findings)
    if source and (file := _file(path, flags.get("pairs") or defaults.get("pairs"))):
        with findings.about(file):
            pairs = read_pairs(file, source.instance)
        for error in contradictions(replace(source.instance, pairs=pairs)):
            findings.add([FileError(error.cause, error.advice, file)])
    if source and (file := _file(path, settings.allocation)) and file.is_file():
        with findings.about(file):
            read_allocation(file, source.instance)
    if source:
        with findings.about(path / "votes.csv"):
            folder_votes(path, source.instance, findings.notes)
    if settings.districts and not findings.faults:
        with findings.about(path / SETTINGS):  # Whether the rules fit the map.
            prepare(name, flags, db)
    faults = _in_order(findings.faults)
    return Checked(faults, findings.notes, None if faults else source, pairs)


def _sound_defaults(path: Path, findings: Diagnostics) -> dict[str, Any]:
    """The settings of instance.toml that pass. Each of the others is recorded."""
    try:
        defaults = read_defaults(path)
    except InputError:  # It is recorded when the instance's name is read.
        return {}
    sound = {}
    for key, value in defaults.items():
        with findings.about(path / SETTINGS, setting_line(path, key)):
            _ = Settings.merged({key: value}, {}).goals
            sound[key] = value
    return sound


def _file(folder: Path, name: str | Path | None) -> Path | None:
    """In the folder, or else from where mcpen is run."""
    if name is None:
        return None
    return folder / name if os.path.exists(folder / name) else Path(name)  # noqa: PTH110


def _in_order(faults: list[FileError]) -> list[FileError]:
    files = list(dict.fromkeys(fault.path for fault in faults))
    return sorted(faults, key=lambda fault: (files.index(fault.path), fault.row or 0))
