"""What `check` found: an instance's faults, or its description."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

from mcpen.formats.diagnostics import FileError
from mcpen.render.table import TextTable

_PROSE = ("lists", "breaches")
_MAX_ALIKE = 5


def fault_lines(faults: Sequence[FileError]) -> Iterator[str]:
    """List each fault with its place. Faults in a row that share advice are given it once."""
    for fault, following in zip_longest(faults, faults[1:]):
        place = f"{fault.path}, row {fault.row}: " if fault.row else f"{fault.path}: "
        yield fault.cause if fault.cause.startswith(str(fault.path)) else place + fault.cause
        if not following or following.advice != fault.advice:
            yield from (f"  {line}" for line in fault.advice.split("\n"))


def description(facts: Mapping[str, int | str]) -> Iterator[TextTable | str]:
    """Describe a sound instance: its table, its lists, and the rules that its plans break."""
    yield facts_table(facts)
    if facts["lists"]:
        yield f"Lists: {facts['lists']}."
    if breaches := str(facts["breaches"]).splitlines():
        yield "Breaches of the rules by its plans, which are scored as they stand:"
    groups: dict[str, list[str]] = {}
    for line in breaches:
        groups.setdefault(re.sub(r"District \S+|\d+", "", line), []).append(line)
    for alike in groups.values():
        yield from (f"  {line}" for line in alike[:_MAX_ALIKE])
        if len(alike) > _MAX_ALIKE:
            yield f"  And {len(alike) - _MAX_ALIKE:,} more like these; --format json has them all."


def facts_table(facts: Mapping[str, int | str]) -> TextTable:
    """Tabulate what a sound instance holds, under its name. What it lacks is left out."""
    heading, *rows = (
        (name.replace("_", " ").capitalize(), f"{value:,}" if isinstance(value, int) else value)
        for name, value in facts.items()
        if value and name not in _PROSE
    )
    return TextTable(heading, "<<", rows)
