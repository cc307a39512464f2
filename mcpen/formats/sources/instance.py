"""Finding and reading an instance: a folder, a graph or a file of outlines."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.geo.geography import Geography, RowPair
from mcpen.formats.plans import read_proposal
from mcpen.formats.sources import folder
from mcpen.formats.sources.adjacency import open_folder
from mcpen.formats.sources.columns import Columns, UnitColumns, choose_columns
from mcpen.formats.sources.contiguity import breaks, with_links
from mcpen.formats.sources.graph import open_graph
from mcpen.formats.sources.join import join
from mcpen.formats.sources.layer import LAYER_SUFFIXES, open_outlines
from mcpen.formats.sources.opened import OpenedSource
from mcpen.formats.sources.unit_ids import identify_units
from mcpen.formats.sources.units import hidden_totals, read_units
from mcpen.formats.tabular.files import only_file
from mcpen.formats.tabular.records import JSON_SUFFIXES, load_json
from mcpen.formats.tabular.table import Table
from mcpen.model.instance import Border, Instance, Unit
from mcpen.model.plan import Proposal
from mcpen.support.memory import gc_paused
from mcpen.support.resources import resource
from mcpen.support.text import listed, suggestion

__all__ = [
    "Columns",
    "Draft",
    "Source",
    "examine",
    "locate_instance",
    "read_defaults",
    "read_draft",
    "read_instance",
]

_DEFAULT_INSTANCE = "chile-2017"
_KINDS = (
    "a folder that holds units.csv and adjacency.csv, a GerryChain .json graph, "
    "outlines (.shp, .zip, .gpkg or .geojson)"
)


@dataclass(frozen=True)
class Source:
    """What was read from an instance's folder or file: the instance and its reference plans."""

    instance: Instance
    proposals: dict[str, Proposal]
    columns: Columns
    """The columns that were read, spelled as in the file."""
    notes: list[str]
    """Sentences on what was guessed, projected, linked or repaired."""


@dataclass(frozen=True)
class Draft:
    """An instance that may be faulty or in pieces, with the table that it came from."""

    instance: Instance
    table: Table
    used: UnitColumns
    has_borders: bool


def locate_instance(name: str | Path | None) -> Path:
    """Find an existing folder or file, or else a bundled instance. None means the default one."""
    bundled = {path.name: path for path in resource("data").iterdir() if path.is_dir()}
    if name is None:
        return bundled[_DEFAULT_INSTANCE]
    # Unlike those of Path, these tests do not raise on a forbidden or overlong path.
    if os.path.isdir(name):  # noqa: PTH112
        return Path(name)
    if str(name) in bundled:
        return bundled[str(name)]
    advice = f"Give {_KINDS}, or the name of a bundled instance: {listed(sorted(bundled))}."
    if not os.path.exists(name):  # noqa: PTH110
        raise InputError(f"No instance '{name}'{suggestion(str(name), bundled)}", advice)
    if Path(name).suffix.lower() not in (*JSON_SUFFIXES, *LAYER_SUFFIXES):
        raise InputError(f"{name} is a file, but neither a graph nor outlines.", advice)
    return Path(name)


def read_defaults(path: Path) -> dict[str, object]:
    """Read a folder's instance.toml but for `name`, unchecked. A file has no defaults."""
    return {key: value for key, value in folder.read_settings(path).items() if key != "name"}


def read_instance(path: Path, columns: Columns) -> Source:
    """Read an instance and its plans, and raise all their faults together."""
    with Diagnostics() as diagnostics:
        return examine(path, columns, diagnostics)


def examine(path: Path, columns: Columns, diagnostics: Diagnostics) -> Source:
    """Read an instance and its plans as far as possible, recording each fault.

    The result is valid only if no fault was recorded.
    """
    draft = read_draft(path, columns, diagnostics)
    instance, proposals = draft.instance, {}
    if draft.has_borders and "" not in instance.regions:
        place = folder.borders_file(path) if path.is_dir() else path
        diagnostics.add(breaks(instance, place, editable=path.is_dir()))
    for name, files in folder.plan_files(path).items() if path.is_dir() else ():
        with diagnostics.about(files[0]):
            proposals[name] = read_proposal(only_file(files), instance)
    return Source(
        instance, proposals, draft.used.as_choice(columns.link_islands), diagnostics.notes
    )


@gc_paused()
def read_draft(
    path: Path, columns: Columns, diagnostics: Diagnostics, joined: Path | None = None
) -> Draft:
    """Read any kind of source as an instance, without checking that it is connected.

    `joined` is a table whose columns are added to the units'.
    """
    name = path.stem
    if path.is_dir():
        with diagnostics.about(path / folder.SETTINGS):
            name = folder.read_name(path)
    opened = _open(path, columns, diagnostics)
    table, needs_xy = opened.table, not opened.has_centroids
    if not table.rows:
        raise InputError(f"{table.path} has no units.", f"Add a {table.noun} for each unit.")
    try:
        table, ids = identify_units(table, columns, diagnostics, opened.references)
    except InputError:
        if not joined:  # Name the other missing columns too, to save a round.
            choose_columns(table, None, columns, diagnostics, needs_xy=needs_xy)
        raise
    diagnostics.add([*ids.blanks(), *ids.duplicates(ids.cells)])
    if joined:
        table, ids = join(table, ids, joined, columns, diagnostics)
    used = choose_columns(table, ids, columns, diagnostics, needs_xy=needs_xy)
    geography = Geography([])
    if table.rows:
        geography = opened.read_geography(table, ids)
    units = read_units(used, geography, diagnostics)
    instance = _assemble(name, units, geography)
    if geography.borders is not None and used.population:
        diagnostics.add(hidden_totals(instance, units, used.population))
    if geography.borders is not None and columns.link_islands:
        instance = with_links(instance, diagnostics.notes)
    return Draft(instance, table, used, geography.borders is not None)


def _open(path: Path, columns: Columns, diagnostics: Diagnostics) -> OpenedSource:
    if path.is_dir():
        return open_folder(path, columns, diagnostics)
    document = load_json(path) if path.suffix.lower() in JSON_SUFFIXES else None
    if isinstance(document, dict) and "nodes" in document:
        return open_graph(path, document, diagnostics)
    return open_outlines(path, document, diagnostics, needs_centroids=not (columns.x or columns.y))


def _assemble(name: str, units: list[Unit], geography: Geography) -> Instance:
    def border(rows: RowPair) -> Border:
        a, b = sorted(units[row].id for row in rows)
        return a, b

    lengths = {border(rows): length for rows, length in (geography.borders or {}).items()}
    # Only a faulty table has blank or repeated ids.
    distinct = {unit.id: unit for unit in reversed(units) if unit.id}
    instance = Instance.of(str(name), reversed(distinct.values()), filter(all, lengths))
    return replace(
        instance,
        lengths={pair: length for pair in instance.borders if (length := lengths[pair])},
        links=frozenset(map(border, geography.links)),
    )
