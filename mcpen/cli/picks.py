"""The commands `mcpen pick`, `picks` and `unpick`."""

from typing import Annotated

import typer

from mcpen.cli import completion
from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, PlanArgument, RegionFlag, RunFlag
from mcpen.cli.printing import StderrObserver, print_notes, print_result, say


def pick(
    plan: PlanArgument,
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="What to call it.")
    ] = None,
    note: Annotated[
        str | None, typer.Option("--note", metavar="TEXT", help="Why it was picked.")
    ] = None,
    query: Annotated[
        str | None,
        typer.Option(
            "--query", metavar="QUERY", help="Record this as the query that chose it. It must pass."
        ),
    ] = None,
    region: RegionFlag = None,
    run: RunFlag = None,
    db: DatabaseFlag = None,
) -> None:
    """Star a plan, or rename a pick or change its note.

    The name then works wherever a PLAN does, and in queries.

    Example: mcpen pick "min D given MAL*" --region Metropolitana --name santiago_a
    """
    from mcpen.render.plans import picked_line
    from mcpen.services.pick import pick_plan
    from mcpen.store.database import Database

    with Database(db) as database:
        result = pick_plan(
            database,
            plan,
            name,
            note,
            query=query,
            run_id=run,
            region=region,
            observer=StderrObserver(),
        )
    say(picked_line(result.pick))
    print_notes(result)


def picks(
    run: Annotated[
        str | None, typer.Option("--run", metavar="RUN", help="Those of this run. [default: all]")
    ] = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """List the picks.

    Example: mcpen picks --format csv
    """
    from mcpen.render.plans import picks_table
    from mcpen.services.pick import list_picks
    from mcpen.store.database import Database

    with Database(db) as database:
        result = list_picks(database, run_id=run)
    print_result(result, form, lambda: [picks_table(result.picks)] if result.picks else [])


def unpick(
    name: Annotated[
        str,
        typer.Argument(
            metavar="NAME",
            help="A pick's name, plan id or fingerprint.",
            autocompletion=completion.plans,
        ),
    ],
    db: DatabaseFlag = None,
) -> None:
    """Unstar a pick. The plan stays in the database.

    Example: mcpen unpick santiago_a
    """
    from mcpen.render.plans import unpicked_line
    from mcpen.services import pick as service
    from mcpen.store.database import Database

    with Database(db) as database:
        result = service.unpick(database, name)
    say(unpicked_line(result.pick))
    print_notes(result)
