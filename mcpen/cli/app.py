"""Which commands there are, and how errors reach the user."""

import functools
from collections.abc import Callable
from typing import Annotated, ParamSpec

import typer

from mcpen.cli import compare, export, picks, query, report, runs, show, solve, sql, verify
from mcpen.errors import McpenError
from mcpen.text import printable
from mcpen.version import __version__

Arguments = ParamSpec("Arguments")

app = typer.Typer(
    help="Draw fair electoral districts, and explore the trade-offs. Start with: mcpen solve",
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"mcpen {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    _version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    pass


def _reporting_errors(command: Callable[Arguments, None]) -> Callable[Arguments, None]:
    @functools.wraps(command)
    def run(*arguments: Arguments.args, **flags: Arguments.kwargs) -> None:
        try:
            command(*arguments, **flags)
        except McpenError as error:
            typer.echo("\n".join(map(printable, str(error).split("\n"))), err=True)
            raise typer.Exit(error.exit_status) from None

    return run


_COMMANDS: list[Callable[..., None]] = [
    solve.solve,
    query.query,
    show.show,
    compare.compare,
    picks.pick,
    picks.picks,
    picks.unpick,
    export.export,
    report.report,
    sql.sql,
    runs.runs,
    verify.verify,
]
for _command in _COMMANDS:
    app.command()(_reporting_errors(_command))
