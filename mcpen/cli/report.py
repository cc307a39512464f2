"""The command `mcpen report`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mcpen.cli.options import DatabaseFlag, ForceFlag, Format, FormatFlag, RunFlag
from mcpen.cli.printing import StderrObserver, console, print_blocks, print_result, say

if TYPE_CHECKING:
    from mcpen.analysis.report.contents import Report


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
    from mcpen.services.report import report_on_run
    from mcpen.store.database import Database

    with Database(db) as database:
        result = report_on_run(
            database, run_id=run, region=region, html=html, force=force, observer=StderrObserver()
        )
    if form is Format.TABLE and not html:
        _print_report(result.report)
    print_result(result, form, lambda: ())


def _print_report(contents: Report) -> None:
    """Print the report at its own width, whatever the terminal's."""
    from mcpen.render.report.tables import report_tables
    from mcpen.render.report.text import WIDTH, opening_lines, wrapped
    from mcpen.render.terminal import rich_table

    print_blocks(opening_lines(contents))
    for table in report_tables(contents):
        say()
        console().print(table.title, style="bold")
        console().print(rich_table(table), width=WIDTH)
        print_blocks(line for note in table.notes for line in wrapped(note))
