"""`mcpen edit`"""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

import typer

from mcpen.analysis.compare import Change
from mcpen.analysis.details import district_details, districts_table
from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, PlanArgument, RegionFlag, RunFlag
from mcpen.cli.printing import note, print_data, print_json, print_table, say
from mcpen.errors import InputError
from mcpen.formats.output import csv_text
from mcpen.model.criteria import find_criterion
from mcpen.query.finding import find_plan
from mcpen.render.comparison import criteria_table
from mcpen.store.database import Database

if TYPE_CHECKING:
    from mcpen.model.editing import Option


def edit(
    plan: PlanArgument,
    moves: Annotated[
        list[str] | None,
        typer.Option(
            "--move",
            metavar="UNIT=DISTRICT",
            help="Move a unit to a district, named by its label or by a unit in it. Repeatable.",
        ),
    ] = None,
    improve: Annotated[
        str | None,
        typer.Option("--improve", metavar="CRITERION", help="List the moves that best improve it."),
    ] = None,
    save: Annotated[bool, typer.Option("--save", help="Store the result as a new plan.")] = False,
    region: RegionFlag = None,
    run: RunFlag = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """See what moving some units would do.

    Seats are given out again in each region that changes. A move that breaks a rule exits 1. CSV
    gives the criteria, and JSON everything. In the terminal UI, d opens a plan for editing.

    Example: mcpen edit current --move Cerrillos=13 --improve MAL
    """
    from mcpen.render.edits import improvements_table
    from mcpen.services.edit import Edit

    if not (moves or improve):
        raise InputError("Nothing to do.", "Give --move UNIT=DISTRICT, or --improve CRITERION.")
    criterion = find_criterion(improve) if improve else None
    with Database(db) as database:
        work = Edit(database, find_plan(database, plan, run, region, note))
        done = work.notes + [
            work.move(work.find_unit(unit), work.find_district(target))
            for unit, target in map(_split, moves or ())
        ]
        standings, saved = work.standings(work.state), work.save(work.state) if save else None
        result = Edit(database, saved) if saved else work  # Saving may renumber the districts.
        options = result.improvements(criterion) if criterion else []
        districts = district_details(result.state.plan, result.scorer)
        renumbered = result.state.plan != work.state.plan
    for line in done:
        note(line)
    if form is Format.JSON:
        print_json(
            {
                "plan": saved and saved.as_row(),
                "parent": work.parent.as_row(),
                "criteria": [change._asdict() for change in work.changes],
                "district_rows": [district._asdict() for district in districts],
                "standings": [own.as_row() for own in standings],
                "improvements": list(map(_option_row, options)),
            }
        )
    elif form is Format.CSV:
        print_data(csv_text(Change._fields, work.changes))
    else:
        regions = {work.instance.by_id[unit].region for unit in work.moved_units}
        if moves:
            print_table(criteria_table(work.changes, "Edited", str(work.parent)))
            say()
        if changed := [district for district in districts if district.region in regions]:
            print_table(districts_table(changed))
            say()
        for own in standings:
            say(str(own))
        if criterion:
            say()
            sheet = improvements_table(options, criterion)
            print_table(sheet) if options else say(f"{sheet.title}.")
    if saved:
        note(f"Saved as {saved}{', with its districts numbered afresh' if renumbered else ''}.")


def _split(move: str) -> tuple[str, str]:
    unit, _, target = (part.strip() for part in move.rpartition("="))
    if not (unit and target):
        raise InputError(f"--move '{move}' is not UNIT=DISTRICT.", "Try: --move Cerrillos=13")
    return unit, target


def _option_row(option: Option) -> dict[str, Any]:
    return {"unit_id": option.unit.id, **option._asdict(), "unit": option.unit.name}
