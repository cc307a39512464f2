"""Flags that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def flag(name: str, metavar: str, text: str) -> Any:
    """A flag with a value. Its help gives the default in words, if that is worth saying."""
    return typer.Option(name, metavar=metavar, help=text, show_default=False)


DatabaseFlag = Annotated[
    Path | None,
    typer.Option("--db", metavar="FILE", help="The database. [default: $MCPEN_DB, else mcpen.db]"),
]
RunFlag = Annotated[
    int | None,
    typer.Option("--run", metavar="ID", help="The run. [default: the newest finished one]"),
]
FormatFlag = Annotated[Format, typer.Option("--format", help="How to print the result.")]
ForceFlag = Annotated[bool, typer.Option("--force", help="Overwrite files that exist.")]
RegionFlag = Annotated[
    str | None,
    typer.Option(
        "--region",
        metavar="NAME",
        help="One region, or one of its archives as NAME:9/61. [default: the nation]",
    ),
]
PLAN_HELP = "A plan id, the name of a reference plan or pick, or a query."
PlanArgument = Annotated[str, typer.Argument(metavar="PLAN", help=PLAN_HELP)]
