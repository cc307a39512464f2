"""`mcpen evaluate`"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mcpen.analysis.details import districts_table, scores_table
from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, RunFlag
from mcpen.cli.printing import note, print_data, print_json, print_table, say
from mcpen.errors import NoAnswerError
from mcpen.formats.output import csv_text
from mcpen.store.database import Database
from mcpen.support.text import counted

if TYPE_CHECKING:
    from mcpen.analysis.evaluation import Evaluation


def evaluate(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="Rows of id,district[,seats], or an mcpen export."),
    ],
    save: Annotated[
        str | None, typer.Option("--save", metavar="NAME", help="Keep it as a reference plan.")
    ] = None,
    run: RunFlag = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """Score and check a plan drawn elsewhere.

    It is held to the run's map and rules, and set against the stored plans. A plan that breaks a
    rule exits 1, and is saved all the same.

    Example: mcpen evaluate plan.csv --save proposal
    """
    from mcpen.services import evaluate as proposals

    with Database(db) as database:
        found = proposals.evaluate(database, run, file, save)
    if form is Format.JSON:
        print_json([found.as_dict()])
    elif form is Format.CSV:
        row = {k: " ".join(v) if isinstance(v, list) else v for k, v in found.as_row().items()}
        print_data(csv_text(list(row), [list(row.values())]))
    else:
        _print_tables(file, found)
    for line in found.notes:
        (say if form is Format.TABLE else note)(line)
    if found.name:
        note(f"Saved as '{found.name}': plan {found.plan_id} of run {found.run_id}.")
    if found.breaches:
        raise NoAnswerError(f"{file} breaks the rules in {counted(len(found.breaches), 'way')}.")


def _print_tables(file: Path, found: Evaluation) -> None:
    size = f"{counted(len(found.districts), 'district')}, {counted(found.seats, 'seat')}"
    say(f"{file}, on run {found.run_id}: {found.region or 'the nation'}, {size}")
    sheets = scores_table(found.scores), districts_table(found.districts), found.regions_table()
    for sheet in (sheet for sheet in sheets if sheet.rows):
        say()
        print_table(sheet)
    say()
    say("It breaks the run's rules:" if found.breaches else "It keeps all the run's rules.")
    for breach in found.breaches:
        say(f"  {breach}")
    if found.unmet_bounds:
        say("It is outside the run's --require:")
    for shortfall in found.unmet_bounds:
        say(f"  {shortfall}")
