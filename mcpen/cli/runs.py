"""`mcpen runs`"""

from collections.abc import Sequence
from typing import Annotated

import typer

from mcpen.analysis.summary import runs_sheet
from mcpen.cli.options import DatabaseFlag, Format, FormatFlag
from mcpen.cli.printing import note, print_rows, say
from mcpen.settings import solve_command
from mcpen.store.database import Database
from mcpen.store.records import Run


def runs(
    run: Annotated[
        int | None, typer.Option("--run", metavar="ID", help="Show this run, and how to repeat it.")
    ] = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """List the runs in the database.

    Example: mcpen runs --run 1
    """
    with Database(db) as database:
        chosen = database.runs() if run is None else [database.run(run)]
        print_runs(database, chosen, form)
    if run is not None and form is Format.TABLE:
        say(f"Started:  {chosen[0].started_at} UTC; {chosen[0].evaluations:,} plans evaluated")
        say(f"Data:     {chosen[0].instance}, SHA-256 {chosen[0].instance_digest[:16]}")
        say(f"Versions: {chosen[0].versions}")
        say(f"Repeat:   {solve_command(chosen[0].source, chosen[0].settings)}")
        if chosen[0].settings["time_limit"]:
            note("It searched by the clock, so a repeat will not find the very same plans.")


def print_runs(database: Database, chosen: Sequence[Run], form: Format) -> None:
    ids = {run.run_id for run in chosen}
    rows = [dict(row) for row in database.rows("SELECT * FROM v_runs") if row["run_id"] in ids]
    print_rows(database.columns("v_runs"), rows, form, lambda: runs_sheet(chosen))
