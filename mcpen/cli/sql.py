"""The command `mcpen sql`."""

import sys
from typing import Annotated

import typer

from mcpen.cli.options import DatabaseFlag, Format, FormatFlag
from mcpen.cli.printing import print_result
from mcpen.render.table import TextTable

_MAX_IN_TABLE = 10_000


def sql(
    text: Annotated[
        str, typer.Argument(metavar="TEXT", help="One SQL statement, or - to read it from stdin.")
    ],
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """Run SQL that only reads.

    The main views are v_runs, v_archives, v_plans, v_districts, v_assignments and v_picks.

    Example: mcpen sql "SELECT region, districts, seats, plans FROM v_archives"
    """
    from mcpen.services.sql import run_sql, stream_sql
    from mcpen.store.database import Database

    statement = sys.stdin.read() if text == "-" else text
    with Database(db) as database:
        if form is Format.TABLE:
            result = run_sql(database, statement, _MAX_IN_TABLE)
            print_result(result, form, lambda: [TextTable.of_values(result.columns, result.rows)])
        else:
            with stream_sql(database, statement) as stream:
                print_result(stream, form, list)
