"""`mcpen solve`"""

import signal
from typing import Annotated, Any

import typer

from mcpen.cli.options import DatabaseFlag, Format, FormatFlag


def _flag(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=False)


def solve(
    context: typer.Context,
    instance: Annotated[
        str | None,
        typer.Argument(
            metavar="[INSTANCE]",
            help="A folder with units.csv and adjacency.csv. [default: chile-2017]",
        ),
    ] = None,
    districts: Annotated[int | None, _flag("--districts", "N", "Districts in the nation.")] = None,
    seats: Annotated[
        int | None, _flag("--seats", "N", "Seats in the nation. [default: one a district]")
    ] = None,
    min_seats: Annotated[
        int | None, _flag("--min-seats", "N", "Fewest seats of a district.")
    ] = None,
    max_seats: Annotated[int | None, _flag("--max-seats", "N", "Most seats of a district.")] = None,
    region_column: Annotated[
        str | None,
        _flag("--region-column", "COL", "The column whose borders no district may cross."),
    ] = None,
    no_regions: Annotated[
        bool | None, typer.Option("--no-regions", help="Let districts cross regions.")
    ] = None,
    allocation: Annotated[
        str | None,
        _flag(
            "--allocation",
            "FILE-OR-PLAN",
            "Fix each region's districts and seats: a region,districts,seats file, "
            "or a reference plan such as current.",
        ),
    ] = None,
    id_column: Annotated[str | None, _flag("--id-column", "COL", "The column of unit ids.")] = None,
    population: Annotated[str | None, _flag("--population", "COL", "The column of people.")] = None,
    x: Annotated[str | None, _flag("--x", "COL", "The column of centroids' x, in metres.")] = None,
    y: Annotated[str | None, _flag("--y", "COL", "The column of centroids' y, in metres.")] = None,
    criteria: Annotated[
        str | None, _flag("--criteria", "A,B,...", "What to optimise. [default: mal,mal_max,d,g,t]")
    ] = None,
    require: Annotated[
        str | None,
        _flag(
            "--require",
            "TESTS",
            "Keep only regional plans within these bounds, such as 'MAL <= 1'.",
        ),
    ] = None,
    only: Annotated[
        str | None, _flag("--only", "REGION", "Draw districts in this region alone.")
    ] = None,
    method: Annotated[
        str | None,
        _flag(
            "--method", "hybrid|paper", "The strongest search, or the paper's. [default: hybrid]"
        ),
    ] = None,
    seed: Annotated[
        int | None,
        _flag("--seed", "N", "The same seed and effort give the same plans. [default: 1]"),
    ] = None,
    effort: Annotated[
        float | None,
        _flag("--effort", "X", "How much to search; 2 takes about twice as long. [default: 1]"),
    ] = None,
    time_limit: Annotated[
        float | None,
        _flag(
            "--time-limit", "SECONDS", "Search until then, in place of --effort. Not repeatable."
        ),
    ] = None,
    archive_limit: Annotated[
        int | None,
        _flag(
            "--archive-limit",
            "N",
            "Plans to keep in an archive. [default: 20000; fewer in a region of over 500 units]",
        ),
    ] = None,
    workers: Annotated[
        int | None, _flag("--workers", "N", "Cores to use; the plans are the same. [default: all]")
    ] = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """Draw districts, give them seats, and store the plans.

    Each flag but --db and --format can also be a key of the instance's instance.toml.

    Example: mcpen solve --seats 120 --min-seats 2
    """
    from mcpen.analysis.summary import unmet_bounds
    from mcpen.cli.progress import observer
    from mcpen.cli.summary import print_summary
    from mcpen.runs import carry_out, prepare
    from mcpen.store.database import Database

    own = ("instance", "db", "form")
    job = prepare(
        instance, {name: value for name, value in context.params.items() if name not in own}
    )
    for name in ("SIGTERM", "SIGHUP"):
        # A signal that is being ignored, as under nohup, stays ignored.
        if hasattr(signal, name) and signal.getsignal(signal.Signals[name]) is not signal.SIG_IGN:
            signal.signal(signal.Signals[name], signal.default_int_handler)
    with Database(db, create=True) as database:
        with observer() as watcher:
            run = carry_out(job, database, watcher)
        print_summary(database, run, db, form)
        unmet = unmet_bounds(database, run)
    if run.status == "interrupted":
        raise typer.Exit(128 + signal.SIGINT)
    if unmet:
        raise unmet
