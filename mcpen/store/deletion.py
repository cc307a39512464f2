"""Deleting a run."""

from collections.abc import Sequence

from sqlalchemy import text
from sqlmodel import select

from mcpen.errors import InputError
from mcpen.store.database import Database
from mcpen.store.districts import drop_unused_districts
from mcpen.store.plans import delete_plans
from mcpen.store.records import UserWork
from mcpen.store.session import transaction
from mcpen.store.tables import PlanRow
from mcpen.support.text import counted

_HAND_OVER_PARTS = """
UPDATE plans SET kind = 'retired', parent_id = NULL, run_id = heirs.run_id
FROM (SELECT part_id, min(run_id) AS run_id FROM plan_parts JOIN plans USING (plan_id)
      WHERE run_id <> :run GROUP BY part_id) AS heirs
WHERE plans.plan_id = heirs.part_id AND plans.run_id = :run
"""
_PICKS = """SELECT k.name FROM picks k JOIN plans USING (plan_id) WHERE run_id = ?1
    AND plan_id NOT IN
        (SELECT part_id FROM plan_parts JOIN plans USING (plan_id) WHERE run_id <> ?1)"""
_SAVED = "SELECT name FROM saved_plans WHERE run_id = ? ORDER BY name"
_EDITS = """SELECT count(*) FROM plans WHERE run_id = ? AND kind = 'edited'
            AND plan_id NOT IN (SELECT part_id FROM plan_parts)"""
_BY_RUN = "archives", "allocations", "breaches", "saved_plans", "checkpoints", "votes"
_UNUSED = "instance_id NOT IN (SELECT instance_id FROM runs)"
_UNUSED_UNITS = f"(SELECT unit_key FROM units WHERE {_UNUSED})"


def own_work(database: Database, run_id: int) -> list[str]:
    """What would go with the run and that solving again would not bring back, in words."""
    if database.run(run_id).status == "running":
        raise InputError(f"Run {run_id} is still running.", "Stop it first, or wait for it.")
    work = [f"the pick '{name}'" for (name,) in database.rows(_PICKS, [run_id])]
    work += [f"the saved plan '{name}'" for (name,) in database.rows(_SAVED, [run_id])]
    (edits,) = database.rows(_EDITS, [run_id])[0]
    return work + [counted(edits, "edited plan")] * bool(edits)


def delete_run(database: Database, run_id: int, agreed: UserWork | Sequence[str] = ()) -> None:
    """With its `own_work`, if that is `agreed`. A plan that another run builds on passes to it."""
    with transaction(database, checked=False) as session:
        words = own_work(database, run_id)
        if (
            agreed != database.user_work(database.run(run_id))
            and agreed != words
            and (agreed or words)
        ):
            raise InputError(f"Someone has just worked on run {run_id}.", "Nothing was deleted.")
        session.execute(text(_HAND_OVER_PARTS), {"run": run_id})
        delete_plans(session, session.exec(select(PlanRow.plan_id).filter_by(run_id=run_id)).all())
        drop_unused_districts(session)
        for table in (*_BY_RUN, "runs"):
            session.execute(text(f"DELETE FROM {table} WHERE run_id = :run"), {"run": run_id})
        for table, column in (("outlines", "unit_key"), ("borders", "a"), ("pairs", "a")):
            session.execute(text(f"DELETE FROM {table} WHERE {column} IN {_UNUSED_UNITS}"))
        for table in ("units", "instances"):
            session.execute(text(f"DELETE FROM {table} WHERE {_UNUSED}"))
