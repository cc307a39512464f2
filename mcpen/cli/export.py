"""The command `mcpen export`."""

from pathlib import Path
from typing import Annotated

import typer

from mcpen.cli.options import DatabaseFlag, ForceFlag, RegionFlag, RunFlag, plan_argument
from mcpen.cli.printing import StderrObserver, print_data, print_notes
from mcpen.errors import InputError
from mcpen.model.plan_format import PlanFormat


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
                "assignment is id,district alone, for Dave's Redistricting and Districtr, "
                "which import it only if its ids are those of their own units. "
                "[default: csv, or geojson by the file's name]"
            ),
        ),
    ] = None,
    labels: Annotated[
        bool,
        typer.Option(
            "--labels", help="Give districts their labels from today's plan, not numbers."
        ),
    ] = False,
    force: ForceFlag = False,
    region: RegionFlag = None,
    run: RunFlag = None,
    db: DatabaseFlag = None,
) -> None:
    """Write a plan, or all picks, to files.

    Example: mcpen export "min D given MAL*" -o plan.csv
    """
    from mcpen.services.export import export_picks, export_plan, export_text
    from mcpen.store.database import Database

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
    observer = StderrObserver()
    with Database(db) as database:
        if plan is None:
            print_notes(export_picks(database, output, kind, force, labels=labels))
        elif to_stdout:
            exported = export_text(
                database, plan, kind, labels=labels, run_id=run, region=region, observer=observer
            )
            print_data(exported.text)
            print_notes(exported)
        else:
            written = export_plan(
                database,
                plan,
                output,
                kind,
                force,
                labels=labels,
                run_id=run,
                region=region,
                observer=observer,
            )
            print_notes(written)
