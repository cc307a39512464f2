"""`mcpen runs`"""

from collections.abc import Sequence
from typing import Annotated

import typer

from mcpen.cli.options import DatabaseFlag, Format, FormatFlag
from mcpen.cli.printing import note, print_rows, say
from mcpen.errors import InputError, NoAnswerError
from mcpen.model.settings import solve_command
from mcpen.render.runs import runs_table
from mcpen.store.database import Database
from mcpen.store.records import Run
from mcpen.support.text import listed


def runs(
    run: Annotated[
        int | None, typer.Option("--run", metavar="ID", help="Show this run, and how to repeat it.")
    ] = None,
    delete: Annotated[
        int | None,
        typer.Option("--delete", metavar="ID", help="Delete this run, and free its space."),
    ] = None,
    yes: Annotated[
        bool, typer.Option("--yes", help="Do not ask, even if picks or edits go with it.")
    ] = False,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """List the runs in the database, or delete one.

    Example: mcpen runs --run 1
    """
    if delete is not None and run is not None:
        raise InputError("--delete and --run do not go together.", "Give --delete ID alone.")
    with Database(db) as database:
        if delete is not None:
            _delete(database, database.run(delete), yes)
            return
        chosen = database.runs() if run is None else [database.run(run)]
        print_runs(database, chosen, form)
    if run is not None and form is Format.TABLE:
        say(f"Started:  {chosen[0].started_at} UTC; {chosen[0].evaluations:,} plans evaluated")
        say(f"Data:     {chosen[0].instance}, SHA-256 {chosen[0].instance_digest[:16]}")
        say(f"Versions: {chosen[0].versions}")
        say(f"Repeat:   {solve_command(chosen[0].source, chosen[0].settings)}")
        if chosen[0].settings["time_limit"]:
            note("It searched by the clock, so a repeat will not find the very same plans.")


def _delete(database: Database, run: Run, yes: bool) -> None:
    from mcpen.store.deletion import delete_run, own_work

    if (work := own_work(database, run.run_id)) and not yes:
        note(f"Run {run.run_id} holds {listed(work, most=20)}, which would go with it.")
        try:
            sure = typer.confirm("Delete it?", err=True)
        except typer.Abort:
            sure = False
            note("")
        if not sure:
            raise NoAnswerError("Nothing was deleted.", "To delete it unasked, add --yes.")
    before = database.path.stat().st_size
    delete_run(database, run.run_id, agreed=work)
    database.close()
    freed = max(0, before - database.path.stat().st_size)
    note(f"Deleted run {run.run_id}." + f" That freed {freed / 1e6:.1f} MB." * (freed >= 50_000))


def print_runs(database: Database, chosen: Sequence[Run], form: Format) -> None:
    stored = {row["run_id"]: dict(row) for row in database.rows("SELECT * FROM v_runs")}
    rows = [stored[run.run_id] | {"status": run.status} for run in chosen]
    print_rows(database.columns("v_runs"), rows, form, lambda: runs_table(chosen))
