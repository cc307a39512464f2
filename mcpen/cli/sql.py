"""`mcpen sql`"""

import sys
from itertools import islice
from typing import Annotated

import typer

from mcpen.cli.options import DatabaseFlag, Format, FormatFlag
from mcpen.cli.printing import note, print_data, print_json, print_table
from mcpen.formats.output import csv_text
from mcpen.render.table import TextTable
from mcpen.store.console import reading
from mcpen.store.database import Database

_MAX_IN_TABLE = 10_000
_ROWS_AT_ONCE = 5_000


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
    statement = sys.stdin.read() if text == "-" else text
    with Database(db) as database, reading(database, statement) as (columns, rows):
        if form is Format.JSON:
            print_json([dict(zip(columns, row, strict=True)) for row in rows])
        elif form is Format.CSV:
            print_data(csv_text(columns, islice(rows, _ROWS_AT_ONCE)))
            while batch := list(islice(rows, _ROWS_AT_ONCE)):
                print_data(csv_text(None, batch))
        else:
            print_table(TextTable.of_values(columns, list(islice(rows, _MAX_IN_TABLE))))
            if next(rows, None):
                note(f"These are the first {_MAX_IN_TABLE:,} rows. --format csv gives them all.")
