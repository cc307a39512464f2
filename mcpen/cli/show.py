"""`mcpen show`"""

import shutil
from typing import Annotated

import typer

from mcpen.analysis.details import (
    DistrictDetails,
    breaches_of,
    district_details,
    districts_table,
    plan_heading,
    scores_table,
)
from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, PlanArgument, RegionFlag, RunFlag
from mcpen.cli.printing import console, note, print_json, print_rows, print_table, say
from mcpen.model.plan import Plan
from mcpen.query.finding import find_plan
from mcpen.query.names import rescore_plan
from mcpen.store.database import Database
from mcpen.store.records import Run

_MAX_BREACHES = 10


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
    with Database(db) as database:
        found = find_plan(database, plan, run, region, note)
        own_run = database.run(found.run_id)
        own = rescore_plan(database, found, own_run, found.region)
        districts = district_details(own.layout, own.scorer)
        rows = [
            {"plan_id": found.as_row()["plan_id"]} | district._asdict() for district in districts
        ]
        breaches = breaches_of(database, found)
        if form is Format.JSON:
            print_json([found.as_row() | {"district_rows": rows, "breaches": breaches}])
        elif form is Format.CSV:
            print_rows(
                ["plan_id", *DistrictDetails._fields],
                rows,
                form,
                lambda: districts_table(districts),
            )
        else:
            say(plan_heading(found))
            say()
            print_table(scores_table(found.scores))
            say()
            print_table(districts_table(districts))
            _print_breaches(breaches)
            if not no_map:
                _print_map(database, own_run, own.layout)


def _print_breaches(breaches: list[str]) -> None:
    if breaches:
        say()
        say("As a whole, it breaks the run's rules:")
    for breach in breaches[:_MAX_BREACHES]:
        say(f"  {breach}")
    if len(breaches) > _MAX_BREACHES:
        say(f"  The view v_breaches has {len(breaches) - _MAX_BREACHES} more.")


def _print_map(database: Database, run: Run, plan: Plan) -> None:
    from mcpen.render.maps.atlas import Atlas
    from mcpen.render.maps.terminal import overview

    out, size = console(), shutil.get_terminal_size()
    atlas = Atlas(database.instance(run), database.outlines(run))
    colours = None if out.no_color else out.color_system
    say()
    out.print(
        overview(atlas, plan, min(size.columns, 140), max(20, min(size.lines - 4, 44)), colours)
    )
