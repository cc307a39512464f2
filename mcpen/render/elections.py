"""Simulated elections as tables for people."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, groupby, product
from string import ascii_uppercase

from mcpen.analysis.elections.archive_range import ArchiveRange, ListRange
from mcpen.analysis.elections.simulation import DistrictResult, ListResult, Simulation
from mcpen.model.labels import label_order
from mcpen.render.plans import plan_heading
from mcpen.render.table import Block, TextTable
from mcpen.render.values import format_count, format_count_change, format_decimal, format_percent


def simulation_blocks(simulation: Simulation) -> Iterator[Block]:
    """Lay out seats by list, over the draws if there are any, and by district."""
    yield from (plan_heading(simulation.plan), "")
    for table in (lists_table(simulation), draws_table(simulation), districts_table(simulation)):
        if table.rows:
            yield from (table, "")


def lists_table(simulation: Simulation) -> TextTable:
    """Lay out each list's votes and seats, beside its seats under the current plan."""
    rows = [
        (
            *(letter, r.list, format_count(r.votes), format_percent(r.vote_share), str(r.seats)),
            *(format_decimal(r.bonus, 1, signed=True), _number(r.current_seats), _change(r)),
        )
        for letter, r in lettered(simulation)
    ]
    index = f"Gallagher's index of disproportion: {format_decimal(simulation.gallagher, 2)}"
    if simulation.current_gallagher is not None:
        today = format_decimal(simulation.current_gallagher, 2)
        index += f", against {today} under the current plan"
    columns = "", "List", "Votes", "Share", "Seats", "Bonus", "Current", "±"
    notes = [f"{index}. Bonus: share of seats less share of votes, in points."]
    table = TextTable(columns, "<<>>>>>>", rows, f"Seats by list, {simulation.system}", notes)
    return table.without_empty_columns()


def swung_lists_table(simulation: Simulation, as_cast: Simulation) -> TextTable:
    """Lay out the lists after a swing. It and the seats without it take the place of the votes."""
    table, before = lists_table(simulation), {r.list: r.seats for r in as_cast.lists}
    if not simulation.swings:
        return table
    rows = []
    for (letter, name, _, share, *rest), r in zip(table.rows, simulation.lists, strict=True):
        swing = f"{simulation.swings[r.list]:+g}" if r.list in simulation.swings else ""
        rows.append((letter, name, swing, share, str(before[r.list]), *rest))
    columns = "", "List", "Swing", "Share", "Unswung", *table.columns[4:]
    return replace(table, columns=columns, align=table.align + ">", rows=rows)


def brief_lists_table(simulation: Simulation) -> TextTable:
    """Lay out each list's seats before and after, for a narrow pane."""
    rows = [(r.list, _number(r.current_seats), str(r.seats), _change(r)) for r in simulation.lists]
    title = f"Past votes, {simulation.system}"
    if simulation.other and simulation.seats != simulation.other_seats:
        title = f"Past votes: {simulation.seats} seats against {simulation.other_seats}"
    return TextTable(("List", "Was", "Is", "±"), "<>>>", rows, title)


def draws_table(simulation: Simulation) -> TextTable:
    """Lay out each list's seats over the random draws. Without draws it has no rows."""
    rows = [
        (
            *(
                r.list,
                format_decimal(r.mean, 1),
                f"{r.low} to {r.high}",
                _chance(r.majority_chance),
            ),
            "" if r.current_mean is None else format_decimal(r.current_mean, 1),
            _chance(r.current_majority_chance),
        )
        for r in simulation.lists
        if r.mean is not None
    ]
    columns = "List", "Mean", "Range", "Majority", "Today: mean", "majority"
    table = TextTable(columns, "<>>>>>", rows, f"Seats over the draws, {simulation.system}")
    return table.without_empty_columns()


