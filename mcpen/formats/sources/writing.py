"""Writing an instance as the files of a folder, which read back as the same instance."""

import json
import re
from collections.abc import Sequence

from mcpen.formats.output import csv_text
from mcpen.formats.sources.adjacency import ADDED_LINK, AREA, KIND, LENGTH, PERIMETER
from mcpen.formats.sources.folder import OUTLINES, SETTINGS_FILE
from mcpen.formats.sources.instance import Draft
from mcpen.formats.tabular.headings import heading_key
from mcpen.formats.tabular.table import Column
from mcpen.model.instance import Instance
from mcpen.model.plan import Proposal
from mcpen.model.reference import CURRENT
from mcpen.model.votes import Votes

_LIKE_THOUSANDS = re.compile(r"-?\d{1,3}\.\d{3}")
_STANDARD_HEADINGS = ("id", "name", "region", "population", "x", "y", AREA, PERIMETER)


def folder_files(draft: Draft, current: Proposal | None, votes: Votes | None) -> dict[str, bytes]:
    """Write each file's contents. Tables get the byte-order mark that Excel needs for accents."""
    instance, headings = draft.instance, _headings(draft)
    files = {
        "units.csv": _units(draft, headings).encode("utf-8-sig"),
        "adjacency.csv": _adjacency(instance).encode("utf-8-sig"),
        SETTINGS_FILE: _settings(draft, headings, votes).encode(),
    }
    if any(unit.outline for unit in instance.units):
        files[OUTLINES] = _outlines(instance).encode()
    if current:
        files[f"{CURRENT}-plan.csv"] = _plan(current).encode("utf-8-sig")
    if votes:
        rows = ((unit.id, *votes.counts[unit.id]) for unit in instance.units)
        files["votes.csv"] = csv_text(("id", *votes.lists), rows).encode("utf-8-sig")
    return files


def _plan(proposal: Proposal) -> str:
    seats = proposal.seats
    rows = (
        (unit, label, seats[label]) if seats else (unit, label)
        for label, units in proposal.units.items()
        for unit in sorted(units)
    )
    return csv_text(("id", "district", "seats") if seats else ("id", "district"), rows)


def _headings(draft: Draft) -> dict[str, str]:
    """Choose the heading in units.csv of each of the source's columns. Most keep their names."""
    used, taken, headings = draft.used, set(map(heading_key, _STANDARD_HEADINGS)), {}
    rewritten = {"id": used.id, "name": used.name, "region": used.region}
    rewritten["population"] = used.population
    for name in draft.table.headings:
        heading = name
        if (column := rewritten.get(heading_key(name))) and column.name == name:
            heading = heading_key(name)
        else:
            while heading_key(heading) in taken:
                heading = f"source_{heading}"
        taken.add(heading_key(heading))
        headings[name] = heading
    return headings


def _units(draft: Draft, headings: dict[str, str]) -> str:
    units = draft.instance.units
    columns: dict[str, Sequence[object]] = {
        "id": [unit.id for unit in units],
        "name": [unit.name for unit in units],
        "region": [unit.region for unit in units] if draft.used.region else [],
        "population": [unit.population for unit in units],
        "x": [_real(unit.x) for unit in units],
        "y": [_real(unit.y) for unit in units],
        AREA: [_real(unit.area) for unit in units],
        PERIMETER: [_real(unit.perimeter) for unit in units],
    }
    columns = {heading: cells for heading, cells in columns.items() if any(cells)}
    for column in draft.table.columns:
        columns.setdefault(headings[column.name], column.cells)
    if draft.used.minority:  # As plain digits: in another table, `4.000` might be read otherwise.
        group, base = (headings[column.name] for column in draft.used.minority)
        columns[group] = [unit.minority for unit in units]
        columns[base] = [unit.minority_base for unit in units]
    return csv_text(list(columns), zip(*columns.values(), strict=True))


def _real(value: float | None) -> str:
    """Write a number in full, and never such that its decimals could pass for thousands."""
    text = "" if value is None else repr(value).removesuffix(".0")
    return f"{text}0" if _LIKE_THOUSANDS.fullmatch(text) else text


def _adjacency(instance: Instance) -> str:
    rows = [
        (
            *pair,
            ADDED_LINK if pair in instance.links else "border",
            _real(instance.lengths.get(pair)),
        )
        for pair in instance.borders
    ]
    width = 4 if any(unit.perimeter for unit in instance.units) else 3
    return csv_text(("a", "b", KIND, LENGTH)[:width], (row[:width] for row in rows))


def _settings(draft: Draft, headings: dict[str, str], votes: Votes | None) -> str:
    def named(*columns: Column) -> str:
        return "/".join(headings[column.name] for column in columns)

    settings = {"name": draft.instance.name}
    if draft.used.split:
        settings["split_column"] = named(draft.used.split)
    if draft.used.minority:
        settings["minority"] = named(*draft.used.minority)
    if votes:  # So that none is left out as a total when they are read again.
        settings["lists"] = ",".join(votes.lists)
    lines = [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in settings.items()]
    hint = "# Any flag of `mcpen solve` can be set here, with underscores: districts = 4"
    return "\n".join([*lines, hint, ""])


def _outlines(instance: Instance) -> str:
    features = ",\n".join(
        f'{{"type":"Feature","properties":{{"id":{json.dumps(unit.id)}}},'
        f'"geometry":{unit.outline}}}'
        for unit in instance.units
        if unit.outline
    )
    return f'{{"type":"FeatureCollection","features":[\n{features}\n]}}\n'
