"""The files of an instance's folder: which they are, and its settings."""

import os
import re
import tomllib
from pathlib import Path

from mcpen.formats.diagnostics import FileError
from mcpen.formats.limits import SMALL_BYTES
from mcpen.formats.tabular.decoding import open_text
from mcpen.formats.tabular.files import file_names, only_file, table_files
from mcpen.model.reference import reference_spelling
from mcpen.support.text import listed

SETTINGS_FILE = "instance.toml"
OUTLINES = "outlines.geojson"

# Finder and Office leave `._NAME` and `~$NAME` beside a file.
_PLAN = re.compile(r"([^.~].*)-plan\.(?:csv|tsv|xlsx|geojson)", re.IGNORECASE)
_OTHER_PLAN = re.compile(r"([^.~].*)-plan\.(?:json|topojson|zip|shp|gpkg|txt)", re.IGNORECASE)
_BORDERS = re.compile(r"adjacency\.(?:gal|gwt|txt|dat)", re.IGNORECASE)
_MAP = re.compile(r"[^.~].*\.(?:shp|gpkg|zip|geojson|json)", re.IGNORECASE)


def table_file(folder: Path, stem: str) -> Path:
    """Find the one file of a required table."""
    if found := table_files(folder, stem):
        return only_file(found)
    maps = [str(folder / n) for n in file_names(folder) if _MAP.fullmatch(n) and n != OUTLINES]
    other = f" To read a map, name its file: {listed(maps, most=3)}." if maps else ""
    raise FileError(
        f"There is no file {folder / stem}.csv.",
        f"A folder needs units.csv and adjacency.csv, or the same as .xlsx.{other}",
        folder / f"{stem}.csv",
    )


def borders_file(folder: Path) -> Path:
    """Find the file of borders: a table, or else a text file such as GeoDa's."""
    others = [folder / name for name in file_names(folder) if _BORDERS.fullmatch(name)]
    if others and not table_files(folder, "adjacency"):
        return only_file(others)
    return table_file(folder, "adjacency")


def plan_files(folder: Path) -> dict[str, list[Path]]:
    """Find the files of each reference plan, by the plan's name. A table or GeoJSON comes first."""
    return dict(sorted((_plan_files(folder, _OTHER_PLAN) | _plan_files(folder, _PLAN)).items()))


def is_surely_plan(file: Path) -> bool:
    """Say whether a plan's file is a table or GeoJSON. A `work-plan.txt` may be anything."""
    return bool(_PLAN.fullmatch(file.name))


def _plan_files(folder: Path, pattern: re.Pattern[str]) -> dict[str, list[Path]]:
    files: dict[str, list[Path]] = {}
    for match in filter(None, map(pattern.fullmatch, file_names(folder))):
        files.setdefault(_plan_name(match[1]), []).append(folder / match[0])
    return files


def _plan_name(stem: str) -> str:
    """Name a reference plan after its file. Digits alone would be read as a plan's id."""
    return f"plan_{stem}" if stem.strip().isdigit() else reference_spelling(stem)


def read_settings(folder: Path) -> dict[str, object]:
    """Read the keys of instance.toml, unchecked."""
    path = folder / SETTINGS_FILE
    if not os.path.exists(path):  # noqa: PTH110
        return {}
    try:
        with open_text(path) as file:
            text = file.read(SMALL_BYTES)
        if len(text) == SMALL_BYTES:
            raise FileError(f"{path} is far too long.", "It should hold only settings.", path)
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        raise FileError(
            f"{path} is not valid TOML: {error}.",
            'Write one setting a line, with text in quotes: seats = 155, population = "voters".',
            path,
            int(line[1]) if line else None,
        ) from None


def setting_line(folder: Path, key: str) -> int | None:
    """Find the line on which instance.toml sets a key."""
    start = re.compile(rf"""\s*\[?["']?{re.escape(key)}["']?\s*[=.\]]""")
    with open_text(folder / SETTINGS_FILE) as file:
        return next((number for number, line in enumerate(file, 1) if start.match(line)), None)


def read_name(folder: Path) -> str:
    """Read the instance's name from instance.toml, or else take the folder's."""
    name = read_settings(folder).get("name", folder.resolve().name)
    if not (isinstance(name, str) and name.strip()):
        raise FileError(
            f"{folder / SETTINGS_FILE}: name must be text, not {name!r}.",
            'Write it in quotes, as in name = "chile-2017".',
            folder / SETTINGS_FILE,
            setting_line(folder, "name") if (folder / SETTINGS_FILE).exists() else None,
        )
    return name.strip()
