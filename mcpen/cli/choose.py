"""The commands `mcpen shortlist` and `mcpen settled`."""

from enum import StrEnum
from typing import Annotated

import typer

from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, RegionFlag, RunFlag, flag
from mcpen.cli.printing import StderrObserver, print_result

QueryArgument = Annotated[
    list[str] | None,
    typer.Argument(metavar="QUERY", help="Which plans count. [default: all that are stored]"),
]


class SettledTable(StrEnum):
    """The values of `settled --by`."""

    PAIRS = "pairs"
    UNITS = "units"
    DISTRICTS = "districts"


def shortlist(
    text: QueryArgument = None,
    count: Annotated[int, typer.Option("-n", metavar="N", help="How many plans.")] = 5,
    region: RegionFlag = None,
    run: RunFlag = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """Give a few plans that pass a query and differ most.

    They pass its tests and holds. If it has a goal, the first is its answer; with `top`, all are
    among the best so many. A plan's distance is the people who change district between it and the
    nearest other one.

    Example: mcpen shortlist "where MAL < current" -n 5 --region Metropolitana
    """
    from mcpen.render.shortlist import shortlist_table
    from mcpen.services.shortlist import shortlist_plans
    from mcpen.store.database import Database

    whole, observer = " ".join(text or ()), StderrObserver()
    with Database(db) as database:
        result = shortlist_plans(
            database, whole, count, run_id=run, region=region, observer=observer
        )
    print_result(result, form, lambda: [shortlist_table(result.shortlist, result.criteria)])


def settled(
    text: QueryArgument = None,
    unit: Annotated[
        str | None, flag("--unit", "UNIT", "Set this unit against every other of its region.")
    ] = None,
    by: Annotated[
        SettledTable | None,
        flag(
            "--by", "|".join(SettledTable), "One table in full. [default: a summary; in CSV, pairs]"
        ),
    ] = None,
    region: RegionFlag = None,
    run: RunFlag = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """Show what a query's plans agree on, and what is a real choice.

    It tells which units are always, often or never in one district, and which districts recur,
    among the stored plans that pass the query's tests and holds. JSON has every table.

    Example: mcpen settled "where MAL < current" --region Metropolitana
    """
    from mcpen.render.settled import summary_blocks, table_by
    from mcpen.services.settled import find_what_is_settled
    from mcpen.store.database import Database

    with Database(db) as database:
        result = find_what_is_settled(
            database,
            " ".join(text or ()),
            unit=unit,
            by=by or SettledTable.PAIRS,
            run_id=run,
            region=region,
            observer=StderrObserver(),
        )
    found, name = result.settled, result.unit.name if result.unit else None
    print_result(result, form, lambda: [table_by(found, by)] if by else summary_blocks(found, name))