def districts_table(simulation: Simulation) -> TextTable:
    """Lay out each district's seats, with a lettered column for each list that wins any."""
    letters = {r.list: key for key, r in lettered(simulation) if r.seats or r.current_seats}
    results = sorted(simulation.by_district(), key=lambda r: (label_order(r.label), r.label))
    several = len({result.region for result in results}) > 1
    is_alike = all(result.current_label in (None, result.label) for result in results)
    rows = []
    for label, group in groupby(results, key=lambda result: result.label):
        lists = list(group)
        region = lists[0].region if several else ""
        place = label, region, "" if is_alike else _number(lists[0].current_label)
        cells = [_seats_cell(result) for result in lists if result.list in letters]
        rows.append((*place, str(sum(result.seats for result in lists)), *cells))
    notes = [", ".join(f"{letter} {name}" for name, letter in letters.items()) + "."]
    if any(row[2] for row in rows):
        notes.append(f"Like: its counterpart in {simulation.other}.")
    if any(result.current_label for result in results):
        notes.append("3→2: three seats in its counterpart today, two here.")
    columns = "District", "Region", "Like", "Seats", *letters.values()
    title = f"Seats by district, {simulation.system}"
    return TextTable(
        columns, "><>>" + ">" * len(letters), rows, title, notes
    ).without_empty_columns()


def seats_line(simulation: Simulation, changes_first: bool) -> str:
    """Put each list's seats on one line, the most notable first, as screens cut off the end."""
    winners = [r for r in simulation.lists if r.seats or r.current_seats]
    winners.sort(key=lambda r: (changes_first and not _change(r), -r.seats))
    parts = [f"{r.list} {r.seats}" + (f" ({_change(r)})" if _change(r) else "") for r in winners]
    against = f", ± {simulation.other}" if any(map(_change, winners)) else ""
    if simulation.other and simulation.seats != simulation.other_seats:
        against = f", {simulation.seats} seats ({simulation.other} has {simulation.other_seats})"
    return f"Past votes, {simulation.system}{against}: {', '.join(parts) or 'nobody voted here'}"


def archive_range_table(ranges: ArchiveRange) -> TextTable:
    """Lay out each list's range of seats over the stored plans, and one plan's place in it."""
    rows = [
        (r.list, str(r.fewest), str(r.median), str(r.most), _number(r.seats), _rank_cell(r))
        for r in ranges.lists
    ]
    plan_title = ranges.plan.title if ranges.plan else ""
    columns = "List", "Fewest", "Median", "Most", plan_title, "Fewer/same/more"
    key = f"Last column: plans that give a list fewer, as many or more seats than {ranges.plan}."
    notes = [key] if ranges.plan else []
    title = f"Seats by list in {format_count(ranges.plans)} stored plans, {ranges.system}"
    return TextTable(columns, "<>>>>>", rows, title, notes).without_empty_columns()


def lettered(simulation: Simulation) -> list[tuple[str, ListResult]]:
    """Give each list the letter that stands for it in tables and charts."""
    letters = ("".join(word) for n in count(1) for word in product(ascii_uppercase, repeat=n))
    return list(zip(letters, simulation.lists, strict=False))


def _number(value: int | str | None) -> str:
    return "" if value is None else str(value)


def _change(result: ListResult) -> str:
    if result.current_seats is None:
        return ""
    return format_count_change(result.seats - result.current_seats)


def _seats_cell(result: DistrictResult) -> str:
    if result.current_seats in (None, result.seats):
        return str(result.seats or "·")
    return f"{result.current_seats}→{result.seats}"


def _chance(percent: float | None) -> str:
    """Round a chance, without turning a doubt into a certainty."""
    if percent is None:
        return ""
    if 0 < percent < 0.1:
        return "<0.1%"
    return ">99.9%" if 99.9 < percent < 100 else format_percent(percent)


def _rank_cell(result: ListRange) -> str:
    counts = result.fewer, result.same, result.more
    return "" if result.seats is None else "/".join(format_count(count or 0) for count in counts)
