"""The units of one district, as a table."""

from collections.abc import Sequence

from mcpen.analysis.members import DistrictUnit
from mcpen.render.table import MAX_SHORT_LABEL, TextTable
from mcpen.render.values import format_count
from mcpen.support.text import counted

_SIGNS = {"came": "+ ", "went": "- ", "stayed": "  "}


def members_table(label: str, members: Sequence[DistrictUnit]) -> TextTable:
    """Tabulate a district's units, with where those came from or went to that changed."""
    rows = [
        (_SIGNS.get(m.change or "", "") + m.unit, format_count(m.population), _since_today(m))
        for m in members
    ]
    held = [member for member in members if member.change != "went"]
    people = format_count(sum(member.population for member in held))
    name = label if len(label) > MAX_SHORT_LABEL else f"District {label}"
    title = f"{name}: {people} in {counted(len(held), 'unit')}"
    table = TextTable(("Unit", "People", "Since today"), "<><", rows, title, _balance(members))
    return table.without_empty_columns()


def _since_today(member: DistrictUnit) -> str:
    if member.change == "came":
        return f"from {member.current_label or 'none'}"
    if member.change == "went":
        return f"to {member.label or 'elsewhere'}"
    return ""


def _balance(members: Sequence[DistrictUnit]) -> list[str]:
    if not any(member.change for member in members):
        return []
    if all(member.change == "stayed" for member in members):
        return ["The same as today"]
    came, went = (
        format_count(sum(member.population for member in members if member.change == change))
        for change in ("came", "went")
    )
    return [f"{came} people came, {went} went"]
