"""Bringing a run's stored plans into line with what it has found so far."""

import json
from collections.abc import Mapping, Sequence

from sqlmodel import Session, col, delete, select, update

from mcpen.model.outcome import FoundArchive, Outcome
from mcpen.model.reference import Reference
from mcpen.model.validation import WordedBreach
from mcpen.store.districts import drop_unused_districts
from mcpen.store.plans import PlanWriter, delete_plans, needed_plans
from mcpen.store.session import execute_many, insert_many
from mcpen.store.tables import AllocationRow, ArchiveRow, BreachRow, PlanRow


def store_outcome(
    session: Session,
    run_id: int,
    outcome: Outcome,
    references: Mapping[str, Reference],
    breaches: Mapping[str, Sequence[WordedBreach]],
) -> None:
    """Plans that are stored already keep their ids."""
    writer, needed = PlanWriter(session, run_id), needed_plans(session)
    gone = [
        plan_id
        for name, reference in references.items()
        for plan_id in _update_reference(writer, name, reference, breaches.get(name), needed)
    ]
    for table in (ArchiveRow, AllocationRow):
        session.exec(delete(table).filter_by(run_id=run_id))
    for archive in outcome.archives:
        gone += _update_archive(writer, archive, needed)
    if gone:
        drop_unused_districts(session)
    shares = (
        (run_id, number, region, *share, allocation == outcome.leading)
        for number, allocation in enumerate(outcome.allocations, 1)
        for region, share in allocation.items()
    )
    insert_many(session, AllocationRow, shares)
    writer.run.mal_bound, writer.run.evaluations = outcome.mal_bound, outcome.evaluations


def _update_archive(writer: PlanWriter, archive: FoundArchive, needed: set[int]) -> list[int]:
    """Returns the ids of the plans that it deleted. One that is needed is retired instead."""
    session, found = writer.session, {plan.fingerprint for plan in archive.plans}
    key = {"run_id": writer.run_id, "region": archive.region, **archive.share._asdict()}
    own = select(PlanRow.fingerprint, PlanRow.plan_id).filter_by(**key)
    own = own.where(col(PlanRow.kind).in_(["archive", "retired"]))
    # A deleted run may have left a retired twin. The archive's own row comes last, and wins.
    stored = dict(session.exec(own.order_by(col(PlanRow.kind).desc())).all())
    gone = [n for fingerprint, n in stored.items() if fingerprint not in found and n not in needed]
    delete_plans(session, gone)
    kinds = (("archive" if own in found else "retired", n) for own, n in stored.items())
    execute_many(session, "UPDATE plans SET kind = ?1 WHERE plan_id = ?2 AND kind <> ?1", kinds)
    writer.add([p for p in archive.plans if p.fingerprint not in stored], "archive", archive.region)
    miss = json.dumps(archive.miss) if archive.miss else None
    session.add(
        ArchiveRow(**key, plans=len(found), exact=archive.exact, thinned=archive.thinned, miss=miss)
    )
    return gone


def _update_reference(
    writer: PlanWriter,
    name: str,
    reference: Reference,
    breaches: Sequence[WordedBreach] | None,
    needed: set[int],
) -> list[int]:
    """One that follows the leading allocation may change. If it is needed, it is renamed."""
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
