"""The command `mcpen runs`."""

from typing import Annotated

import typer

from mcpen.cli.options import DatabaseFlag, Format, FormatFlag
from mcpen.cli.printing import note, print_notes, print_result
from mcpen.errors import InputError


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
    from mcpen.render.runs import provenance_lines, runs_table
    from mcpen.services.runs import delete_run, describe_run, list_runs
    from mcpen.store.database import Database

    if delete is not None and run is not None:
        raise InputError("--delete and --run do not go together.", "Give --delete ID alone.")
    with Database(db) as database:
        if delete is not None:
            print_notes(delete_run(database, delete, lambda warning: yes or _confirm(warning)))
        elif run is not None:
            described = describe_run(database, run)
            chosen = described.summary.run
            lines = provenance_lines(chosen, described.repeat_command)
            print_result(described, form, lambda: [runs_table([chosen]), *lines])
        else:
            listing = list_runs(database)
            print_result(listing, form, lambda: [runs_table(listing.runs)])


def _confirm(warning: str) -> bool:
    note(warning)
    try:
        return typer.confirm("Delete it?", err=True)
    except typer.Abort:
        note("")
        return False
