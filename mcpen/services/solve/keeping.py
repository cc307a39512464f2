"""Marking on the map what `--keep-district` and `--keep-whole` name."""

import csv
from collections.abc import Collection
from dataclasses import replace

from mcpen.errors import InputError
from mcpen.formats.diagnostics import quoted
from mcpen.formats.sources.instance import Source
from mcpen.model.instance import Instance
from mcpen.model.plan import District
from mcpen.model.reference import CURRENT, seated
from mcpen.model.rules import Rules
from mcpen.model.settings import Settings
from mcpen.support.text import fold, listed, matches, suggestion

_MAX_COMMAS = 5
"""In one name."""


def with_kept(instance: Instance, source: Source, settings: Settings, rules: Rules) -> Instance:
    """Give each unit its kept district, and its area that must stay whole, where it has one."""
    if not (settings.keep_district or settings.keep_whole):
        return instance
    districts = _kept_districts(source, settings.keep_district, rules)
    kept = {unit: (d.label, d.seats) for d in districts for unit in d.units}
    areas = _whole_areas(source, settings.keep_whole) if settings.keep_whole else {}
    units = []
    for unit in instance.units:
        label, seats = kept.get(unit.id, (None, None))
        units.append(
            replace(unit, whole_area=areas.get(unit.id), kept_district=label, kept_seats=seats)
        )
    return replace(instance, units=tuple(units))


def _kept_districts(source: Source, text: str | None, rules: Rules) -> list[District]:
    """Find the named districts of today's plan. If it states no seats, the seat rule gives them."""
    if not text:
        return []
    if not (current := source.proposals.get(CURRENT)):
        raise InputError(
            f"--keep-district needs today's plan, and {source.instance.name} has none.",
            "Add current-plan.csv to the instance, or name a file or a column with --current.",
        )
    labels = _named(text, current.units, "--keep-district", "today's plan", "district")
    plan = seated(source.instance, rules, current, leading={})
    is_national = len(plan.assignment) == len(source.instance.units)
    if current.seats is None and rules.min_seats < rules.max_seats:
        if not is_national or plan.seats != rules.seats:
            raise InputError(
                "--keep-district keeps a district's seats, but today's plan states none, and the "
                f"seat rule cannot give it the nation's {rules.seats}.",
                "Add a column of seats to today's plan.",
            )
        seats = [f"{d.seats} for district {d.label}" for d in plan.districts if d.label in labels]
        note = f"Today's plan states no seats. The seat rule gives {listed(seats)}."
        if note not in source.notes:
            source.notes.append(note)
    return [district for district in plan.districts if district.label in labels]


def _whole_areas(source: Source, text: str) -> dict[str, str]:
    """Name the area of each unit that lies in one of `COL` or `COL=V1,V2`."""
    table = source.draft.table
    heading, equals, values = text.partition("=")
    if text in table.headings:
        heading, equals = text, ""
    column, value_of = source.draft.column_values(heading.strip(), "--keep-whole")
    known = dict.fromkeys(value_of.values())
    if not known:
        raise InputError(f"--keep-whole: the column {quoted(column)} is empty.", "Name another.")
    if equals:
        known = dict.fromkeys(_named(values, known, "--keep-whole", quoted(column), "value"))
    return {unit: f"{column} {value}" for unit, value in value_of.items() if value in known}


def _named(text: str, known: Collection[str], flag: str, place: str, noun: str) -> list[str]:
    """Find the known names that a list with commas means. A name with commas needs no quotes."""
    parts = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    parts = [part.strip() for part in parts if part.strip()]
    everything = f"Its {noun}s are {listed(list(map(quoted, known)), most=40)}."
    if not parts:
        raise InputError(f"{flag} names no {noun} of {place}.", everything)
    by_key: dict[str, list[str]] = {}
    for name in known:
        by_key.setdefault(_key(name), []).append(name)
    readings: list[list[list[str]]] = [[[]]]  # Up to two ways to read the first so many parts.
    for end in range(1, len(parts) + 1):
        found = [
            [*reading, name]
            for start in range(max(0, end - 1 - _MAX_COMMAS), end)
            for name in _candidates(", ".join(parts[start:end]), by_key)
            if start == end - 1 or '"' not in text
            for reading in readings[start]
        ]
        readings.append(found[:2])
    if len(readings[-1]) > 1:
        ways = " or ".join(",".join(f'"{name}"' for name in way) for way in readings[-1])
        raise InputError(f"{flag} could mean {ways}.", "Type one of these, with its quotes.")
    if not readings[-1]:
        unknown = parts[max(at for at, found in enumerate(readings) if found)]
        cause = f"{flag}: {place} has no {noun} {quoted(unknown)}{_near(unknown, known)}"
        raise InputError(cause, everything)
    return readings[-1][0]


def _key(name: str) -> str:
    return ",".join(part.strip() for part in fold(name).split(","))


def _candidates(typed: str, by_key: dict[str, list[str]]) -> list[str]:
    alike = by_key.get(_key(typed), [])
    return matches(typed, alike) or alike


def _near(typed: str, known: Collection[str]) -> str:
    """End a sentence with the names that begin like the typed one, or else with a close one."""
    longer = [name for name in known if fold(name).startswith(fold(typed))]
    return f"; did you mean {' or '.join(longer[:4])}?" if longer else suggestion(typed, known)
