"""The command `mcpen query`."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, RegionFlag, RunFlag
from mcpen.cli.printing import StderrObserver, print_result
from mcpen.cli.settings import with_settings
from mcpen.errors import InputError
from mcpen.model.search_settings import SEARCH_SETTINGS, SearchSettings
from mcpen.support.progress import Observer


@with_settings(SEARCH_SETTINGS)
def query(
    text: Annotated[
        list[str], typer.Argument(metavar="TEXT", help="The query, best put in quotes.")
    ],
    region: RegionFlag = None,
    run: RunFlag = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="Print SQL that gives the answer.")
    ] = False,
    search: Annotated[
        bool,
        typer.Option(
            "--search",
            help="Look beyond the stored plans, store what is found, and bound the goal.",
        ),
    ] = False,
    *,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
    **flags: Any,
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

    An answer says whether it is proven optimal among all legal plans. --search tries to make it
    so, in about 30 s at --effort 1. It alone takes --seed, --effort, --time-limit and --workers.

    Example: mcpen query "min D given MAL*" --region Metropolitana
    """
    from mcpen.render.plans import answer_table
    from mcpen.services.query import answer_query, explain_query
    from mcpen.store.database import Database

    whole, settings = " ".join(text), SearchSettings.from_flags(search, flags)
    if explain and search:
        raise InputError(
            "--explain and --search do not go together.", "Search first, then explain."
        )
    with Database(db) as database, _observing(search) as observer:
        if explain:
            print(explain_query(database, whole, run_id=run, region=region, observer=observer))
            return
        result = answer_query(
            database, whole, run_id=run, region=region, search=settings, observer=observer
        )
    print_result(
        result, form, lambda: [answer_table(result.answer, result.criteria, result.distance_by)]
    )
    if result.interrupted:
        raise typer.Exit(128 + signal.SIGINT)


@contextmanager
def _observing(searches: bool) -> Iterator[Observer]:
    """Give an observer for notes; for a search, one that shows progress and heeds signals."""
    if not searches:
        yield StderrObserver()
        return
    from mcpen.cli.progress import stoppable_progress  # Rich is slow to import.

    with stoppable_progress() as observer:
        yield observer
