"""What `check` found: an instance's faults, or its description."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

from mcpen.formats.diagnostics import FileError
from mcpen.render.table import TextTable


def fault_lines(faults: Sequence[FileError]) -> Iterator[str]:
    """List each fault with its place. Faults in a row that share advice are given it once."""
    for fault, following in zip_longest(faults, faults[1:]):
        place = f"{fault.path}, row {fault.row}: " if fault.row else f"{fault.path}: "
        yield fault.cause if fault.cause.startswith(str(fault.path)) else place + fault.cause
        if not following or following.advice != fault.advice:
            yield from (f"  {line}" for line in fault.advice.split("\n"))


def facts_table(facts: Mapping[str, int | str]) -> TextTable:
    """Tabulate what a sound instance holds, under its name. What it lacks is left out."""
    heading, *rows = (
        (name.replace("_", " ").capitalize(), f"{value:,}" if isinstance(value, int) else value)
        for name, value in facts.items()
        if value
    )
    return TextTable(heading, "<<", rows)
