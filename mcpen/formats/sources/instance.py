"""Finding and reading an instance: a folder, a graph or a file of outlines."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics, FileError, quoted
from mcpen.formats.geo.archives import ARCHIVE_SUFFIXES
from mcpen.formats.geo.geography import Geography, RowPair
from mcpen.formats.geo.graphs import DualGraph
from mcpen.formats.geo.map_files import MAP_SUFFIXES, read_map
from mcpen.formats.plans import column_proposal, read_proposal
from mcpen.formats.sources import folder
from mcpen.formats.sources.adjacency import open_folder
from mcpen.formats.sources.columns import Columns, UnitColumns, choose_columns
from mcpen.formats.sources.contiguity import breaks, gap_notes, with_links
from mcpen.formats.sources.graph import open_graph
from mcpen.formats.sources.join import join
from mcpen.formats.sources.opened import OpenedSource, has_coordinates
from mcpen.formats.sources.total_rows import hidden_totals
from mcpen.formats.sources.unit_ids import identify_units
from mcpen.formats.sources.units import read_units, respelled
from mcpen.formats.tabular.files import only_file
from mcpen.formats.tabular.numberings import read_numberings
from mcpen.formats.tabular.table import Table
from mcpen.formats.votes import folder_votes, table_votes
from mcpen.model.instance import Border, Instance, Unit
from mcpen.model.plan import Proposal
from mcpen.model.reference import CURRENT
from mcpen.model.votes import Votes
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
    "a folder that holds units.csv and adjacency.csv, a graph (.json, .graphml, .gml or .gexf), "
    "outlines (.shp, .zip, .gpkg, .geojson or .topojson)"
)


@dataclass(frozen=True)
class Draft:
    """An instance that may be faulty or in pieces, with the table that it came from."""

    path: Path
    asked: Columns
    instance: Instance
    table: Table
    ids: list[str]
    """The unit of each row of the table."""
    used: UnitColumns
    has_borders: bool
    is_numbered: bool
    """Whether the ids are the rows' numbers, and no column of the file."""

    def column_plan(self, name: str, diagnostics: Diagnostics) -> Proposal:
        """Read the plan that a column of the table holds."""
        return column_proposal(self.table.column(name), self.ids, self.instance, diagnostics)

    def column_values(self, name: str, flag: str) -> tuple[str, dict[str, str]]:
        """Read a column of labels: its heading, and the label of each unit that has one."""
        column = self.table.column(name, flag)
        labels = zip(self.ids, respelled(column), strict=True)
        return column.name, {unit_id: label for unit_id, label in labels if label}

    def current_plan(self, diagnostics: Diagnostics) -> Proposal | None:
        """Read the plan of `--current`: a file, here or in the instance's folder, or a column."""
        if not (name := self.asked.current):
            return None
        for file in (Path(name), self.path / name):
            if os.path.isfile(file):  # noqa: PTH113
                return read_proposal(file, self.instance, diagnostics)
        if self.table.has(name):
            return self.column_plan(name, diagnostics)
        headings = self.table.headings
        raise FileError(
            f"--current {quoted(name)} is neither a file nor a column{suggestion(name, headings)}",
            f"The columns of {self.table.path} are {listed(list(map(quoted, headings)), most=40)}.",
        )

    def votes(self, notes: list[str]) -> Votes | None:
        """Read a folder's votes.csv, or else the table's columns that `--lists` names."""
        lists, encoding = self.asked.lists, self.asked.encoding
        votes = folder_votes(self.path, self.instance, notes, lists, encoding)
        if votes is None and lists:
            return table_votes(self.table, self.ids, self.instance, lists, notes)
        return votes


@dataclass(frozen=True)
class Source:
    """What was read from an instance's folder or file: the instance and its reference plans."""

    instance: Instance
    proposals: dict[str, Proposal]
    columns: Columns
    """The columns that were read, spelled as in the file."""
    notes: list[str]
    """Sentences on what was guessed, projected, linked or repaired."""
    draft: Draft = field(repr=False, compare=False)

    def votes(self, notes: list[str]) -> Votes | None:
        """Read the instance's votes, if it has any."""
        return self.draft.votes(notes)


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
    if Path(name).suffix.lower() not in (*MAP_SUFFIXES, *ARCHIVE_SUFFIXES):
        raise InputError(f"{name} is a file, but neither a graph nor outlines.", advice)
    return Path(name)


def read_defaults(path: Path) -> dict[str, object]:
    """Read a folder's instance.toml but for `name`, unchecked. A file has no defaults."""
    return {key: value for key, value in folder.read_settings(path).items() if key != "name"}


def read_instance(path: Path, columns: Columns) -> Source:
    """Read an instance and its plans, and raise all their faults together."""
    with Diagnostics(columns.encoding) as diagnostics:
        return examine(path, columns, diagnostics)


