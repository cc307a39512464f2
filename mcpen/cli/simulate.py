"""`mcpen simulate`"""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from mcpen.analysis.details import plan_heading
from mcpen.analysis.elections.system import RULES, System, Variation, parse_swings
from mcpen.cli import completion
from mcpen.cli.options import (
    DatabaseFlag,
    Format,
    FormatFlag,
    RegionFlag,
    RunFlag,
    VotesFlag,
    flag,
    plan_argument,
)
from mcpen.cli.printing import note, print_rows, print_table, say
from mcpen.errors import InputError
from mcpen.store.database import Database

if TYPE_CHECKING:
    from mcpen.analysis.elections.archive_range import Audit
    from mcpen.analysis.elections.simulation import Simulation


def simulate(
    plan: Annotated[str | None, plan_argument("PLAN")] = None,
    rule: Annotated[
        str,
        flag(
            "--rule",
            "RULE",
            f"One of {', '.join(RULES)}. [default: {System.rule}]",
            completion.words(*RULES),
        ),
    ] = System.rule,
    threshold: Annotated[
        float, flag("--threshold", "PERCENT", "The share of a district's votes that a list needs.")
    ] = 0,
    national_threshold: Annotated[
        float, flag("--national-threshold", "PERCENT", "The share of all votes that a list needs.")
    ] = 0,
    votes: VotesFlag = None,
    swing: Annotated[
        list[str] | None,
        flag("--swing", "LIST=POINTS", "Add percentage points to a list's vote. Repeatable."),
    ] = None,
    draws: Annotated[int, flag("--draws", "N", "Repeat it with so many random swings.")] = 0,
    seed: Annotated[int, flag("--seed", "N", "Of the draws. [default: 1]")] = Variation.seed,
    national_spread: Annotated[
        float,
        flag("--national-spread", "PERCENT", "How much a list's vote varies. [default: 10]"),
    ] = Variation.national_spread,
    local_spread: Annotated[
        float, flag("--local-spread", "PERCENT", "How much more in each district. [default: 10]")
    ] = Variation.local_spread,
    by_district: Annotated[
        bool, typer.Option("--by-district", help="CSV and JSON: a row for each district and list.")
    ] = False,
    archive: Annotated[
        bool,
        typer.Option(
            "--archive", help="Each list's range over the stored plans, and PLAN's place in it."
        ),
    ] = False,
    region: RegionFlag = None,
    run: RunFlag = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """Replay a past election on a plan.

    It gives each list's seats, beside those under the current plan. It is no forecast. A tie for
    a seat goes to the list with more votes in the district, then to the first in the file.

    Example: mcpen simulate "min D given MAL*" --rule sainte-lague --draws 1000
    """
    from mcpen.services.simulate import Replay

    system = System(rule, threshold, national_threshold)
    variation = Variation(parse_swings(swing or []), draws, seed, national_spread, local_spread)
    if archive and (draws or by_district):
        raise InputError("--draws and --by-district are for one plan.", "Drop them, or --archive.")
    with Database(db) as database:
        replay = Replay(database, system, votes, note)
        if archive:
            _print_audit(replay.audit(plan, run, region, variation.swings), form)
        elif plan is None:
            raise InputError("Simulate a PLAN, or --archive.", "Try: mcpen simulate current")
        else:
            _print_simulation(replay.simulate(plan, run, region, variation), by_district, form)


def _print_simulation(simulation: Simulation, by_district: bool, form: Format) -> None:
    from mcpen.render import elections as sheets

    if form is Format.TABLE:
        say(plan_heading(simulation.plan))
        for sheet in sheets.simulation_tables(simulation):
            say()
            print_table(sheet)
        say()
    else:
        note(f"{plan_heading(simulation.plan)}. {simulation.system}.")
        rows = simulation.rows(by_district)
        print_rows(list(rows[0]), rows, form, lambda: sheets.lists_table(simulation))
    for line in simulation.notes:
        (say if form is Format.TABLE else note)(line)


def _print_audit(audit: Audit, form: Format) -> None:
    from mcpen.render.elections import audit_table

    basis = {
        "plans": audit.plans,
        "plan_id": audit.plan and audit.plan.plan_id,
        "rule": audit.system.rule,
    }
    rows = [result._asdict() | basis for result in audit.lists]
    print_rows(list(rows[0]), rows, form, lambda: audit_table(audit))
    for line in audit.notes:
        (say if form is Format.TABLE else note)(line)
