"""Finding and reading an instance: a folder, a graph or a file of outlines."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.geo import LAYER_SUFFIXES, open_outlines
from mcpen.formats.plans import read_proposal
from mcpen.formats.sources import folder
from mcpen.formats.sources.adjacency import open_folder
from mcpen.formats.sources.columns import Columns, UnitColumns, choose_columns, choose_id
from mcpen.formats.sources.contiguity import breaks, with_links
from mcpen.formats.sources.graph import open_graph
from mcpen.formats.sources.join import join
from mcpen.formats.sources.origin import Origin, Rows, Survey
from mcpen.formats.sources.units import hidden_totals, read_units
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
    """What an instance's folder or file holds."""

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
    """An existing folder or file, or else a bundled instance. None means the bundled default."""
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
    """The keys of a folder's instance.toml other than `name`, unchecked. A file has none."""
    return {key: value for key, value in folder.read_settings(path).items() if key != "name"}


def read_instance(path: Path, columns: Columns) -> Source:
    with Diagnostics() as findings:
        return examine(path, columns, findings)


def examine(path: Path, columns: Columns, findings: Diagnostics) -> Source:
    """Read as much as can be read. The result is sound only if no fault was recorded."""
    draft = read_draft(path, columns, findings)
    instance, proposals = draft.instance, {}
    if draft.has_borders and "" not in instance.regions:
        place = folder.table_file(path, "adjacency") if path.is_dir() else path
        findings.add(breaks(instance, place, editable=path.is_dir()))
    for name, files in folder.plan_files(path).items() if path.is_dir() else ():
        with findings.about(files[0]):
            proposals[name] = read_proposal(folder.only_file(files), instance)
    return Source(instance, proposals, draft.used.spelled(columns.link_islands), findings.notes)


@gc_paused()
def read_draft(
    path: Path, columns: Columns, findings: Diagnostics, joined: Path | None = None
) -> Draft:
    """The path that every kind of source takes, from its table of units to an instance."""
    name = path.stem
    if path.is_dir():
        with findings.about(path / folder.SETTINGS):
            name = folder.read_name(path)
    origin = _open(path, columns, findings)
    table, needs_xy = origin.table, not origin.has_centroids
    if not table.rows:
        raise InputError(f"{table.path} has no units.", f"Add a {table.noun} for each unit.")
    try:
        ids = choose_id(table, columns, is_referred_to=path.is_dir())
    except InputError:
        if not joined:  # Name the other missing columns too, to save a round.
            choose_columns(table, None, columns, findings, needs_xy=needs_xy)
        raise
    table = table.without_totals(ids, findings)
    ids = table.column(ids.name)
    findings.add([*ids.blanks(), *ids.duplicates(ids.cells)])
    if joined:
        table, ids = join(table, ids, joined, columns.population)
    used = choose_columns(table, ids, columns, findings, needs_xy=needs_xy)
    survey = Survey([])
    if table.rows:
        survey = origin.survey(table, ids)
    units = read_units(used, survey, findings)
    instance = _assemble(name, units, survey)
    if survey.borders is not None and used.population:
        findings.add(hidden_totals(instance, units, used.population))
    if survey.borders is not None and columns.link_islands:
        instance = with_links(instance, findings.notes)
    return Draft(instance, table, used, survey.borders is not None)


def _open(path: Path, columns: Columns, findings: Diagnostics) -> Origin:
    if path.is_dir():
        return open_folder(path, columns, findings)
    document = load_json(path) if path.suffix.lower() in JSON_SUFFIXES else None
    if isinstance(document, dict) and "nodes" in document:
        return open_graph(path, document, findings)
    return open_outlines(path, document, findings, needs_centroids=not (columns.x or columns.y))


def _assemble(name: str, units: list[Unit], survey: Survey) -> Instance:
    def border(rows: Rows) -> Border:
        a, b = sorted(units[row].id for row in rows)
        return a, b

    lengths = {border(rows): length for rows, length in (survey.borders or {}).items()}
    # Only a faulty table has blank or repeated ids.
    distinct = {unit.id: unit for unit in reversed(units) if unit.id}
    instance = Instance.of(str(name), reversed(distinct.values()), filter(all, lengths))
    return replace(
        instance,
        lengths={pair: length for pair in instance.borders if (length := lengths[pair])},
        links=frozenset(map(border, survey.links)),
    )
