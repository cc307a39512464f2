"""Flags that several commands share."""

from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from mcpen.cli import completion
from mcpen.model.voting import COUNTING_RULES, ElectoralSystem


class Format(StrEnum):
    """The values of `--format`."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def flag(
    name: str, metavar: str, text: str, offered: Callable[..., list[str]] | None = None
) -> Any:
    """Declare a flag with a value. Its help gives the default in words, if that is worth saying."""
    return typer.Option(
        name, metavar=metavar, help=text, show_default=False, autocompletion=offered
    )


DatabaseFlag = Annotated[
    Path | None,
    typer.Option("--db", metavar="FILE", help="The database. [default: $MCPEN_DB, else mcpen.db]"),
]
RunFlag = Annotated[
    str | None,
    flag("--run", "RUN", "A run's id or name. [default: the newest solve]", completion.runs),
]
FormatFlag = Annotated[
    Format, typer.Option("--format", metavar="|".join(Format), help="How to print the result.")
]
ForceFlag = Annotated[bool, typer.Option("--force", help="Overwrite files that exist.")]
VotesFlag = Annotated[
    Path | None,
    flag("--votes", "FILE", "Votes by unit and list. [default: the instance's votes.csv]"),
]
ListsFlag = Annotated[
    str | None,
    flag("--lists", "A,B,...", "The columns of votes that are lists. [default: guessed]"),
]
RuleFlag = Annotated[
    str,
    flag(
        "--rule",
        "RULE",
        f"One of {', '.join(COUNTING_RULES)}. [default: {ElectoralSystem.rule}]",
        completion.words(*COUNTING_RULES),
    ),
]
ThresholdFlag = Annotated[
    float, flag("--threshold", "PERCENT", "The share of a district's votes that a list needs.")
]
NationalThresholdFlag = Annotated[
    float, flag("--national-threshold", "PERCENT", "The share of all votes that a list needs.")
]
SwingFlag = Annotated[
    list[str] | None,
    flag("--swing", "LIST=POINTS", "Add percentage points to a list's vote. Repeatable."),
]
EncodingFlag = Annotated[
    str | None,
    flag("--encoding", "NAME", "The encoding of a file that is not Unicode. [default: guessed]"),
]
RegionFlag = Annotated[
    str | None,
    typer.Option(
        "--region",
        metavar="NAME",
        help="One region, or one of its archives as NAME:9/61. [default: the nation]",
        autocompletion=completion.regions,
    ),
]


def plan_argument(metavar: str) -> Any:
    """Declare an argument that names a plan."""
    text = "A plan's id or fingerprint, the name of a reference plan or pick, or a query."
    return typer.Argument(metavar=metavar, help=text, autocompletion=completion.plans)


PlanArgument = Annotated[str, plan_argument("PLAN")]
