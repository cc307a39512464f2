"""What plans agree on, as tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from mcpen.analysis.settled import OFTEN, Settled, UnitPair
from mcpen.render.table import Block, TextTable
from mcpen.render.values import format_count, format_percent
from mcpen.support.text import listed

_IN_SUMMARY, _MAX_COMPANIONS, _MAX_NAMES = 8, 24, 12
SETTLED_KEY = "Settled: how much of a unit's district stays with it from plan to plan."


class UnitTable(NamedTuple):
    """A table, with the units that each of its rows is about."""

    table: TextTable
    unit_ids: Sequence[Sequence[str]]
    name: str
    """A word or two, for a list of tables."""
    by: str
    """The value of `--by` that prints all its rows."""


def format_share(share: float) -> str:
    """Write a share in whole percent. Only all is 100%, and only none is 0%."""
    if 0 < share < 1 and round(100 * share) in (0, 100):
        return "<1%" if share < 0.5 else ">99%"
    return format_percent(100 * share, 0)


def summary_blocks(settled: Settled, unit: str | None) -> Iterator[Block]:
    """Set out the first rows of each table; or, for one unit, its companions and districts."""
    if unit is None:
        yield _regions_table(settled)
        rest = overview_tables(settled)
    else:
        companions, *rest = unit_tables(settled, unit)
        yield _shortened(companions, _MAX_COMPANIONS)
    for table in rest:
        yield ""
        yield _shortened(table, _IN_SUMMARY)


def _shortened(whole: UnitTable, most: int) -> Block:
    table = whole.table
    if not table.rows:
        return f"{table.title}: none."
    rest = len(table.rows) - most
    notes = [f"And {rest:,} more: see --by {whole.by}."] if rest > 0 else []
    return replace(table, rows=table.rows[:most], notes=notes)


def overview_tables(settled: Settled) -> list[UnitTable]:
    """Tabulate what is always, often, sometimes and never together, and the recurring districts."""
    people = {unit.unit_id: unit.population for unit in settled.units}

    def pairs(*words: str) -> list[UnitPair]:
        return [pair for pair in settled.pairs if pair.together in words]

    def at_stake(pair: UnitPair) -> float:
        return min(people[pair.unit_id], people[pair.other_id]) * pair.share * (1 - pair.share)

    choices = sorted(pairs("sometimes"), key=at_stake, reverse=True)
    return [
        _groups_table(settled),
        _pairs_table(
            pairs("often"), f"Neighbours often together: {format_share(OFTEN)} or more", "Often"
        ),
        _pairs_table(choices, "Real choices: neighbours sometimes together", "Choices"),
        _pairs_table(
            pairs("rarely", "never")[::-1], "Neighbours never or rarely together", "Never, rarely"
        ),
        _recurring_table(settled, "Districts that recur"),
    ]


def unit_tables(settled: Settled, unit: str) -> list[UnitTable]:
    """Tabulate how often each other unit is with this one, and its districts that recur."""
    rows = [
        (p.other, p.together, format_share(p.share), format_count(p.plans)) for p in settled.pairs
    ]
    columns, title = ("Unit", "Together", "Share", "Plans"), f"In one district with {unit}"
    ids = [(pair.other_id, pair.unit_id) for pair in settled.pairs]
    return [
        UnitTable(TextTable(columns, "<<>>", rows, title), ids, "Other units", "pairs"),
        _recurring_table(settled, f"Districts of {unit} that recur"),
    ]


def table_by(settled: Settled, by: str) -> TextTable:
    """Give the whole table of `units`, `pairs` or `districts`."""
    if by == "pairs":
        return _pairs_table(settled.pairs, "How often two units are in one district", "Pairs").table
    if by == "units":
        return units_table(settled).table
    return _recurring_table(settled, "Districts that recur").table


def units_table(settled: Settled) -> UnitTable:
    """Tabulate the units, the least settled first, with the numbers of their groups."""
    units = sorted(settled.units, key=lambda unit: unit.settled)
    grouped = {group[0].group for group in settled.groups}
    rows = [
        (
            u.unit,
            format_count(u.population),
            format_share(u.settled),
            str(u.group) if u.group in grouped else "",
        )
        for u in units
    ]
    notes = [SETTLED_KEY, *(["Units of one group are always together."] if grouped else [])]
    title = "Units, the least settled first"
    table = TextTable(("Unit", "People", "Settled", "Group"), "<>>>", rows, title, notes)
    return UnitTable(
        table.without_empty_columns(), [(unit.unit_id,) for unit in units], "Units", "units"
    )


def _regions_table(settled: Settled) -> TextTable:
    rows = [(r.region, format_count(r.plans), format_share(r.settled)) for r in settled.regions]
    return TextTable(("Region", "Plans", "Settled"), "<>>", rows, notes=[SETTLED_KEY])


def _groups_table(settled: Settled) -> UnitTable:
    rows = [
        (
            format_count(sum(u.population for u in group)),
            listed([u.unit for u in group], _MAX_NAMES),
        )
        for group in settled.groups
    ]
    ids = [[unit.unit_id for unit in group] for group in settled.groups]
    return UnitTable(
        TextTable(("People", "Units"), "><", rows, "Always together"), ids, "Always", "units"
    )


def _pairs_table(pairs: Sequence[UnitPair], title: str, name: str) -> UnitTable:
    rows = [(p.unit, p.other, format_share(p.share), format_count(p.plans)) for p in pairs]
    table = TextTable(("Unit", "With", "Share", "Plans"), "<<>>", rows, title)
    return UnitTable(table, [(pair.unit_id, pair.other_id) for pair in pairs], name, "pairs")


def _recurring_table(settled: Settled, title: str) -> UnitTable:
    rows = [
        (
            format_share(district.share),
            "–".join(map(str, dict.fromkeys([district.fewest_seats, district.most_seats]))),
            format_count(district.population),
            listed(district.units, _MAX_NAMES),
        )
        for district in settled.districts
    ]
    table = TextTable(("Share", "Seats", "People", "Units"), ">>><", rows, title)
    return UnitTable(
        table, [district.unit_ids for district in settled.districts], "Districts", "districts"
    )
