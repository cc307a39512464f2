"""Results to stdout, and messages to stderr. Users' text is never read as markup."""

from __future__ import annotations

import json
import shlex
import shutil
import sys
import textwrap
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mcpen.cli.options import Format
from mcpen.formats.output import csv_text
from mcpen.render.table import TextTable
from mcpen.support.text import printable

if TYPE_CHECKING:
    from rich.console import Console

_WIDTH_WHEN_PIPED = 10_000


def console() -> Console:
    from rich.console import Console

    width = None if sys.stdout.isatty() else _WIDTH_WHEN_PIPED
    return Console(width=width, markup=False, emoji=False, highlight=False)


def say(text: str = "") -> None:
    """A line of the result."""
    print(printable(text))


def note(text: str) -> None:
    """A line about the result."""
    sys.stdout.flush()
    text = printable(text)
    if sys.stderr.isatty() and "mcpen " not in text:  # A command must stay one line, to be pasted.
        text = textwrap.fill(text, shutil.get_terminal_size().columns, break_on_hyphens=False)
    print(text, file=sys.stderr, flush=True)


def db_flag(database: Path | None) -> str:
    """What a suggested command needs to use the same database."""
    return f" --db {shlex.quote(str(database))}" if database else ""


def print_table(sheet: TextTable) -> None:
    from mcpen.render.terminal import plain_lines, rich_table, wraps_into

    if sheet.title:
        say(sheet.title)
    if sys.stdout.isatty() and len(sheet.rows) == 1 and not wraps_into(sheet, console().width):
        (first, *names), (top, *cells) = sheet.columns, sheet.rows[0]
        sheet = TextTable(
            (first, top), "<>", list(zip(names, cells, strict=True)), notes=sheet.notes
        )
    if sys.stdout.isatty() and wraps_into(sheet, console().width):
        console().print(rich_table(sheet))
    else:
        print("\n".join(plain_lines(sheet)))
    for line in sheet.notes:
        say(line)


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=2, ensure_ascii=not _is_utf8()))


def print_rows(
    columns: Sequence[str],
    rows: Sequence[Mapping[str, Any]],
    form: Format,
    sheet: Callable[[], TextTable],
) -> None:
    """The sheet for people; the rows, in full, for programs."""
    if form is Format.JSON:
        print_json(rows)
    elif form is Format.CSV:
        print_data(csv_text(columns, ([row[name] for name in columns] for row in rows)))
    else:
        print_table(sheet())


def print_data(text: str) -> None:
    """In UTF-8 whatever the locale, as it is meant for a file or a program."""
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode())
    sys.stdout.buffer.flush()


def _is_utf8() -> bool:
    return sys.stdout.encoding.lower().replace("-", "") == "utf8"
