"""`mcpen export`"""

from pathlib import Path
from typing import Annotated

import typer

from mcpen.cli.options import DatabaseFlag, ForceFlag, RegionFlag, RunFlag, plan_argument
from mcpen.cli.printing import note, print_data
from mcpen.errors import InputError
from mcpen.formats.export import PlanFormat
from mcpen.query.finding import find_plan
from mcpen.services.export import export_picks, export_plan, export_text
from mcpen.store.database import Database


def export(
    output: Annotated[
        Path,
        typer.Option(
            "-o",
            "--output",
            metavar="PATH",
            help="The file, or - for stdout; with --picks, a folder.",
        ),
    ],
    plan: Annotated[str | None, plan_argument("PLAN")] = None,
    picks: Annotated[
        bool, typer.Option("--picks", help="Export every pick, and a summary of them.")
    ] = False,
    kind: Annotated[
        PlanFormat | None,
        typer.Option(
            "--as",
            metavar="|".join(PlanFormat),
            help=(
                "assignment is id,district alone, for Dave's Redistricting and Districtr. "
                "[default: csv, or geojson by the file's name]"
            ),
        ),
    ] = None,
    force: ForceFlag = False,
    region: RegionFlag = None,
    run: RunFlag = None,
    db: DatabaseFlag = None,
) -> None:
    """Write a plan, or all picks, to files.

    Example: mcpen export "min D given MAL*" -o plan.csv
    """
    to_stdout = str(output) == "-"
    if picks == (plan is not None):
        raise InputError(
            "Export either a PLAN or --picks.", "Try: mcpen export current -o current.csv"
        )
    if picks and (to_stdout or region or run):
        raise InputError(
            "--picks writes every pick to a folder.",
            "Give -o FOLDER, and neither --region nor --run.",
        )
    form = PlanFormat.of(kind, None if picks else output)
    with Database(db) as database:
        if plan is None:
            for path in export_picks(database, output, form, force):
                note(f"Wrote {path}")
            return
        found = find_plan(database, plan, run, region, note)
        if to_stdout:
            print_data(export_text(database, found, form))
        else:
            export_plan(database, found, output, form, force)
            note(f"Wrote {found} of run {found.run_id} to {output}.")
