"""The `sweep` command."""

import shutil
import signal
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mcpen.cli import completion
from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, flag
from mcpen.cli.printing import print_result
from mcpen.cli.settings import InstanceArgument, with_settings
from mcpen.errors import InputError
from mcpen.model.setting_spec import flag as flag_name
from mcpen.model.sweep import SWEEP_SETTINGS
from mcpen.support.interrupts import stop_on_signals

if TYPE_CHECKING:
    from mcpen.render.table import Block
    from mcpen.services.sweep import SweepResult

_CHART_WIDTH, _CHART_HEIGHT = 100, 18


@with_settings(SWEEP_SETTINGS)
def sweep(
    instance: InstanceArgument = None,
    vary: Annotated[
        list[str] | None,
        flag(
            "--vary",
            "KEY=VALUES",
            "A flag below, and its values: seats=120,155 or, with both ends, seats=100:200:5. "
            "Several cross.",
        ),
    ] = None,
    *,
    no_defaults: Annotated[
        bool | None, typer.Option("--no-defaults", help="Take no settings from instance.toml.")
    ] = None,
    name: Annotated[
        str | None, flag("--name", "TEXT", "Name each run with this and its values.")
    ] = None,
    run: Annotated[
        str | None,
        flag(
            "--run",
            "RUN",
            "Start from this run's map and rules. With no --vary, show its sweep again.",
            completion.runs,
        ),
    ] = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
    **flags: Any,
) -> None:
    """See what other rules do to the lowest MAL. Each point is kept as a run.

    Ctrl-C keeps the points that are finished.

    Example: mcpen sweep --vary seats=140,150 --min-seats 2
    """
    from mcpen.cli.progress import showing_progress
    from mcpen.services.sweep import SweepRequest, run_sweep, stored_sweep
    from mcpen.store.database import Database

    flags |= {"no_defaults": no_defaults, "name": name}
    if run is not None and not vary:
        given = [flag_name(key) for key, value in flags.items() if value is not None]
        if unused := [*(["INSTANCE"] if instance else []), *given]:
            raise InputError(
                f"With no --vary, --run shows a past sweep, so {unused[0]} would have no effect.",
                "Drop it, or add --vary to start a new sweep.",
            )
        with Database(db) as database:
            stored = stored_sweep(database, run)
        print_result(stored, form, lambda: _blocks(stored))
        return
    with showing_progress() as observer:
        stop_on_signals(observer.interrupt)
        result = run_sweep(SweepRequest(vary or [], instance, flags, db, run), observer)
    print_result(result, form, lambda: _blocks(result))
    if not result.is_complete:
        raise typer.Exit(128 + signal.SIGINT)
    result.raise_if_incomplete()


def _blocks(result: "SweepResult") -> list["Block"]:
    from mcpen.render.sweeps import sweep_chart, sweep_table

    blocks: list[Block] = [sweep_table(result.keys, result.outcomes)] if result.outcomes else []
    if chart := sweep_chart(result.keys, result.outcomes):
        width = min(_CHART_WIDTH, shutil.get_terminal_size().columns - 1)
        blocks += ["", *chart.lines(width, _CHART_HEIGHT)]
    return blocks
