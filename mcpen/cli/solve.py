"""`mcpen solve`"""

import signal
from typing import Annotated

import typer

from mcpen.cli import columns, completion
from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, flag
from mcpen.model.settings import METHODS


def solve(
    context: typer.Context,
    instance: columns.InstanceArgument = None,
    districts: Annotated[int | None, flag("--districts", "N", "Districts in the nation.")] = None,
    seats: Annotated[
        int | None, flag("--seats", "N", "Seats in the nation. [default: one a district]")
    ] = None,
    min_seats: Annotated[
        int | None, flag("--min-seats", "N", "Fewest seats of a district.")
    ] = None,
    max_seats: Annotated[int | None, flag("--max-seats", "N", "Most seats of a district.")] = None,
    region_column: columns.RegionColumnFlag = None,
    no_regions: columns.NoRegionsFlag = None,
    pairs: columns.PairsFlag = None,
    allocation: Annotated[
        str | None,
        flag(
            "--allocation",
            "FILE-OR-PLAN",
            "Fix each region's districts and seats: a region,districts,seats file, "
            "or a PLAN such as current.",
        ),
    ] = None,
    id_column: columns.IdColumnFlag = None,
    population: columns.PopulationFlag = None,
    x: columns.XFlag = None,
    y: columns.YFlag = None,
    split_column: columns.SplitColumnFlag = None,
    minority: columns.MinorityFlag = None,
    reference: Annotated[
        str | None,
        flag(
            "--reference", "PLAN", "The plan, or file, that `moved` counts from. [default: current]"
        ),
    ] = None,
    link_islands: columns.LinkIslandsFlag = None,
    criteria: Annotated[
        str | None,
        flag(
            "--criteria",
            "A,B,...",
            "What to optimise; also cut_edges, deviation, splits, moved, "
            "polsby_popper or minority. [default: mal,mal_max,d,g,t]",
        ),
    ] = None,
    require: Annotated[
        str | None,
        flag(
            "--require",
            "TESTS",
            "Keep only regional plans within these bounds, such as 'MAL <= 1'.",
        ),
    ] = None,
    only: Annotated[
        str | None,
        flag("--only", "REGION", "Draw districts in this region alone.", completion.regions),
    ] = None,
    method: Annotated[
        str | None,
        flag(
            "--method",
            "hybrid|paper",
            "The strongest search, or the paper's. [default: hybrid]",
            completion.words(*METHODS),
        ),
    ] = None,
    seed: Annotated[
        int | None,
        flag("--seed", "N", "The same seed and effort give the same plans. [default: 1]"),
    ] = None,
    effort: Annotated[
        float | None,
        flag("--effort", "X", "How much to search; 2 takes about twice as long. [default: 1]"),
    ] = None,
    time_limit: Annotated[
        float | None,
        flag("--time-limit", "SECONDS", "Search until then, in place of --effort. Not repeatable."),
    ] = None,
    archive_limit: Annotated[
        int | None,
        flag(
            "--archive-limit",
            "N",
            "Plans to keep in an archive. [default: 20000; fewer beyond 500 units or 30 districts]",
        ),
    ] = None,
    workers: Annotated[
        int | None, flag("--workers", "N", "Cores to use; the plans are the same. [default: all]")
    ] = None,
    scheduler: Annotated[
        str | None,
        flag("--scheduler", "ADDRESS", "Search on a Dask cluster; the plans are the same."),
    ] = None,
    resume: Annotated[
        bool | None, typer.Option("--resume", help="Go on with the newest unfinished run.")
    ] = None,
    run_id: Annotated[int | None, flag("--run", "ID", "With --resume: this run.")] = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """Draw districts, give them seats, and store the plans.

    Each flag before --resume can also be a key of the instance's instance.toml.

    Example: mcpen solve --allocation current --only Maule --criteria MAL,D
    """
    from mcpen.analysis.unmet_bounds import unmet_bounds
    from mcpen.cli.progress import observer
    from mcpen.cli.summary import print_summary
    from mcpen.services.solve import solve as solve_with_flags
    from mcpen.store.database import Database
    from mcpen.support.interrupts import stop_on_signals

    own = ("instance", "db", "form")
    flags = {name: value for name, value in context.params.items() if name not in own}
    flags["run"] = flags.pop("run_id")
    with observer() as watcher:
        stop_on_signals(watcher.interrupt)
        run = solve_with_flags(instance, flags, db, watcher)
    with Database(db) as database:
        print_summary(database, run, db, form)
        unmet = unmet_bounds(database, run)
    if run.status == "interrupted":
        raise typer.Exit(128 + signal.SIGINT)
    if unmet:
        raise unmet
