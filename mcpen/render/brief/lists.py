"""The seats that each list would have won, with the caveats."""

from collections.abc import Iterator

from mcpen.analysis.elections.simulation import Simulation
from mcpen.model.plan import District
from mcpen.render.brief.language import Language
from mcpen.render.table import TextTable


def counting_sentence(say: Language, simulation: Simulation, is_single_member: bool) -> str:
    """Say which votes are counted, and how they become seats."""
    system = simulation.system
    lines = [say("lists.intro"), say(f"rule.{'plurality' if is_single_member else system.rule}")]
    thresholds = {"threshold": system.threshold, "national_threshold": system.national_threshold}
    for key, value in thresholds.items():
        if value:
            decimals = len(f"{value:f}".rstrip("0").partition(".")[2])
            lines.append(say(f"lists.{key}", percent=say.percent(value, decimals)))
    return " ".join(lines)


def lists_table(say: Language, simulation: Simulation, is_compared: bool) -> TextTable:
    """Tabulate each list that has votes, the largest first, and then the totals."""
    results = [result for result in simulation.lists if result.votes]
    lines = [(r.list, r.votes, r.vote_share, r.current_seats or 0, r.seats) for r in results]
    votes, before, seats = (sum(int(line[at]) for line in lines) for at in (1, 3, 4))
    lines.append((say("column.total"), votes, 100 if votes else 0, before, seats))
    rows = [
        (
            *(name, say.number(votes), say.percent(share)),
            say.number(before) if is_compared else "",
            say.number(seats),
            say.change(seats - before) if is_compared else "",
        )
        for name, votes, share, before, seats in lines
    ]
    keys = "list", "votes", "vote_share", "seats_today", "seats_planned", "change"
    notes = list(_notes(say, simulation, is_compared))
    columns = [say(f"column.{key}") for key in keys]
    return TextTable(columns, "<>>>>>", rows, say("lists.title"), notes).without_empty_columns()


def _notes(say: Language, simulation: Simulation, is_compared: bool) -> Iterator[str]:
    def labels(districts: list[District]) -> str:
        return say.listed(district.label for district in districts)

    index = say("lists.gallagher", value=say.number(simulation.gallagher, 2))
    if is_compared and simulation.current_gallagher is not None:
        index += " " + say(
            "lists.gallagher_today", value=say.number(simulation.current_gallagher, 2)
        )
        yield say("lists.today_replayed")
    yield index
    if regions := simulation.coverage.regions:
        yield say("lists.regions", regions=say.listed(regions))
    if unassigned := simulation.coverage.unassigned:
        yield say("lists.unassigned", n=len(unassigned))
    if empty := simulation.without_votes:
        yield say("lists.no_votes", n=len(empty), labels=labels(empty))
    if waived := simulation.threshold_waived:
        yield say("lists.waived", n=len(waived), labels=labels(waived))
