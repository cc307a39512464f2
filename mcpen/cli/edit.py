"""The command `mcpen edit`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, PlanArgument, RegionFlag, RunFlag
from mcpen.cli.printing import StderrObserver, print_result
from mcpen.render.table import Block

if TYPE_CHECKING:
    from mcpen.services.edit import EditResult


def edit(
    plan: PlanArgument,
    moves: Annotated[
        list[str] | None,
        typer.Option(
            "--move",
            metavar="UNIT=DISTRICT",
            help="Move a unit to a district, named by its number or by a unit in it. Repeatable.",
        ),
    ] = None,
    improve: Annotated[
        str | None,
        typer.Option("--improve", metavar="CRITERION", help="List the moves that best improve it."),
    ] = None,
    save: Annotated[bool, typer.Option("--save", help="Store the result as a new plan.")] = False,
    labels: Annotated[
        bool, typer.Option("--labels", help="Read each DISTRICT as a label, not as a number.")
    ] = False,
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
    from mcpen.services.edit import edit_plan
    from mcpen.store.database import Database

    with Database(db) as database:
        result = edit_plan(
            database,
            plan,
            moves or (),
            improve=improve,
            save=save,
            labels=labels,
            run_id=run,
            region=region,
            observer=StderrObserver(),
        )
    print_result(result, form, lambda: _blocks(result, has_moves=bool(moves)))


def _blocks(result: EditResult, has_moves: bool) -> Iterator[Block]:
    from mcpen.render.edits import edit_blocks, improvements_table

    changes = result.changes if has_moves else []
    yield from edit_blocks(result.parent, changes, result.changed_districts, result.dominance)
    if result.improved:
        table = improvements_table(result.improvements, result.improved)
        yield from ("", table if table.rows else f"{table.title}.")
        if table.rows and any(str(d.district) != d.label for d in result.districts):
            yield "These are districts' labels: add --labels to give them to --move."
