"""The plans that a report's web page maps, with their districts, outlines and seats by list."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from mcpen.analysis.elections.election import Election
from mcpen.analysis.elections.simulation import Simulation, simulate
from mcpen.analysis.report.contents import Report
from mcpen.analysis.report.picks import ReportedPick, reported_picks
from mcpen.model.instance import Instance
from mcpen.model.plan import Plan
from mcpen.model.reference import CURRENT, PHASE_ONE
from mcpen.model.voting import ElectoralSystem, VoteVariation
from mcpen.query.parts import labelled_reference
from mcpen.query.rescoring import rescore_plan
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan

_MAX_GROUPING_UNITS = 1_000
"""A map of Phase I's grouping of more units would show nothing but specks."""


@dataclass(frozen=True)
class ReportMaps:
    """All that a page needs from the database, beyond the report itself."""

    instance: Instance
    outlines: dict[str, str]
    picks: Sequence[ReportedPick]
    references: Mapping[str, Mapping[str, StoredPlan]]
    """The rows of today's plan and of Phase I's, by name and then by region."""
    plans: Mapping[int, Plan]
    """The districts of those rows, the picks and each region's best plans, by id."""
    elections: Mapping[int, Simulation]
    """For the picks and the plan with the lowest MAL, by id, if the run has votes."""


def load_maps(database: Database, report: Report) -> ReportMaps:
    """Read what the report's maps are drawn from."""
    run = report.run
    picks = reported_picks(database, run, report.scope.region if report.scope else None)
    featured = [pick.plan for pick in picks]
    featured += [report.lowest.whole] if report.lowest and report.lowest.whole else []
    shown = list(featured)
    for group in report.best_plans:
        if group.archive:
            shown += [*(gain.plan for gain in group.gains), *(group.compactness_extremes or ())]
    plans = {plan.plan_id: database.load_labelled(plan) for plan in dict.fromkeys(shown)}
    references = {name: database.regional_rows(run, name) for name in (CURRENT, PHASE_ONE)}
    regions = database.instance(run).regions
    references[PHASE_ONE] = {
        region: row
        for region, row in references[PHASE_ONE].items()
        if len(regions[region]) <= _MAX_GROUPING_UNITS
    }
    for name, rows in references.items():
        if rows:  # It is loaded whole, as a district of one region may reach into another.
            ids = (row.plan_id for row in rows.values())
            plans |= dict.fromkeys(ids, labelled_reference(database, run, name))
    elections = _elections(database, run, featured)
    return ReportMaps(
        database.instance(run), database.outlines(run), picks, references, plans, elections
    )


def _elections(database: Database, run: Run, plans: Iterable[StoredPlan]) -> dict[int, Simulation]:
    """Count the run's votes on each plan, and on today's in the same place."""
    if not (votes := database.votes(run)):
        return {}
    election, simulations = Election(votes, ElectoralSystem(), {}), {}
    for plan in plans:
        current = database.references(run, plan.region).get(CURRENT)
        old = rescore_plan(database, current, run, plan.region) if current else None
        new = rescore_plan(database, plan, run, plan.region)
        simulations[plan.plan_id] = simulate(election, new, old, VoteVariation())
    return simulations
