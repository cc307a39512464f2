"""`mcpen pick`, `picks` and `unpick`"""

from typing import Annotated

import typer

from mcpen.analysis.details import picks_table
from mcpen.cli import completion
from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, PlanArgument, RegionFlag, RunFlag
from mcpen.cli.printing import note, print_rows, say
from mcpen.query.finding import find_plan
from mcpen.services import pick as library
from mcpen.store.database import Database


def pick(
    plan: PlanArgument,
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="What to call it.")
    ] = None,
    text: Annotated[
        str | None, typer.Option("--note", metavar="TEXT", help="Why it was picked.")
    ] = None,
    region: RegionFlag = None,
    run: RunFlag = None,
    db: DatabaseFlag = None,
) -> None:
    """Star a plan, or rename a pick or change its note.

    The name then works wherever a PLAN does, and in queries.

    Example: mcpen pick "min D given MAL*" --region Metropolitana --name santiago_a
    """
    with Database(db) as database:
        saved = library.pick_as_asked(
            database, find_plan(database, plan, run, region, note), plan, name, text
        )
    say(f"Plan {saved.plan.plan_id} is picked as '{saved.name}'.")


def picks(
    run: Annotated[
        int | None, typer.Option("--run", metavar="ID", help="Those of this run. [default: all]")
    ] = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """List the picks.

    Example: mcpen picks --format csv
    """
    with Database(db) as database:
        chosen = [
            one
            for one in database.picks()
            if run is None or one.plan.run_id == database.run(run).run_id
        ]
        if chosen or form is not Format.TABLE:
            columns = [*database.columns("v_plans"), "note"]
            print_rows(columns, [one.as_row() for one in chosen], form, lambda: picks_table(chosen))
    if not chosen:
        note("There are no picks yet. Star a plan with `mcpen pick PLAN --name NAME`.")


def unpick(
    name: Annotated[
        str,
        typer.Argument(
            metavar="NAME", help="A pick's name or plan id.", autocompletion=completion.plans
        ),
    ],
    db: DatabaseFlag = None,
) -> None:
    """Unstar a pick. The plan stays in the database.

    Example: mcpen unpick santiago_a
    """
    with Database(db) as database:
        removed = library.unpick(database, name)
    say(f"Plan {removed.plan.plan_id} is no longer picked as '{removed.name}'.")
    if removed.note:
        note(f"Its note was: {removed.note}")
