"""`mcpen verify`"""

from dataclasses import asdict
from itertools import islice
from typing import Annotated

import typer

from mcpen.cli.options import DatabaseFlag, Format, FormatFlag
from mcpen.cli.printing import note, print_rows, say
from mcpen.errors import NoAnswerError
from mcpen.render.table import TextTable
from mcpen.store.database import Database
from mcpen.support.text import counted

_MAX_FAULTS = 200


def verify(
    run: Annotated[
        int | None, typer.Option("--run", metavar="ID", help="Check this run alone. [default: all]")
    ] = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """Rescore and check every stored plan.

    It checks scores, cover, contiguity, seats and non-dominance with the plain model, not the
    search's compiled code, and exits 1 on any fault.

    Example: mcpen verify
    """
    from mcpen.analysis import verify as audit

    with Database(db) as database:
        runs = database.runs() if run is None else [database.run(run)]
        faults = list(islice(audit.verify(database, runs), _MAX_FAULTS))
        plans = database.rows(
            "SELECT count(*) FROM plans WHERE run_id = coalesce(?, run_id)", [run]
        )[0][0]
    if faults or form is not Format.TABLE:
        lines = [(str(f.run_id or ""), str(f.plan_id or ""), f.fault) for f in faults]
        sheet = TextTable(("Run", "Plan", "Fault"), ">><", lines)
        print_rows(
            ("run_id", "plan_id", "fault"), [asdict(fault) for fault in faults], form, lambda: sheet
        )
    if faults:
        raise NoAnswerError(
            f"Found {'at least ' * (len(faults) == _MAX_FAULTS)}{counted(len(faults), 'fault')}.",
            "Do not rely on these figures. `mcpen runs --run ID` gives the command that "
            "repeats a run.",
        )
    (say if form is Format.TABLE else note)(
        f"No faults in {counted(plans, 'plan')} of {counted(len(runs), 'run')}."
    )
