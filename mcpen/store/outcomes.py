"""Bringing a run's stored plans into line with what it has found so far."""

import json
from collections.abc import Mapping, Sequence

from sqlalchemy import text
from sqlmodel import Session, delete, select, update

from mcpen.model.outcome import FoundArchive, Outcome
from mcpen.model.packing import PackedPlan
from mcpen.model.reference import Reference
from mcpen.model.validation import WordedBreach
from mcpen.store.districts import drop_unused_districts
from mcpen.store.plans import PlanWriter, delete_plans, needed_plans
from mcpen.store.records import PlanKind
from mcpen.store.session import execute_many, insert_many
from mcpen.store.tables import AllocationRow, BreachRow, PlanRow

# An archive that has found plans keeps its row, whether or not the run's own search lists it.
_DELETE_ARCHIVES = """
DELETE FROM archives WHERE run_id = :run AND (region, districts, seats) NOT IN
    (SELECT region, districts, seats FROM plans WHERE run_id = :run AND kind = 'found')"""
_REPLACE_ARCHIVE = """
INSERT OR REPLACE INTO archives (run_id, region, districts, seats, plans, exact, thinned, miss)
VALUES (?, ?, ?, ?, ?, ?, ?, ?)"""


def store_outcome(
    session: Session,
    run_id: int,
    outcome: Outcome,
    references: Mapping[str, Reference],
    breaches: Mapping[str, Sequence[WordedBreach]],
) -> None:
    """Store what the run has found so far. Plans that are stored already keep their ids."""
    writer, needed = PlanWriter(session, run_id), needed_plans(session)
    gone = update_references(writer, references, breaches, needed)
    session.execute(text(_DELETE_ARCHIVES), {"run": run_id})
    session.exec(delete(AllocationRow).filter_by(run_id=run_id))
    by_region: dict[str, list[FoundArchive]] = {}
    for archive in outcome.archives:
        by_region.setdefault(archive.region, []).append(archive)
    for region, archives in by_region.items():
        gone += _update_archives(writer, region, archives, needed)
    if gone:
        drop_unused_districts(session)
    quotas = (
        (run_id, number, region, *quota, allocation == outcome.leading)
        for number, allocation in enumerate(outcome.allocations, 1)
        for region, quota in allocation.items()
    )
    insert_many(session, AllocationRow, quotas)
    writer.run.mal_bound, writer.run.evaluations = outcome.mal_bound, outcome.evaluations


def update_references(
    writer: PlanWriter,
    references: Mapping[str, Reference],
    breaches: Mapping[str, Sequence[WordedBreach]],
    needed: set[int],
) -> list[int]:
    """Store the reference plans that are new or have changed. Return the ids of those deleted."""
    return [
        plan_id
        for name, reference in references.items()
        for plan_id in _update_reference(writer, name, reference, breaches[name], needed)
    ]


def _update_archives(
    writer: PlanWriter, region: str, archives: Sequence[FoundArchive], needed: set[int]
) -> list[int]:
    """Store the new plans of a region's archives, and return the ids of those deleted.

    A plan that has left its archive is retired if it is needed. Found plans stay as they are.
    """
    session, gone, kinds, rows = writer.session, [], [], []
    new: dict[PlanKind, list[PackedPlan]] = {PlanKind.ARCHIVE: [], PlanKind.FOUND: []}
    held = select(PlanRow.districts, PlanRow.seats).filter_by(run_id=writer.run_id, region=region)
    quotas_held = set(session.exec(held.distinct()))
    for archive in archives:
        quota = archive.quota
        stored = writer.regional_plans(region, quota) if quota in quotas_held else {}
        members, beside = (
            {p.fingerprint for p in plans} for plans in (archive.plans, archive.found)
        )
        for fingerprint, (plan_id, kind) in stored.items():
            if kind == PlanKind.FOUND:
                members.discard(fingerprint)
            elif fingerprint in members:
                kinds.append((PlanKind.ARCHIVE, plan_id))
            elif fingerprint in beside:
                kinds.append((PlanKind.FOUND, plan_id))
            elif plan_id in needed:
                kinds.append((PlanKind.RETIRED, plan_id))
            else:
                gone.append(plan_id)
        new[PlanKind.ARCHIVE] += (p for p in archive.plans if p.fingerprint not in stored)
        new[PlanKind.FOUND] += (p for p in archive.found if p.fingerprint not in stored)
        miss = json.dumps(archive.miss) if archive.miss else None
        rows.append(
            (writer.run_id, region, *quota, len(members), archive.exact, archive.thinned, miss)
        )
    delete_plans(session, gone)
    execute_many(session, "UPDATE plans SET kind = ?1 WHERE plan_id = ?2 AND kind <> ?1", kinds)
    for kind, plans in new.items():
        if plans:
            writer.add(plans, kind, region)
    execute_many(session, _REPLACE_ARCHIVE, rows)
    return gone


def _update_reference(
    writer: PlanWriter,
    name: str,
    reference: Reference,
    breaches: Sequence[WordedBreach],
    needed: set[int],
) -> list[int]:
    """Store a reference plan, and return the ids of the rows that it replaces.

    One that follows the leading allocation may change. If the old one is needed, it is renamed.
    """
    session, key = writer.session, {"run_id": writer.run_id, "name": name}
    rows = select(PlanRow.plan_id, PlanRow.fingerprint).filter_by(**key)
    stored = dict(session.exec(rows).all())
    if {plan.fingerprint for plan, _ in reference.regional.values()} <= set(stored.values()):
        return []
    if needed & stored.keys():
        for table in (PlanRow, BreachRow):
            session.exec(update(table).filter_by(**key).values(name=f"{name}-{min(stored)}"))
        stored.clear()
    delete_plans(session, stored)
    session.exec(delete(BreachRow).filter_by(**key))
    writer.add_reference(name, reference, breaches)
    return list(stored)
