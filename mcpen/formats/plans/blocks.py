"""Plans by a finer unit, such as the census block, whose ids extend the units' ids."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from mcpen.errors import InputError
from mcpen.formats.diagnostics import Diagnostics
from mcpen.formats.tabular.counts import read_amounts
from mcpen.formats.tabular.guessing import find_column
from mcpen.formats.tabular.headings import POPULATION
from mcpen.formats.tabular.identifiers import is_people_or_size
from mcpen.formats.tabular.ids import UnitIds
from mcpen.formats.tabular.numbers import is_numeric
from mcpen.formats.tabular.table import Column, Table
from mcpen.model.instance import Instance
from mcpen.support.text import counted, listed

_BLOCK_DIGITS = 15
"""Of a US census block's GEOID."""
_MIN_PREFIX, _MAX_PREFIX = 2, 40
_MIN_SAME_LENGTH = 0.9
"""The share of a column of codes that have its usual length."""


def begins_with_unit(cell: str, known: UnitIds) -> bool:
    """Say whether a cell may be the id of a part of some unit."""
    block = _block_id(cell)
    lengths = range(_MIN_PREFIX, min(len(block), _MAX_PREFIX))
    is_code = " " not in block and any(map(str.isdigit, block))
    return is_code and any(known.candidates(block[:n]) for n in lengths)


def containing_units(column: Column, known: UnitIds) -> list[str | None] | None:
    """Find the unit that each id begins with; None unless the column is plainly of parts of units.

    It is if it names no unit itself, and its ids, all cut to one length, name half the units.
    """
    if known.count_in(column):
        return None
    blocks = list(map(_block_id, column.cells))
    usual, count = Counter(map(len, blocks)).most_common(1)[0] if blocks else (0, 0)
    if count < _MIN_SAME_LENGTH * len(blocks) or is_people_or_size(column):
        return None
    prefixes = {block for block in blocks if len(block) == usual}
    for length in range(min(usual - 1, _MAX_PREFIX), _MIN_PREFIX - 1, -1):
        prefixes = {prefix[:length] for prefix in prefixes}
        units = {p: found[0] for p in prefixes if len(found := known.candidates(p)) == 1}
        if units and 2 * len(set(units.values())) >= len(known.known):
            return [units.get(block[:length]) if len(block) == usual else None for block in blocks]
    return None


def has_census_blocks(column: Column) -> bool:
    """Say whether a column holds the GEOIDs of US census blocks."""
    blocks = map(_block_id, column.cells)
    return bool(column.cells) and all(len(b) == _BLOCK_DIGITS and b.isdigit() for b in blocks)


def _block_id(cell: str) -> str:
    """Drop the prefix of data.census.gov, and restore the zero that a spreadsheet drops."""
    block = cell[9:] if cell[7:9] == "US" else cell
    return f"0{block}" if len(block) == _BLOCK_DIGITS - 1 and block.isdigit() else block


def gather_blocks(
    table: Table,
    units: Sequence[str | None],
    labels: Sequence[str],
    instance: Instance,
    diagnostics: Diagnostics,
) -> dict[str, str]:
    """Give each unit the district that has most of its people, or else of its blocks."""
    people = _people(table, diagnostics)
    weights: dict[str, Counter[str]] = defaultdict(Counter)
    for row, (unit, label) in enumerate(zip(units, labels, strict=True)):
        if unit and label:
            # A person outweighs any number of empty blocks.
            weights[unit][label] += 1 + (people[row] * len(units) if people else 0)
    diagnostics.note(
        f"{table.path} is by a finer unit than the map: gathered its {counted(len(units), 'row')} "
        f"into the {counted(len(weights), 'unit')} that their ids begin with."
    )
    if outside := units.count(None):
        diagnostics.note(f"{table.path}: left out {counted(outside, 'row')} in no unit of the map.")
    split = {unit: found for unit, found in weights.items() if len(found) > 1}
    note_splits(table.path, split, "people" if people else "rows", instance, diagnostics)
    return {unit: found.most_common(1)[0][0] for unit, found in weights.items()}


def _people(table: Table, diagnostics: Diagnostics) -> list[int] | None:
    """Read the blocks' people, if the file has them. A blank is nobody."""
    try:
        if (column := find_column(table, POPULATION)) and is_numeric(column):
            column = replace(column, cells=[cell or "0" for cell in column.cells])
            return [round(amount) for amount in read_amounts(column, Diagnostics())]
    except InputError as error:
        diagnostics.note(f"The blocks' people were not used. {error.cause}")
    return None


def note_splits(
    path: Path,
    split: Mapping[str, Mapping[str, float]],
    measure: str,
    instance: Instance,
    diagnostics: Diagnostics,
) -> None:
    """Name the units that a plan divides, given how much of each lies in each district."""
    if not split:
        return
    named = []
    for unit in instance.largest_first(split):
        parts = split[unit.id]
        label = max(parts, key=parts.__getitem__)
        named.append(f"{unit} to {label} with {parts[label] / sum(parts.values()):.0%}")
    diagnostics.note(
        f"{path} splits {counted(len(split), 'unit')}, of {instance.people(split):,} people, so "
        f"its figures here are approximate. Each went whole to the district with most of its "
        f"{measure}: {listed(named, most=5)}."
    )
