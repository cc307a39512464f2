"""The command `mcpen runs`."""

from typing import Annotated

import typer

from mcpen.cli import completion
from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, flag
from mcpen.cli.printing import note, print_notes, print_result
from mcpen.errors import InputError


def runs(
    run: Annotated[
        str | None, flag("--run", "RUN", "Show this run, and how to repeat it.", completion.runs)
    ] = None,
    name: Annotated[
        str | None, flag("--name", "TEXT", "With --run: rename it. '' takes its name away.")
    ] = None,
    delete: Annotated[
        str | None, flag("--delete", "RUN", "Delete this run, and free its space.", completion.runs)
    ] = None,
    yes: Annotated[
        bool, typer.Option("--yes", help="Do not ask, even if picks or edits go with it.")
    ] = False,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """List the runs and the rules in which they differ, or rename or delete one.

    Example: mcpen runs --run 1
    """
    from mcpen.render.runs import provenance_lines, runs_table
    from mcpen.services.runs import delete_run, describe_run, list_runs, rename_run
    from mcpen.store.database import Database

    if delete is not None and run is not None:
        raise InputError("--delete and --run do not go together.", "Give --delete RUN alone.")
    if name is not None and run is None:
        raise InputError("--name renames a run, but which?", "Add --run RUN.")
    with Database(db) as database:
        if delete is not None:
            print_notes(delete_run(database, delete, lambda warning: yes or _confirm(warning)))
        elif run is not None and name is not None:
            renamed = rename_run(database, run, name)
            print_result(renamed, form, lambda: [runs_table(renamed.runs)])
        elif run is not None:
            described = describe_run(database, run)
            chosen = described.summary.run
            lines = provenance_lines(chosen, described.repeat_command, described.full_command)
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
