"""A report for the terminal, 80 columns wide."""

import textwrap
from collections.abc import Iterator

from mcpen.analysis.report.contents import Report
from mcpen.render.report.context import caveats, facts, headline
from mcpen.support.text import printable

WIDTH = 80
_HEADING_WIDTH = 10


def opening_lines(report: Report) -> Iterator[str]:
    """Give the lines above the tables: how the run was made, its result and its caveats."""
    for name, fact in facts(report).items():
        yield from wrapped(fact, f"{name}:".ljust(_HEADING_WIDTH))
    yield "Repeat:".ljust(_HEADING_WIDTH) + report.repeat_command  # One line, to be pasted.
    yield ""
    for line in headline(report):
        yield from wrapped(line)
    for line in caveats(report):
        yield from wrapped(line, "Note: ")


def wrapped(text: str, lead: str = "") -> list[str]:
    """Wrap a paragraph, with the lines after the first indented as far as the lead."""
    indent = " " * len(lead)
    return textwrap.wrap(printable(text), WIDTH, initial_indent=lead, subsequent_indent=indent)
