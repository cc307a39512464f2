"""The command `mcpen simulate`."""

from __future__ import annotations

from typing import Annotated

import typer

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
from mcpen.cli.printing import StderrObserver, note, print_result
from mcpen.model.votes import VoteSource
from mcpen.model.voting import ElectoralSystem, VoteVariation, parse_swings


def simulate(
    plan: Annotated[str | None, plan_argument("PLAN")] = None,
    rule: RuleFlag = ElectoralSystem.rule,
    threshold: ThresholdFlag = 0,
    national_threshold: NationalThresholdFlag = 0,
    votes: VotesFlag = None,
    lists: ListsFlag = None,
    encoding: EncodingFlag = None,
    swing: SwingFlag = None,
    draws: Annotated[int, flag("--draws", "N", "Repeat it with so many random swings.")] = 0,
    seed: Annotated[int, flag("--seed", "N", "Of the draws. [default: 1]")] = VoteVariation.seed,
    national_spread: Annotated[
        float,
        flag("--national-spread", "PERCENT", "How much a list's vote varies. [default: 10]"),
    ] = VoteVariation.national_spread,
    local_spread: Annotated[
        float, flag("--local-spread", "PERCENT", "How much more in each district. [default: 10]")
    ] = VoteVariation.local_spread,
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
    from mcpen.render.elections import archive_range_table, simulation_blocks
    from mcpen.render.plans import plan_heading
    from mcpen.services.simulate import ArchiveRangeResult, simulate_plan
    from mcpen.store.database import Database

    system = ElectoralSystem(rule, threshold, national_threshold)
    variation = VoteVariation(parse_swings(swing or []), draws, seed, national_spread, local_spread)
    with Database(db) as database:
        result = simulate_plan(
            database,
            plan,
            system,
            variation,
            votes=VoteSource(votes, lists, encoding),
            by_district=by_district,
            archive=archive,
            run_id=run,
            region=region,
            observer=StderrObserver(),
        )
    if isinstance(result, ArchiveRangeResult):
        table = archive_range_table(result.ranges)
        print_result(result, form, lambda: [table], notes_in_table=True)
        return
    simulation = result.simulation
    if form is not Format.TABLE:  # The rows do not say which plan a query chose.
        note(f"{plan_heading(simulation.plan)}. {simulation.system}.")
    print_result(result, form, lambda: simulation_blocks(simulation), notes_in_table=True)
