"""`mcpen compare`"""

from typing import Annotated

from mcpen.analysis.compare import Change, compare_plans
from mcpen.analysis.details import plan_heading
from mcpen.cli.options import (
    DatabaseFlag,
    Format,
    FormatFlag,
    PlanArgument,
    RegionFlag,
    RunFlag,
    plan_argument,
)
from mcpen.cli.printing import note, print_data, print_json, print_table, say
from mcpen.formats.output import csv_text
from mcpen.model.reference import CURRENT
from mcpen.render import comparison as compare_tables
from mcpen.store.database import Database


def compare(
    plan: PlanArgument,
    other: Annotated[str, plan_argument("OTHER")] = CURRENT,
    region: RegionFlag = None,
    run: RunFlag = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """Set a plan against the current one, or another.

    Both are scored on PLAN's run, or on --run. CSV gives the criteria, and JSON everything.

    Example: mcpen compare "min D given MAL*" --region Metropolitana
    """
    with Database(db) as database:
        comparison = compare_plans(database, plan, other, run, region, note)
    if form is Format.JSON:
        print_json(comparison.as_dict())
    elif form is Format.CSV:
        print_data(csv_text(Change._fields, comparison.criteria))
    else:
        say(plan_heading(comparison.plan))
        say(f"against {plan_heading(comparison.other)}")
        for sheet in compare_tables.sheets(comparison):
            say()
            print_table(sheet)
    for line in comparison.notes if form is Format.CSV else ():
        note(line)
