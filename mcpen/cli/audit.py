"""The command `mcpen audit`."""

import signal
from dataclasses import replace
from typing import Annotated, Any

import typer

from mcpen.cli import completion
from mcpen.cli.options import (
    DatabaseFlag,
    EncodingFlag,
    Format,
    FormatFlag,
    ListsFlag,
    NationalThresholdFlag,
    RegionFlag,
    RuleFlag,
    RunFlag,
    SwingFlag,
    ThresholdFlag,
    VotesFlag,
    flag,
    plan_argument,
)
from mcpen.cli.printing import print_blocks, print_notes, print_paragraphs, print_result
from mcpen.cli.settings import with_settings
from mcpen.model.audit_settings import AUDIT_RUN_SETTINGS, SAMPLING_METHODS, AuditSettings
from mcpen.model.reference import CURRENT
from mcpen.model.votes import VoteSource
from mcpen.model.voting import ElectoralSystem, parse_swings


@with_settings(AUDIT_RUN_SETTINGS)
def audit(
    plan: Annotated[str, plan_argument("PLAN")] = CURRENT,
    samples: Annotated[
        int | None,
        flag(
            "--samples",
            "N",
            "Draw so many plans. From 1,000 up, they are drawn again until the chains mix. "
            "[default: up to 10,000]",
        ),
    ] = None,
    tolerance: Annotated[
        float | None,
        flag(
            "--tolerance",
            "PERCENT",
            "How far a district's people per seat may be from its region's. "
            "[default: the plan's own worst there, and at least 1]",
        ),
    ] = None,
    seed: Annotated[
        int | None, flag("--seed", "N", "The same seed gives the same samples. [default: 1]")
    ] = None,
    method: Annotated[
        str | None,
        flag(
            "--method",
            "|".join(SAMPLING_METHODS),
            "List every plan of a region, sample them, or list where that can be done. "
            "[default: auto]",
            completion.words(*SAMPLING_METHODS),
        ),
    ] = None,
    ensemble: Annotated[
        int | None, flag("--ensemble", "ID", "Use this stored ensemble, with its own tolerances.")
    ] = None,
    *,
    rule: RuleFlag = ElectoralSystem.rule,
    threshold: ThresholdFlag = 0,
    national_threshold: NationalThresholdFlag = 0,
    votes: VotesFlag = None,
    lists: ListsFlag = None,
    encoding: EncodingFlag = None,
    swing: SwingFlag = None,
    region: RegionFlag = None,
    run: RunFlag = None,
    db: DatabaseFlag = None,
    form: FormatFlag = Format.TABLE,
    **flags: Any,
) -> None:
    """Set a plan against a neutral ensemble of plans.

    It says where the plan falls on each criterion and on each list's seats, among plans with the
    same districts and seats in each region that are drawn blind to votes. Small regions are
    worked out exactly. An outlier is unusual under that definition, which shows no intent.
    It exits 1 if the chains do not mix within its limit on work.

    Example: mcpen audit current --region Valparaíso --tolerance 5
    """
    from mcpen.cli.progress import stoppable_progress
    from mcpen.render.audit.sentences import headline
    from mcpen.render.audit.tables import audit_blocks
    from mcpen.services.audit import audit_plan
    from mcpen.store.database import Database

    settings = AuditSettings(samples, tolerance, seed, method, ensemble=ensemble, **flags)
    system, swings = ElectoralSystem(rule, threshold, national_threshold), parse_swings(swing or [])
    with Database(db) as database, stoppable_progress() as observer:
        result = audit_plan(
            database,
            plan,
            settings,
            system=system,
            swings=swings,
            votes=VoteSource(votes, lists, encoding),
            run_id=run,
            region=region,
            observer=observer,
        )
    if form is Format.TABLE:
        first = headline(result.audit)
        print_paragraphs(first)
        print_blocks(["", *audit_blocks(result.audit), ""])
        print_paragraphs(result.notes[len(first) :])
    else:
        print_notes(result)  # First, as they say whether the rows can be relied on.
        print_result(replace(result, notes=()), form, list)
    if result.interrupted:
        raise typer.Exit(128 + signal.SIGINT)
    if result.failed:
        raise typer.Exit(1)
