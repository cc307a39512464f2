"""The command `mcpen compare`."""

from typing import Annotated

from mcpen.cli.options import (
    DatabaseFlag,
    Format,
    FormatFlag,
    PlanArgument,
    RegionFlag,
    RunFlag,
    plan_argument,
)
from mcpen.cli.printing import StderrObserver, print_blocks, print_result
from mcpen.model.reference import CURRENT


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
    from mcpen.render.comparison import comparison_blocks
    from mcpen.services.compare import compare_plans
    from mcpen.store.database import Database

    with Database(db) as database:
        result = compare_plans(
            database, plan, other, run_id=run, region=region, observer=StderrObserver()
        )
    if form is Format.TABLE:  # Its notes stand under the criteria that they are about.
        print_blocks(comparison_blocks(result.comparison))
    else:
        print_result(result, form, list)
