"""Results to stdout, and messages to stderr. Users' text is never read as markup."""

from __future__ import annotations

import json
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TextIO

from mcpen.cli.options import Format
from mcpen.render.table import Block, TextTable
from mcpen.support.progress import Observer
from mcpen.support.text import printable, printable_json

if TYPE_CHECKING:
    from rich.console import Console

    from mcpen.services.common.result import Result

_WIDTH_WHEN_PIPED = 10_000


class StderrObserver(Observer):
    """The observer that commands give to services. It prints each warning at once, on stderr."""

    def warn(self, text: str) -> None:
        note(text)


def print_result(
    result: Result,
    form: Format,
    blocks: Callable[[], Iterable[Block]],
    *,
    notes_in_table: bool = False,
) -> None:
    """Print a service's result in the chosen format, and then its notes on stderr.

    `blocks` is only called for the table format. With `notes_in_table`, that format keeps the
    notes on stdout, as part of the result.
    """
    if form is Format.JSON:
        print_json(result.as_json())
    elif form is Format.CSV:
        for chunk in result.as_csv():
            print_data(chunk)
    else:
        print_blocks(blocks())
    print_notes(result, on_stdout=notes_in_table and form is Format.TABLE)


def print_notes(result: Result, *, on_stdout: bool = False) -> None:
    """Print a result's notes. Commands without `--format` call this after their own output."""
    for line in result.notes:
        (say if on_stdout else note)(line)


def print_blocks(blocks: Iterable[Block]) -> None:
    """Print lines and tables, one after another."""
    for block in blocks:
        if isinstance(block, str):
            say(block)
        else:
            print_table(block)


def console() -> Console:
    """Make a Rich console that reads no markup, and does not wrap piped output."""
    from rich.console import Console

    width = None if sys.stdout.isatty() else _WIDTH_WHEN_PIPED
    return Console(width=width, markup=False, emoji=False, highlight=False)


def say(text: str = "") -> None:
    """Print a line of the result, on stdout."""
    print(printable(text))


def note(text: str) -> None:
    """Print a line about the result, on stderr."""
    sys.stdout.flush()
    print(_wrapped(text, sys.stderr), file=sys.stderr, flush=True)


def print_paragraphs(paragraphs: Iterable[str]) -> None:
    """Print sentences that are part of the result, broken between words on a terminal."""
    for text in paragraphs:
        print(_wrapped(text, sys.stdout))


def _wrapped(text: str, stream: TextIO) -> str:
    text = printable(text)
    if not stream.isatty() or "mcpen " in text:  # A command must stay one line, to be pasted.
        return text
    return textwrap.fill(text, shutil.get_terminal_size().columns, break_on_hyphens=False)


def print_table(table: TextTable) -> None:
    """Print a table to fit the terminal: if too wide, in parts, or on its side if it is one row."""
    from mcpen.render.terminal import plain_lines, rich_table, split_to_fit, wraps_into

    if table.title:
        say(table.title)
    if sys.stdout.isatty() and len(table.rows) == 1 and not wraps_into(table, console().width):
        (first, *names), (top, *cells) = table.columns, table.rows[0]
        rows = list(zip(names, cells, strict=True))
        table = replace(table, columns=(first, top), align="<>", rows=rows)
    parts = split_to_fit(table, console().width) if sys.stdout.isatty() else [table]
    for at, part in enumerate(parts):
        if at:
            say()
        if sys.stdout.isatty() and wraps_into(part, console().width):
            console().print(rich_table(part))
        else:
            print("\n".join(plain_lines(part)))
    print_paragraphs(table.notes)
    for line in table.key:
        note(f"  {line}")


def print_json(value: Any) -> None:
    """Print JSON, with escapes if stdout is not in UTF-8."""
    print(printable_json(json.dumps(value, indent=2, ensure_ascii=not _is_utf8())))


def print_data(text: str) -> None:
    """Print text that is meant for a file or a program: in UTF-8, whatever the locale."""
    if sys.stdout.isatty():
        text = printable_json(text)  # CSV has its control characters spelled out already.
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode())
    sys.stdout.buffer.flush()


def _is_utf8() -> bool:
    return sys.stdout.encoding.lower().replace("-", "") == "utf8"
