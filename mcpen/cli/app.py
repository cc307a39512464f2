"""The table of commands, the way into the terminal UI, and how errors reach the user."""

import functools
import gc
import logging
import os
import signal
import sys
from collections.abc import Callable
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Annotated, NoReturn, ParamSpec, cast

import typer

from mcpen.cli import (
    audit,
    brief,
    check,
    choose,
    compare,
    edit,
    evaluate,
    export,
    importing,
    picks,
    query,
    report,
    runs,
    show,
    simulate,
    solve,
    sql,
    sweep,
    verify,
)
from mcpen.cli.options import DatabaseFlag, EncodingFlag, ListsFlag, RegionFlag, RunFlag, VotesFlag
from mcpen.cli.printing import note
from mcpen.cli.process import BROKEN_PIPE, is_output_failure
from mcpen.errors import InputError, McpenError
from mcpen.model.votes import VoteSource
from mcpen.support.interrupts import comes_from_interrupt
from mcpen.support.progress import LOG
from mcpen.support.text import printable
from mcpen.version import __version__

Arguments = ParamSpec("Arguments")

app = typer.Typer(
    help=(
        "Draw fair electoral districts, and explore the trade-offs. With no command, "
        "it opens the terminal UI.\n\nExample: mcpen --region Metropolitana"
    ),
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


class _NoteHandler(logging.Handler):
    """A handler that prints each record as a note. Work goes on even if it cannot be printed."""

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(OSError):
            note(record.getMessage())


def _print_version(asked: bool) -> None:
    if asked:
        print(f"mcpen {__version__}")
        raise typer.Exit


def _program(
    context: typer.Context,
    db: DatabaseFlag = None,
    run: RunFlag = None,
    region: RegionFlag = None,
    votes: VotesFlag = None,
    lists: ListsFlag = None,
    encoding: EncodingFlag = None,
    solve_now: Annotated[
        bool,
        typer.Option("--solve", help="Solve Chile at once if there is no run, or resume the run."),
    ] = False,
    _version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    if command := context.invoked_subcommand:
        if db or run or region or votes or lists or encoding or solve_now:
            raise InputError(
                "Flags before a command are for the terminal UI.",
                f"Put them after it: mcpen {command} --db FILE",
            )
        LOG.setLevel(logging.INFO)
        LOG.handlers = [_NoteHandler()]
    elif not (sys.stdin.isatty() and sys.stdout.isatty()) or os.environ.get("TERM") == "dumb":
        raise InputError(
            "The terminal UI needs a terminal; over SSH, use `ssh -t`.",
            'Without one, try `mcpen query "min MAL"`, or see `mcpen --help`.',
        )
    else:
        _run_terminal_ui(db, run, region, VoteSource(votes, lists, encoding), solve_now)


def _run_terminal_ui(
    db: Path | None, run: str | None, region: str | None, votes: VoteSource, solve_now: bool
) -> None:
    import asyncio

    from mcpen.services.common.database import database_path, shared_with_writers
    from mcpen.tui.app import McpenApp

    ui = McpenApp(database_path(db), run, region, votes, solve_now)

    def leave(number: int, _: object) -> None:
        """Quit as the user would, so that the terminal is restored and an export can finish."""
        try:
            asyncio.get_running_loop().call_soon_threadsafe(ui.exit, None, 128 + number)
        except RuntimeError:  # The UI is not up yet, or is down already.
            sys.exit(128 + number)

    signal.signal(signal.SIGTERM, leave)
    gc.freeze()  # Or the collector would stall a redraw to go through all that is imported.
    with shared_with_writers(ui.path) if ui.browser else nullcontext():
        ui.run()
    if ui.parting_note:
        with suppress(OSError):  # The terminal may be gone.
            note(ui.parting_note)
    raise typer.Exit(ui.return_code or 0)


def _reporting_errors(command: Callable[Arguments, None]) -> Callable[Arguments, None]:
    """Wrap a command, so that an McpenError is printed plainly and sets the exit status.

    Any other error is a bug, and keeps its traceback, unless the database proves to be damaged.
    """

    @functools.wraps(command)
    def run(*arguments: Arguments.args, **flags: Arguments.kwargs) -> None:
        try:
            command(*arguments, **flags)
            sys.stdout.flush()
        except BrokenPipeError:
            # Python would flush once more on exit, and complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise typer.Exit(BROKEN_PIPE) from None
        except McpenError as error:
            _fail(error)
        except Exception as error:
            if "db" in flags and _is_unexpected(error):
                from mcpen.services.damage import find_damage

                if damage := find_damage(cast(Path | None, flags["db"])):
                    _fail(damage)
            raise

    return run


def _is_unexpected(error: Exception) -> bool:
    from_typer = type(error).__module__.startswith(("click", "typer"))
    return not (from_typer or is_output_failure(error) or comes_from_interrupt(error))


def _fail(error: McpenError) -> NoReturn:
    typer.echo("\n".join(map(printable, str(error).split("\n"))), err=True)
    raise typer.Exit(error.exit_status) from None


_COMMANDS: list[Callable[..., None]] = [
    solve.solve,
    sweep.sweep,
    query.query,
    choose.shortlist,
    choose.settled,
    show.show,
    compare.compare,
    picks.pick,
    picks.picks,
    picks.unpick,
    export.export,
    evaluate.evaluate,
    simulate.simulate,
    audit.audit,
    edit.edit,
    brief.brief,
    report.report,
    sql.sql,
    runs.runs,
    verify.verify,
    importing.import_,
    check.check,
]
for _command in _COMMANDS:
    app.command(_command.__name__.rstrip("_"))(_reporting_errors(_command))
app.callback(invoke_without_command=True)(_reporting_errors(_program))
