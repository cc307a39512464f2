"""Storing what has been proven about a run's legal plans."""

import math
from collections.abc import Iterable

from sqlmodel import Session, delete, select

from mcpen.model.proofs import Proof, ProvenBound, ProvenFront
from mcpen.store.database import Database
from mcpen.store.proof_text import conditions_text, objective_text
from mcpen.store.records import Run
from mcpen.store.session import execute_many, transaction
from mcpen.store.tables import BoundRow

_ADD_FRONT = """
INSERT OR REPLACE INTO fronts SELECT ?1, ?2, ?3, ?4, ?5, ?6, count(*) FROM plans
WHERE kind IN ('archive', 'found') AND (run_id, region, districts, seats) = (?1, ?2, ?3, ?4)"""


def store_proofs(database: Database, run: Run, proofs: Iterable[Proof]) -> None:
    """Store bounds and fronts. A front's plans must be stored first, and never be dropped."""
    with transaction(database) as session:
        add_proofs(session, run, proofs)


def check_can_store(database: Database) -> None:
    """Raise ReadOnlyError now if proofs could not be stored later."""
    with transaction(database) as session:
        session.exec(delete(BoundRow).filter_by(bound_id=None))


def add_proofs(session: Session, run: Run, proofs: Iterable[Proof]) -> None:
    """Add proofs inside a transaction. Of two bounds on the same plans, the higher stays."""
    fronts = []
    for proof in proofs:
        if isinstance(proof, ProvenFront):
            goals, conditions = ",".join(map(objective_text, proof.goals)), proof.conditions
            fronts.append(
                (run.run_id, proof.region, *proof.quota, goals, conditions_text(conditions))
            )
        elif proof.ticks > -math.inf:
            _add_bound(session, run, proof)
    execute_many(session, _ADD_FRONT, fronts)


def _add_bound(session: Session, run: Run, proof: ProvenBound) -> None:
    key = {
        "run_id": run.run_id,
        "region": proof.region,
        **proof.quota._asdict(),
        "goal": objective_text(proof.goal),
        "conditions": conditions_text(proof.conditions),
    }
    row = session.exec(select(BoundRow).filter_by(**key)).first()
    if row and (row.ticks is None or row.ticks >= proof.ticks):
        return
    row, is_finite = row or BoundRow(**key), proof.ticks < math.inf
    row.ticks, row.method = float(proof.ticks) if is_finite else None, proof.method
    row.bound = proof.goal.value(proof.ticks, run.nation) if is_finite else None
    session.add(row)
