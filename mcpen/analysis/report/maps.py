"""The plans that a report's web page maps, with their districts and the units' outlines."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mcpen.analysis.report.contents import Report
from mcpen.analysis.report.picks import ReportedPick, reported_picks
from mcpen.model.instance import Instance
from mcpen.model.plan import Plan
from mcpen.model.reference import CURRENT, PHASE_ONE
from mcpen.store.database import Database
from mcpen.store.records import StoredPlan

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


def load_maps(database: Database, report: Report) -> ReportMaps:
    """Read what the report's maps are drawn from."""
    run = report.run
    picks = reported_picks(database, run, report.scope.region if report.scope else None)
    shown = [pick.plan for pick in picks]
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
            parts = map(database.load_labelled, database.regional_rows(run, name).values())
            plans |= dict.fromkeys(ids, Plan(tuple(d for part in parts for d in part.districts)))
    return ReportMaps(database.instance(run), database.outlines(run), picks, references, plans)
