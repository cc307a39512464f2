"""Storing a plan that was redrawn by hand."""

from collections.abc import Mapping
from dataclasses import replace

from mcpen.model.packing import pack
from mcpen.model.rules import RegionQuota
from mcpen.model.scoring import ScoredPlan
from mcpen.store.database import Database
from mcpen.store.plans import PlanWriter, store_national
from mcpen.store.records import PlanKind, StoredPlan
from mcpen.store.session import insert_many, transaction
from mcpen.store.tables import PlanPartRow


def store_edited(
    database: Database,
    parent: StoredPlan,
    plan: ScoredPlan,
    parts: Mapping[str, ScoredPlan],
    labels: Mapping[frozenset[str], str],
) -> int:
    """Store an edit, and return its id. Unchanged `parts` of a nation stay its parent's.

    `labels` has each district's label, by its units.
    """
    instance, seats = database.instance(database.run(parent.run_id)), database.nation_seats(parent)
    before = database.parts(parent) if parts else {}
    with transaction(database) as session:
        writer = PlanWriter(session, parent.run_id)

        def add(scored: ScoredPlan, region: str | None, source: StoredPlan) -> int:
            packed = [pack(instance, scored)]
            shown = [labels[district.units] for district in scored.plan.districts]
            (plan_id,) = writer.add(
                packed, PlanKind.EDITED, region, None, seats, source.plan_id, shown
            )
            return plan_id

        plan_id, part_ids = add(plan, parent.region, parent), []
        for region, part in parts.items():
            old = before.get(region, parent)
            same = (old.fingerprint, old.scores) == (part.plan.fingerprint, part.scores)
            part_ids.append(old.plan_id if same else add(part, region, old))
        insert_many(session, PlanPartRow, ((plan_id, part_id) for part_id in part_ids))
        return plan_id


def store_again(
    database: Database, plan: StoredPlan, parts: Mapping[str, ScoredPlan]
) -> StoredPlan:
    """Find or store a plan that its run has dropped, from its `parts` in the regions' order.

    A part that is in no archive is stored as retired.
    """
    run, part_ids = database.run(plan.run_id), []
    instance = database.instance(run)
    with transaction(database) as session:
        writer = PlanWriter(session, run.run_id)
        for region, part in parts.items():
            quota = RegionQuota(len(part.plan.districts), part.plan.seats)
            stored = writer.regional_plans(region, quota).get(part.plan.fingerprint)
            ids = stored or writer.add([pack(instance, part)], PlanKind.RETIRED, region)
            part_ids.append(ids[0])
    if plan.region:
        return database.plan(part_ids[0])
    store_national(database, run, [replace(plan, name=None, part_ids=tuple(part_ids))])
    return database.national_plan(run, plan.fingerprint) or plan
