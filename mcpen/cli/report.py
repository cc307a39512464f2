"""`mcpen report`"""

from __future__ import annotations

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mcpen.cli.options import DatabaseFlag, ForceFlag, Format, FormatFlag, RunFlag
from mcpen.cli.printing import console, note, print_data, print_json, say
from mcpen.formats.output import check_free, csv_text, write_file
from mcpen.store.database import Database
from mcpen.support.text import printable

if TYPE_CHECKING:
    from mcpen.analysis.report.findings import Report

_WIDTH = 80


def report(
    db: DatabaseFlag = None,
    run: RunFlag = None,
    region: Annotated[
        str | None,
        typer.Option("--region", metavar="NAME", help="One archive: NAME, or NAME:9/61."),
    ] = None,
    form: FormatFlag = Format.TABLE,
    html: Annotated[
        Path | None,
        typer.Option("--html", metavar="FILE", help="Write a page with maps and plots instead."),
    ] = None,
    force: ForceFlag = False,
) -> None:
    """Report on a run: the current plan, the lowest MAL, gains and trade-offs.

    Example: mcpen report --html report.html
    """
    from mcpen.analysis.report.findings import build_report
    from mcpen.render.report.rows import LONG_COLUMNS, long_rows, tables

    if html:
        check_free(html, force)
    with Database(db) as database:
        findings = build_report(database, database.run(run), region)
        note(f"Run {findings.run.run_id}, {findings.scope or 'the nation'}.")
        if html:
            from mcpen.render.report.page import render_page

            write_file(html, render_page(database, findings).encode(), force)
            note(f"Wrote {html}.")
    if form is Format.JSON:
        print_json(tables(findings))
    elif form is Format.CSV:
        print_data(csv_text(LONG_COLUMNS, long_rows(findings)))
    elif not html:
        _print_context(findings)
        _print_tables(findings)


def _print_context(findings: Report) -> None:
    from mcpen.render.report.context import caveats, command, facts

    for name, fact in facts(findings).items():
        _wrap(fact, f"{name + ':':<10}")
    say(f"Repeat:   {command(findings.run)}")  # On one line, so that it can be pasted.
    say()
    for line in findings.headline:
        _wrap(line)
    for line in caveats(findings):
        _wrap(line, "Note: ")


def _print_tables(findings: Report) -> None:
    from mcpen.render.report.tables import sheets
    from mcpen.render.terminal import rich_table

    for sheet in sheets(findings):
        say()
        console().print(sheet.title, style="bold")
        console().print(rich_table(sheet), width=_WIDTH)
        for line in sheet.notes:
            _wrap(line)


def _wrap(text: str, lead: str = "") -> None:
    indent = " " * len(lead)
    print(textwrap.fill(printable(text), _WIDTH, initial_indent=lead, subsequent_indent=indent))
