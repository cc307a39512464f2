"""Bringing a run's stored plans into line with what it has found so far."""

import json
from collections.abc import Mapping, Sequence

from sqlalchemy import text
from sqlmodel import Session, delete, select, update

from mcpen.model.outcome import FoundArchive, Outcome
from mcpen.model.reference import Reference
from mcpen.model.validation import WordedBreach
from mcpen.store.districts import drop_unused_districts
from mcpen.store.plans import PlanWriter, delete_plans, needed_plans
from mcpen.store.records import PlanKind
from mcpen.store.session import execute_many, insert_many
from mcpen.store.tables import AllocationRow, ArchiveRow, BreachRow, PlanRow

# An archive that has found plans keeps its row, whether or not the run's own search lists it.
_DELETE_ARCHIVES = """
DELETE FROM archives WHERE run_id = :run AND (region, districts, seats) NOT IN
    (SELECT region, districts, seats FROM plans WHERE run_id = :run AND kind = 'found')"""


def store_outcome(
    session: Session,
    run_id: int,
    outcome: Outcome,
    references: Mapping[str, Reference],
    breaches: Mapping[str, Sequence[WordedBreach]],
) -> None:
    """Store what the run has found so far. Plans that are stored already keep their ids."""
    writer, needed = PlanWriter(session, run_id), needed_plans(session)
    gone = [
        plan_id
        for name, reference in references.items()
        for plan_id in _update_reference(writer, name, reference, breaches[name], needed)
    ]
    session.execute(text(_DELETE_ARCHIVES), {"run": run_id})
    session.exec(delete(AllocationRow).filter_by(run_id=run_id))
    for archive in outcome.archives:
        gone += _update_archive(writer, archive, needed)
    if gone:
        drop_unused_districts(session)
    quotas = (
        (run_id, number, region, *quota, allocation == outcome.leading)
        for number, allocation in enumerate(outcome.allocations, 1)
        for region, quota in allocation.items()
    )
    insert_many(session, AllocationRow, quotas)
    writer.run.mal_bound, writer.run.evaluations = outcome.mal_bound, outcome.evaluations


def _update_archive(writer: PlanWriter, archive: FoundArchive, needed: set[int]) -> list[int]:
    """Store an archive's new plans, and return the ids of those deleted.

    A plan that has left the archive is retired if it is needed. Found plans stay as they are.
    """
    session, region = writer.session, archive.region
    stored = writer.regional_plans(region, archive.quota)
    found = {fingerprint for fingerprint, (_, kind) in stored.items() if kind == PlanKind.FOUND}
    members = {plan.fingerprint for plan in archive.plans} - found
    ids = {fingerprint: n for fingerprint, (n, _) in stored.items() if fingerprint not in found}
    gone = [n for fingerprint, n in ids.items() if fingerprint not in members and n not in needed]
    delete_plans(session, gone)
    kinds = (
        (PlanKind.ARCHIVE if fingerprint in members else PlanKind.RETIRED, plan_id)
        for fingerprint, plan_id in ids.items()
    )
    execute_many(session, "UPDATE plans SET kind = ?1 WHERE plan_id = ?2 AND kind <> ?1", kinds)
    writer.add([p for p in archive.plans if p.fingerprint not in stored], PlanKind.ARCHIVE, region)
    writer.add([p for p in archive.found if p.fingerprint not in stored], PlanKind.FOUND, region)
    session.merge(
        ArchiveRow(
            run_id=writer.run_id,
            region=region,
            **archive.quota._asdict(),
            plans=len(members),
            exact=archive.exact,
            thinned=archive.thinned,
            miss=json.dumps(archive.miss) if archive.miss else None,
        )
    )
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
