"""The command `mcpen brief`."""

from pathlib import Path
from typing import Annotated

import typer

from mcpen.cli import completion
from mcpen.cli.options import (
    DatabaseFlag,
    EncodingFlag,
    ForceFlag,
    Format,
    FormatFlag,
    ListsFlag,
    NationalThresholdFlag,
    PlanArgument,
    RegionFlag,
    RuleFlag,
    RunFlag,
    ThresholdFlag,
    VotesFlag,
    flag,
)
from mcpen.cli.printing import StderrObserver, print_result
from mcpen.model.languages import DEFAULT_LANGUAGE, LANGUAGES
from mcpen.model.votes import VoteSource
from mcpen.model.voting import ElectoralSystem


def brief(
    plan: PlanArgument,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FILE", help="The web page to write.")
    ],
    lang: Annotated[
        str,
        flag(
            "--lang",
            "|".join(LANGUAGES),
            f"The page's language. [default: {DEFAULT_LANGUAGE}]",
            completion.words(*LANGUAGES),
        ),
    ] = DEFAULT_LANGUAGE,
    force: ForceFlag = False,
    rule: RuleFlag = ElectoralSystem.rule,
    threshold: ThresholdFlag = 0,
    national_threshold: NationalThresholdFlag = 0,
    votes: VotesFlag = None,
    lists: ListsFlag = None,
    encoding: EncodingFlag = None,
    region: RegionFlag = None,
    run: RunFlag = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
) -> None:
    """Write one page about a plan, for someone who will vote on it.

    It has the map beside today's, the criteria in plain words, the districts, who moves, seats by
    list, what is proven, and how to reproduce it. The file needs no other, and prints well.

    Example: mcpen brief "min D given MAL*" -o brief.html --lang es
    """
    from mcpen.services.brief import write_brief
    from mcpen.store.database import Database

    with Database(db) as database:
        result = write_brief(
            database,
            plan,
            output,
            lang,
            force,
            system=ElectoralSystem(rule, threshold, national_threshold),
            votes=VoteSource(votes, lists, encoding),
            run_id=run,
            region=region,
            observer=StderrObserver(),
        )
    print_result(result, form, lambda: ())
