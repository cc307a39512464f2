"""Simulated elections as tables for people."""

from itertools import count, groupby, product
from string import ascii_uppercase

from mcpen.analysis.elections.archive_range import Audit, ListRange
from mcpen.analysis.elections.simulation import DistrictResult, ListResult, Simulation
from mcpen.render.table import TextTable


def simulation_tables(simulation: Simulation) -> list[TextTable]:
    sheets = lists_table(simulation), draws_table(simulation), districts_table(simulation)
    return [sheet for sheet in sheets if sheet.rows]


def lists_table(simulation: Simulation) -> TextTable:
    rows = [
        (
            *(letter, r.list, f"{r.votes:,}", f"{r.vote_share:.1f}%", str(r.seats)),
            *(f"{r.bonus:+z.1f}", _number(r.current_seats), _change(r)),
        )
        for letter, r in _lettered(simulation)
    ]
    index = f"Gallagher's index: {simulation.gallagher:.2f}"
    if simulation.current_gallagher is not None:
        index += f", against {simulation.current_gallagher:.2f} under the current plan"
    columns = "", "List", "Votes", "Share", "Seats", "Bonus", "Current", "±"
    notes = [f"{index}. Bonus: share of seats less share of votes, in points."]
    sheet = TextTable(columns, "<<>>>>>>", rows, f"Seats by list, {simulation.system}", notes)
    return sheet.without_empty_columns()


def brief_lists_table(simulation: Simulation) -> TextTable:
    rows = [(r.list, _number(r.current_seats), str(r.seats), _change(r)) for r in simulation.lists]
    return TextTable(("List", "Was", "Is", "±"), "<>>>", rows, f"Past votes, {simulation.system}")


def draws_table(simulation: Simulation) -> TextTable:
    rows = [
        (
            *(r.list, f"{r.mean:.1f}", f"{r.low} to {r.high}", _chance(r.majority_chance)),
            "" if r.current_mean is None else f"{r.current_mean:.1f}",
            _chance(r.current_majority_chance),
        )
        for r in simulation.lists
        if r.mean is not None
    ]
    columns = "List", "Mean", "Range", "Majority", "Today: mean", "majority"
    sheet = TextTable(columns, "<>>>>>", rows, f"Seats over the draws, {simulation.system}")
    return sheet.without_empty_columns()


def districts_table(simulation: Simulation) -> TextTable:
    """A column for each list that wins a seat, under its letter."""
    letters = {r.list: key for key, r in _lettered(simulation) if r.seats or r.current_seats}
    results = simulation.by_district()
    several = len({result.region for result in results}) > 1
    rows = []
    for label, group in groupby(results, key=lambda result: result.district):
        own = list(group)
        place = str(label), own[0].region * several, _number(own[0].current_district)
        cells = [_won(result) for result in own if result.list in letters]
        rows.append((*place, str(sum(result.seats for result in own)), *cells))
    notes = [", ".join(f"{letter} {name}" for name, letter in letters.items()) + "."]
    if any(row[2] for row in rows):
        notes.append(
            "Like: today's district that overlaps it most. 3→2: three seats there, two here."
        )
    columns = "No.", "Region", "Like", "Seats", *letters.values()
    title = f"Seats by district, {simulation.system}"
    return TextTable(
        columns, "><>>" + ">" * len(letters), rows, title, notes
    ).without_empty_columns()


def seats_line(simulation: Simulation, changes_first: bool) -> str:
    """A narrow screen cuts off the end, so what matters most comes first."""
    winners = [r for r in simulation.lists if r.seats or r.current_seats]
    winners.sort(key=lambda r: (changes_first and not _change(r), -r.seats))
    parts = [f"{r.list} {r.seats}" + (f" ({_change(r)})" if _change(r) else "") for r in winners]
    against = f", ± {simulation.other}" if any(map(_change, winners)) else ""
    if against and (more := sum(r.seats - (r.current_seats or 0) for r in winners)):
        against += f" ({more:+} seats in all)"
    return f"Past votes, {simulation.system}{against}: {', '.join(parts) or 'nobody voted here'}"


def audit_table(audit: Audit) -> TextTable:
    rows = [
        (r.list, str(r.fewest), str(r.median), str(r.most), _number(r.seats), _place(r))
        for r in audit.lists
    ]
    own = audit.plan.title if audit.plan else ""
    columns = "List", "Fewest", "Median", "Most", own, "Fewer/same/more"
    notes = [
        f"Last column: the plans that give a list fewer, as many or more seats than {audit.plan}."
    ]
    title = f"Seats by list in {audit.plans:,} stored plans, {audit.system}"
    return TextTable(columns, "<>>>>>", rows, title, notes * bool(own)).without_empty_columns()


def _lettered(simulation: Simulation) -> list[tuple[str, ListResult]]:
    letters = ("".join(word) for n in count(1) for word in product(ascii_uppercase, repeat=n))
    return list(zip(letters, simulation.lists, strict=False))


def _number(value: int | str | None) -> str:
    return "" if value is None else str(value)


def _change(result: ListResult) -> str:
    gain = 0 if result.current_seats is None else result.seats - result.current_seats
    return f"{gain:+}" if gain else ""


def _won(result: DistrictResult) -> str:
    if result.current_seats in (None, result.seats):
        return str(result.seats or "·")
    return f"{result.current_seats}→{result.seats}"


def _chance(percent: float | None) -> str:
    """Rounding never turns a doubt into a certainty."""
    if percent is None:
        return ""
    return "<0.1%" if 0 < percent < 0.1 else ">99.9%" if 99.9 < percent < 100 else f"{percent:.1f}%"


def _place(result: ListRange) -> str:
    counts = result.fewer, result.same, result.more
    return "" if result.seats is None else "/".join(f"{n:,}" for n in counts)
