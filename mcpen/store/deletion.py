"""Deleting a run."""

from sqlalchemy import text
from sqlmodel import select

from mcpen.errors import InputError
from mcpen.store.database import Database
from mcpen.store.districts import drop_unused_districts
from mcpen.store.labels import relabel
from mcpen.store.plans import delete_plans
from mcpen.store.records import RunStatus, UserWork
from mcpen.store.session import execute_many, raw_connection, transaction
from mcpen.store.tables import PlanRow

_HEIRS = """
SELECT min(whole.run_id), part_id
FROM plan_parts JOIN plans whole USING (plan_id) JOIN plans part ON part.plan_id = part_id
WHERE part.run_id = ?1 AND whole.run_id <> ?1 GROUP BY part_id"""
_HAND_OVER = """
UPDATE plans SET kind = 'retired', name = NULL, parent_id = NULL, run_id = ? WHERE plan_id = ?"""
_OF_RUN = "run_id = :run"
_OF_ENSEMBLES = f"ensemble_id IN (SELECT ensemble_id FROM ensembles WHERE {_OF_RUN})"
_UNUSED = "instance_id NOT IN (SELECT instance_id FROM runs)"
_UNUSED_UNITS = f"(SELECT unit_key FROM units WHERE {_UNUSED})"
_DELETED_AFTER_PLANS = {
    "ensemble_lists": _OF_ENSEMBLES,
    "ensemble_samples": _OF_ENSEMBLES,
    "ensemble_arrays": _OF_ENSEMBLES,
    "ensemble_blocks": _OF_ENSEMBLES,
    "ensemble_regions": _OF_ENSEMBLES,
    "ensembles": _OF_RUN,
    "bounds": _OF_RUN,
    "fronts": _OF_RUN,
    "archives": _OF_RUN,
    "allocations": _OF_RUN,
    "breaches": _OF_RUN,
    "saved_plans": _OF_RUN,
    "checkpoints": _OF_RUN,
    "votes": _OF_RUN,
    "runs": _OF_RUN,
    "sweep_points": "sweep_id NOT IN (SELECT sweep_id FROM runs WHERE sweep_id NOT NULL)",
    "outlines": f"unit_key IN {_UNUSED_UNITS}",
    "borders": f"a IN {_UNUSED_UNITS}",
    "pairs": f"a IN {_UNUSED_UNITS}",
    "units": _UNUSED,
    "instances": _UNUSED,
}


def delete_run(database: Database, run_id: int, agreed: UserWork | None = None) -> None:
    """Delete a run, and the user's work on it if that is still what was `agreed`.

    A regional plan that another run builds on passes to that run.
    """
    with transaction(database, checked=False) as session:
        run = database.run(run_id)
        if run.status == RunStatus.RUNNING:
            raise InputError(f"Run {run_id} is still running.", "Stop it first, or wait for it.")
        if database.user_work(run) != (agreed or UserWork()):
            raise InputError(f"Someone has just worked on run {run_id}.", "Nothing was deleted.")
        heirs = database.tuples(_HEIRS, [run_id])
        execute_many(session, _HAND_OVER, heirs)
        for heir in {heir for heir, _ in heirs}:
            parts = (part_id for its_heir, part_id in heirs if its_heir == heir)
            relabel(raw_connection(session), heir, parts)
        delete_plans(session, session.exec(select(PlanRow.plan_id).filter_by(run_id=run_id)).all())
        drop_unused_districts(session)
        for table, condition in _DELETED_AFTER_PLANS.items():
            session.execute(text(f"DELETE FROM {table} WHERE {condition}"), {"run": run_id})
