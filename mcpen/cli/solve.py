"""The `solve` command."""

import signal
from dataclasses import replace
from typing import Annotated, Any

import typer

from mcpen.cli.options import DatabaseFlag, Format, FormatFlag, flag
from mcpen.cli.printing import note, print_result
from mcpen.cli.settings import InstanceArgument, with_settings
from mcpen.model.settings import SETTINGS
from mcpen.support.interrupts import stop_on_signals


@with_settings(SETTINGS.values())
def solve(
    instance: InstanceArgument = None,
    *,
    no_defaults: Annotated[
        bool | None, typer.Option("--no-defaults", help="Take no settings from instance.toml.")
    ] = None,
    name: Annotated[
        str | None, flag("--name", "TEXT", "A name for the run, which --run then takes.")
    ] = None,
    resume: Annotated[
        bool | None, typer.Option("--resume", help="Go on with the newest unfinished run.")
    ] = None,
    run: Annotated[str | None, flag("--run", "RUN", "With --resume: this run.")] = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
    **flags: Any,
) -> None:
    """Draw districts, give them seats, and store the plans.

    Each flag before --no-defaults can also be a key of the instance's instance.toml.

    Example: mcpen solve --allocation current --only Maule --criteria MAL,D
    """
    from mcpen.cli.progress import showing_progress
    from mcpen.render.runs import solve_report
    from mcpen.services.solve import solve_instance

    flags |= {"no_defaults": no_defaults, "name": name, "resume": resume, "run": run}
    with showing_progress() as observer:
        stop_on_signals(observer.interrupt)
        result = solve_instance(instance, flags, db, observer)
    # The observer has shown the notes on the input already.
    print_result(replace(result, notes=result.warnings), form, lambda: solve_report(result.summary))
    if result.next_command and form is Format.TABLE:
        note(f"Next: {result.next_command}")
    try:
        result.raise_if_incomplete()
    except KeyboardInterrupt:
        raise typer.Exit(128 + signal.SIGINT) from None
