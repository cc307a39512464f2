"""`mcpen export`"""

from pathlib import Path
from typing import Annotated

import typer

from mcpen.cli.options import DatabaseFlag, ForceFlag
from mcpen.cli.printing import note, print_data
from mcpen.formats.export import PlanFormat, plan_text
from mcpen.formats.output import write_file
from mcpen.store.database import Database


def export(
    plan: Annotated[int, typer.Argument(help="A plan id.")],
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FILE", help="The file, or - for stdout.")
    ],
    kind: Annotated[PlanFormat, typer.Option("--as", help="The kind of file.")] = PlanFormat.CSV,
    force: ForceFlag = False,
    db: DatabaseFlag = None,
) -> None:
    """Write a plan to a file.

    Example: mcpen export 42 -o plan.csv
    """
    with Database(db) as database:
        stored = database.plan(plan)
        run = database.run(stored.run_id)
        text = plan_text(
            database.layout(stored), database.instance(run), database.outlines(run), kind
        )
    if str(output) == "-":
        print_data(text)
    else:
        write_file(output, text.encode(kind.encoding), force)
        note(f"Wrote {stored} of run {run.run_id} to {output}.")
