"""The command `mcpen verify`."""

from typing import Annotated

import typer

from mcpen.cli.options import DatabaseFlag, Format, FormatFlag
from mcpen.cli.printing import print_result


def verify(
    run: Annotated[
        str | None,
        typer.Option("--run", metavar="RUN", help="Check this run alone. [default: all]"),
    ] = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """Rescore and check every stored plan.

    It checks scores, cover, contiguity, seats and non-dominance with the plain model, not the
    search's compiled code, and exits 1 on any fault.

    Example: mcpen verify
    """
    # numpy is slow to import.
    from mcpen.render.faults import faults_table
    from mcpen.services.verify import verify_database
    from mcpen.store.database import Database

    with Database(db) as database:
        result = verify_database(database, run)
    tables = [faults_table(result.faults)] if result.faults else []
    print_result(result, form, lambda: tables, notes_in_table=True)
    result.raise_if_faulty()
