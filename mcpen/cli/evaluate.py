"""The command `mcpen evaluate`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, RunFlag
from mcpen.cli.printing import note, print_result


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
    from mcpen.render.evaluation import evaluation_blocks
    from mcpen.services.evaluate import evaluate_plan
    from mcpen.store.database import Database

    with Database(db) as database:
        result = evaluate_plan(database, file, run_id=run, save=save)
    print_result(
        result, form, lambda: evaluation_blocks(file, result.evaluation), notes_in_table=True
    )
    if result.saved_note:
        note(result.saved_note)
    result.raise_if_illegal()