@gc_paused()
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
        if not (name == CURRENT and columns.current):
            with diagnostics.about(files[0]):
                if proposal := _folder_plan(files, instance, diagnostics):
                    proposals[name] = proposal
    with diagnostics.about(path):
        if current := draft.current_plan(diagnostics):
            proposals = dict(sorted((proposals | {CURRENT: current}).items()))
    used = draft.used.as_choice(columns.link_islands)
    if draft.is_numbered:
        used = replace(used, id=None)
    return Source(instance, proposals, used, diagnostics.notes, draft)


def _folder_plan(
    files: list[Path], instance: Instance, diagnostics: Diagnostics
) -> Proposal | None:
    """Read a folder's plan. A faulty file that may be something else is left out, with a note."""
    try:
        return read_proposal(only_file(files), instance, diagnostics)
    except InputError as error:
        if folder.is_surely_plan(files[0]):
            raise
        diagnostics.note(f"Left out {files[0]}, which does not read as a plan: {error.cause}")
        return None


@gc_paused()
def read_draft(
    path: Path, columns: Columns, diagnostics: Diagnostics, joined: Path | None = None
) -> Draft:
    """Read any kind of source as an instance, without checking that it is connected.

    `joined` is a table whose columns are added to the units'.
    """
    name = Path(path.stem).stem if path.suffix.lower() in (".gz", ".bz2") else path.stem
    if path.is_dir():
        with diagnostics.about(path / folder.SETTINGS_FILE):
            name = folder.read_name(path)
    opened = _open(path, columns, diagnostics)
    table = opened.table
    if not table.rows:
        raise InputError(f"{table.path} has no units.", f"Add a {table.noun} for each unit.")
    try:
        table, ids = identify_units(table, columns, diagnostics, opened.references, bool(joined))
    except InputError:
        if not joined:  # Name the other missing columns too, to save a round.
            choose_columns(table, None, columns, diagnostics, needs_xy=False)
        raise
    is_numbered = table.header != opened.table.header
    if opened.merge_parts:
        table = opened.merge_parts(table, ids)
        ids = table.column(ids.name)
    diagnostics.add([*ids.blanks(), *ids.duplicates(ids.cells)])
    if joined:
        table, ids = join(table, ids, joined, columns, diagnostics)
    if joined and opened.drop_empty:
        table = opened.drop_empty(table)
        kept = {row.line for row in table.rows}
        ids = ids.only([at for at, line in enumerate(ids.lines) if line in kept])
    needs_xy = not opened.has_centroids and has_coordinates(table)
    used = choose_columns(table, ids, columns, diagnostics, needs_xy=needs_xy)
    geography = Geography([])
    if table.rows:
        geography = opened.read_geography(table, ids)
    units = read_units(used, geography, diagnostics)
    if not (needs_xy or opened.has_centroids or columns.x or columns.y):
        units = [replace(unit, x=None, y=None) for unit in units]
        diagnostics.note(
            f"{table.path} has no plain columns of coordinates, so D and T are not measured, and "
            "maps are only diagrams. If it has them under other headings, give --x and --y."
        )
    diagnostics.notes += gap_notes(geography.gaps, units, path)
    instance = _assemble(name, units, geography)
    if geography.borders is not None and used.population:
        diagnostics.add(hidden_totals(instance, units, used.population))
    if geography.borders is not None and columns.link_islands:
        instance = with_links(instance, diagnostics.notes)
    if numberings := read_numberings(table, ids, geography.ids, diagnostics):
        instance = replace(instance, numberings=numberings)
    has_borders = geography.borders is not None
    return Draft(path, columns, instance, table, geography.ids, used, has_borders, is_numbered)


def _open(path: Path, columns: Columns, diagnostics: Diagnostics) -> OpenedSource:
    if path.is_dir():
        return open_folder(path, columns, diagnostics)
    found = read_map(path, diagnostics, columns.layer)
    if isinstance(found, DualGraph):
        return open_graph(found, diagnostics)
    from mcpen.formats.sources.layer import open_layer  # It needs the geo extra.

    return open_layer(found, columns, diagnostics)


def _assemble(name: str, units: list[Unit], geography: Geography) -> Instance:
    ids = [unit.id for unit in units]

    def border(rows: RowPair) -> Border:
        a, b = ids[rows[0]], ids[rows[1]]
        return (a, b) if a < b else (b, a)

    lengths = {border(rows): length for rows, length in (geography.borders or {}).items()}
    # Only a faulty table has blank or repeated ids.
    distinct = {unit.id: unit for unit in reversed(units) if unit.id}
    borders = tuple(sorted((a, b) for a, b in lengths if a and a != b))
    measured = borders if any(lengths.values()) else ()
    return Instance(
        str(name),
        tuple(reversed(distinct.values())),
        borders,
        {pair: length for pair in measured if (length := lengths[pair])},
        frozenset(map(border, geography.links)),
    )
