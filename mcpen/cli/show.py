"""The command `mcpen show`."""

from __future__ import annotations

import shutil
from typing import TYPE_CHECKING, Annotated

import typer

from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, PlanArgument, RegionFlag, RunFlag
from mcpen.cli.printing import StderrObserver, console, print_result, say

if TYPE_CHECKING:
    from mcpen.services.show import ShownPlan
    from mcpen.store.database import Database


def show(
    plan: PlanArgument,
    region: RegionFlag = None,
    run: RunFlag = None,
    no_map: Annotated[bool, typer.Option("--no-map", help="Leave the map out.")] = False,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """Print a plan's criteria, districts and map.

    CSV gives the districts. JSON gives the plan, with its districts and breaches.

    Example: mcpen show current --region Metropolitana
    """
    from mcpen.render.plans import plan_blocks
    from mcpen.services.show import show_plan
    from mcpen.store.database import Database

    with Database(db) as database:
        shown = show_plan(database, plan, run_id=run, region=region, observer=StderrObserver())
        print_result(
            shown,
            form,
            lambda: plan_blocks(shown.plan, shown.districts, shown.breaches),
        )
        if form is Format.TABLE and not no_map:
            _print_map(database, shown)


def _print_map(database: Database, shown: ShownPlan) -> None:
    from mcpen.render.maps.overview import overview  # numpy is slow to import.
    from mcpen.services.show import load_atlas

    out, size = console(), shutil.get_terminal_size()
    width, height = min(size.columns, 140), max(20, min(size.lines - 4, 44))
    colours = None if out.no_color else out.color_system
    say()
    out.print(
        overview(load_atlas(database, shown.run), shown.rescored.plan, width, height, colours)
    )
