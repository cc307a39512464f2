"""Showing one plan: its criteria, its districts, the rules that it breaks, and its map."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from mcpen.analysis.details import DistrictDetails, district_details
from mcpen.model.validation import Breach, PlanValidator
from mcpen.query.fingerprints import parts_query
from mcpen.query.rescoring import RescoredPlan, rescore_plan
from mcpen.render.breaches import breach_sentences, labelled_sentences
from mcpen.services.common.lookup import (
    SILENT,
    PlanLike,
    coverage_notes,
    find_plan,
)
from mcpen.services.common.result import Result, Rows
from mcpen.store.database import Database
from mcpen.store.records import PlanKind, Run, RunLike, StoredPlan
from mcpen.support.progress import Observer

if TYPE_CHECKING:
    from mcpen.render.maps.atlas import Atlas

__all__ = [
    "DistrictDetails",
    "RescoredPlan",
    "ShownPlan",
    "describe_plan",
    "load_atlas",
    "show_plan",
]


@dataclass(frozen=True)
class ShownPlan(Result):
    """A plan in full. Its rows are its districts; its JSON is the plan, with those inside."""

    plan: StoredPlan
    run: Run
    """The run on whose units and people it is shown."""
    rescored: RescoredPlan
    districts: list[DistrictDetails]
    breaches: list[str]
    """As `v_breaches` words them, by districts' numbers."""
    labelled_breaches: list[str]
    notes: Sequence[str]
    parts_query: str | None = None
    """For a national plan, the query that builds it in a database that has not stored it."""

    def as_rows(self) -> Rows:
        plan = self.plan  # The districts of a partial plan have their regions' ids.
        ids = dict(zip(plan.regions, plan.part_ids, strict=False))
        rows = [
            {"plan_id": ids.get(district.region, plan.plan_id or None), **district._asdict()}
            for district in self.districts
        ]
        return Rows(["plan_id", *DistrictDetails._fields], rows)

    def as_json(self) -> list[dict[str, Any]]:
        details = {"district_rows": list(self.as_rows().records), "breaches": self.breaches}
        return [self.plan.as_row() | details | {"parts_query": self.parts_query}]


def show_plan(
    database: Database,
    plan: PlanLike,
    *,
    run_id: RunLike | None = None,
    region: str | None = None,
    observer: Observer = SILENT,
) -> ShownPlan:
    """Find a plan, and describe it on its own run."""
    found = find_plan(database, plan, run_id, region, observer)
    run = database.run(found.run_id)
    shown = describe_plan(database, found, run, rescore_plan(database, found, run, found.region))
    parts, notes = parts_query(database, found), list(shown.notes)
    if parts and found.name and len(database.instance(run).regions) > 1:  # A pick is for citing.
        notes.append(f"To find it in a database that has not stored it: mcpen show '{parts}'")
    return replace(shown, parts_query=parts, notes=notes)


def describe_plan(
    database: Database, plan: StoredPlan, run: Run, rescored: RescoredPlan
) -> ShownPlan:
    """Describe a plan that has been found already, and scored on `run`."""
    instance, breaches = database.instance(database.run(plan.run_id)), _breaches(database, plan)
    labels = _labels_by_number(database, plan) if breaches else {}
    return ShownPlan(
        plan,
        run,
        rescored,
        district_details(rescored.plan, rescored.scorer, rescored.numbers),
        breach_sentences(instance, breaches),
        labelled_sentences(instance, breaches, labels),
        coverage_notes(plan),
    )


def load_atlas(database: Database, run: Run) -> Atlas:
    """Read the shapes that the run's maps are drawn from."""
    from mcpen.render.maps.atlas import Atlas  # numpy is slow to import.

    return Atlas(database.instance(run), database.outlines(run))


def _breaches(database: Database, plan: StoredPlan) -> Sequence[Breach | str]:
    """Find the rules that a plan breaks. Only a reference plan can, or one edited from it."""
    if plan.kind == PlanKind.REFERENCE:
        return database.breaches(plan)
    if plan.kind != PlanKind.EDITED:
        return []
    run = database.run(plan.run_id)
    return PlanValidator(database.instance(run), run.rules).check(database.load_plan(plan))


def _labels_by_number(database: Database, plan: StoredPlan) -> dict[str, str]:
    """Find the labels of a plan, in all the regions that its breaches may be about."""
    rows = database.parts(plan).values() if plan.kind == PlanKind.REFERENCE else [plan]
    return {str(d["district"]): d["label"] for row in rows for d in database.district_rows(row)}
