"""Finding and reading the folder of an instance."""

import os
import tomllib
from dataclasses import dataclass
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.contiguity import check_regions_connected
from mcpen.formats.decoding import open_text
from mcpen.formats.ids import UnitIds
from mcpen.formats.outlines import read_outlines, with_outlines
from mcpen.formats.plans import read_proposal
from mcpen.formats.table import Column, read_table
from mcpen.formats.units import MOST_UNITS, Columns, read_unit_table
from mcpen.model.instance import Instance
from mcpen.model.plan import Proposal
from mcpen.resources import resource
from mcpen.text import listed, suggestion

__all__ = ["Columns", "Source", "locate_instance", "read_defaults", "read_instance"]

_DEFAULT_INSTANCE = "chile-2017"
_PLAN_SUFFIX = "-plan.csv"
_MOST_BORDER_ROWS = 20 * MOST_UNITS


@dataclass(frozen=True)
class Source:
    """What an instance's folder holds."""

    instance: Instance
    proposals: dict[str, Proposal]
    columns: Columns
    """The columns that were read, spelled as in the file."""


def locate_instance(name: str | Path | None) -> Path:
    """An existing folder, or else a bundled instance. None means the bundled default."""
    bundled = {path.name: path for path in resource("data").iterdir() if path.is_dir()}
    if name is None:
        return bundled[_DEFAULT_INSTANCE]
    # Unlike those of Path, these tests do not raise on a forbidden or overlong path.
    if os.path.isdir(name):  # noqa: PTH112
        return Path(name)
    if str(name) in bundled:
        return bundled[str(name)]
    advice = (
        "Give a folder that holds units.csv and adjacency.csv, "
        f"or the name of a bundled instance: {listed(sorted(bundled))}."
    )
    if os.path.exists(name):  # noqa: PTH110
        raise InputError(f"{name} is a file, but an instance is a folder.", advice)
    raise InputError(f"No instance '{name}'{suggestion(str(name), bundled)}", advice)


def read_defaults(folder: Path) -> dict[str, object]:
    """The keys of instance.toml other than `name`, unchecked."""
    return {key: value for key, value in _read_settings(folder).items() if key != "name"}


def read_instance(folder: Path, columns: Columns) -> Source:
    unit_table = read_unit_table(folder / "units.csv", columns)
    adjacency = read_table(folder / "adjacency.csv", ["a", "b"], _MOST_BORDER_ROWS)
    a, b = adjacency.column("a"), adjacency.column("b")
    outline_path = folder / "outlines.geojson"
    outlines = read_outlines(outline_path, unit_table.id.name) if outline_path.exists() else []
    units = unit_table.units([*a.cells, *b.cells, *(outline.id for outline in outlines)])
    ids = UnitIds(unit.id for unit in units)
    borders = zip(ids.match(a), ids.match(b), strict=True)
    instance = Instance.of(_read_name(folder), with_outlines(units, outlines), borders)
    _check_no_hidden_total(instance, unit_table.population)
    check_regions_connected(instance, adjacency.path)
    return Source(instance, _read_proposals(folder, instance), unit_table.columns)


def _read_settings(folder: Path) -> dict[str, object]:
    path = folder / "instance.toml"
    if not os.path.exists(path):  # noqa: PTH110
        return {}
    try:
        with open_text(path) as file:
            return tomllib.loads(file.read())
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {error}.",
            'Write one setting a line, with text in quotes: seats = 155, population = "voters".',
        ) from None


def _read_name(folder: Path) -> str:
    name = _read_settings(folder).get("name", folder.resolve().name)
    if not (isinstance(name, str) and name.strip()):
        raise InputError(
            f"{folder / 'instance.toml'}: name must be text, not {name!r}.",
            'Write it in quotes, as in name = "chile-2017".',
        )
    return name.strip()


def _check_no_hidden_total(instance: Instance, population: Column) -> None:
    """Refuse an unlabelled totals row: it borders nothing, and has as many people as the rest."""
    if len(instance.units) <= 3:  # So few units may balance by chance.
        return
    for index, unit in enumerate(instance.units):
        if 2 * unit.population == instance.population and not instance.graph[unit.id]:
            raise population.error(
                index,
                "is the sum of the other rows, so this looks like a totals row",
                "Delete the row, or give the unit a border in adjacency.csv.",
            )


def _read_proposals(folder: Path, instance: Instance) -> dict[str, Proposal]:
    # Finder and Office leave `._NAME` and `~$NAME` beside a file.
    paths = folder.glob(f"[!.~]*{_PLAN_SUFFIX}")
    named = {path.name.removesuffix(_PLAN_SUFFIX): path for path in paths}
    return {name: read_proposal(named[name], instance) for name in sorted(named)}
