"""The command `mcpen show`."""

from __future__ import annotations

import shutil
from typing import TYPE_CHECKING, Annotated

import typer

from mcpen.cli.options import (
    DatabaseFlag,
    EncodingFlag,
    Format,
    FormatFlag,
    ListsFlag,
    PlanArgument,
    RegionFlag,
    RunFlag,
    VotesFlag,
)
from mcpen.cli.printing import StderrObserver, console, print_result, say
from mcpen.errors import InputError
from mcpen.model.votes import VoteSource
from mcpen.render.maps.shade_by import ShadeBy

if TYPE_CHECKING:
    from mcpen.render.maps.shading import Shading
    from mcpen.services.show import ShownPlan
    from mcpen.store.database import Database


def show(
    plan: PlanArgument,
    district: Annotated[
        str | None,
        typer.Option(
            "--district",
            metavar="LABEL",
            help="List only this district's units, and those that came and went. "
            "A unit in it names it too.",
        ),
    ] = None,
    shade: Annotated[
        ShadeBy | None,
        typer.Option(
            "--shade",
            metavar="|".join(ShadeBy),
            help="Shade the map by gap, leading list, change from today, or how settled a unit is.",
        ),
    ] = None,
    among: Annotated[
        str | None,
        typer.Option(
            "--among",
            metavar="QUERY",
            help="The plans among which --shade settled counts. [default: all that are stored]",
        ),
    ] = None,
    votes: VotesFlag = None,
    lists: ListsFlag = None,
    encoding: EncodingFlag = None,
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
    from mcpen.render.members import members_table
    from mcpen.render.plans import plan_blocks, plan_heading
    from mcpen.services.district import show_district
    from mcpen.services.show import show_plan
    from mcpen.store.database import Database

    has_map = form is Format.TABLE and not no_map and district is None
    if shade and not has_map:
        raise InputError("--shade needs the map.", "Drop --no-map, --format and --district.")
    if among is not None and shade is not ShadeBy.SETTLED:
        raise InputError("--among is only for --shade settled.", "Add that, or drop --among.")
    if (votes or lists or encoding) and shade is not ShadeBy.LIST:
        raise InputError(
            "--votes, --lists and --encoding are only for --shade list.", "Add that, or drop them."
        )
    observer, shading = StderrObserver(), None
    with Database(db) as database:
        shown = show_plan(database, plan, run_id=run, region=region, observer=observer)
        if district is not None:
            one = show_district(database, shown, district)
            table = members_table(one.label, one.members)
            print_result(one, form, lambda: [plan_heading(shown.plan), "", table])
            return
        if shade:
            from mcpen.services.shading import shade_plan  # numpy is slow to import.

            shading = shade_plan(
                database, shown, shade, among or "", VoteSource(votes, lists, encoding), observer
            )
        print_result(
            shown, form, lambda: plan_blocks(shown.plan, shown.districts, shown.labelled_breaches)
        )
        if has_map:
            _print_map(database, shown, shading)


def _print_map(database: Database, shown: ShownPlan, shading: Shading | None) -> None:
    from mcpen.render.maps.overview import overview  # numpy is slow to import.
    from mcpen.services.show import load_atlas

    out, size = console(), shutil.get_terminal_size()
    width, height = min(size.columns, 140), max(20, min(size.lines - 4, 44))
    colours = None if out.no_color else out.color_system
    say()
    out.print(
        overview(
            load_atlas(database, shown.run), shown.rescored.plan, width, height, colours, shading
        )
    )
