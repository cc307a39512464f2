"""The command `mcpen query`."""

from typing import Annotated

import typer

from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, RegionFlag, RunFlag
from mcpen.cli.printing import StderrObserver, print_result
from mcpen.render.plans import answer_table
from mcpen.services.query import answer_query, explain_query
from mcpen.store.database import Database


def query(
    text: Annotated[
        list[str], typer.Argument(metavar="TEXT", help="The query, best put in quotes.")
    ],
    region: RegionFlag = None,
    run: RunFlag = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="Print SQL that gives the answer.")
    ] = False,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """Print the plans that answer a query.

    \b
      min MAL given MAL_j*                  hold one criterion at its best, optimise another
      min D given MAL* within 5%            a hold with slack
      min MAL then max T then min D         an order of goals
      min D where MAL <= 4 and T > current  bounds: numbers, or a named plan's values
      max T where dominates current top 10
      min D where together(Maipú, Cerrillos) and apart(13101, 13123)
      closest to current by population given MAL*
      min MAL where includes(my_pick)       a nation around a regional pick
      compromise                            the worst criterion is nearest its best
      where MAL < 1                         no goal: every stored plan that passes

    Example: mcpen query "min D given MAL*" --region Metropolitana
    """
    whole, observer = " ".join(text), StderrObserver()
    with Database(db) as database:
        if explain:
            print(explain_query(database, whole, run_id=run, region=region, observer=observer))
            return
        result = answer_query(database, whole, run_id=run, region=region, observer=observer)
    print_result(
        result, form, lambda: [answer_table(result.answer, result.criteria, result.distance_by)]
    )
