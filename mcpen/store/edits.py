"""Storing a plan that was redrawn by hand."""

from collections.abc import Mapping

from mcpen.model.packing import pack
from mcpen.model.scoring import ScoredPlan
from mcpen.store.database import Database
from mcpen.store.plans import PlanWriter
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
            return writer.add(packed, PlanKind.EDITED, region, None, seats, source.plan_id, shown)[
                0
            ]

        plan_id, part_ids = add(plan, parent.region, parent), []
        for region, part in parts.items():
            old = before.get(region, parent)
            same = (old.fingerprint, old.scores) == (part.plan.fingerprint, part.scores)
            part_ids.append(old.plan_id if same else add(part, region, old))
        insert_many(session, PlanPartRow, ((plan_id, part_id) for part_id in part_ids))
        return plan_id
