"""Deleting a run."""

from sqlalchemy import text
from sqlmodel import select

from mcpen.store.database import Database
from mcpen.store.districts import drop_unused_districts
from mcpen.store.plans import delete_plans
from mcpen.store.records import Run
from mcpen.store.session import transaction
from mcpen.store.tables import PlanRow
from mcpen.text import counted

_HAND_OVER_PARTS = """
UPDATE plans SET kind = 'retired', parent_id = NULL, run_id = heirs.run_id
FROM (SELECT part_id, min(run_id) AS run_id FROM plan_parts JOIN plans USING (plan_id)
      WHERE run_id <> :run GROUP BY part_id) AS heirs
WHERE plans.plan_id = heirs.part_id AND plans.run_id = :run
"""
_SAVED = "SELECT name FROM saved_plans WHERE run_id = ? ORDER BY name"
_EDITS = """SELECT count(*) FROM plans WHERE run_id = ? AND kind = 'edited'
            AND plan_id NOT IN (SELECT part_id FROM plan_parts)"""
_BY_RUN = "archives", "allocations", "breaches", "saved_plans", "checkpoints", "votes"
_UNUSED = "instance_id NOT IN (SELECT instance_id FROM runs)"
_UNUSED_UNITS = f"(SELECT unit_key FROM units WHERE {_UNUSED})"


def own_work(database: Database, run: Run) -> list[str]:
    """What the analyst has added to a run, in words. Solving again would not bring it back."""
    work = [f"the pick '{p.name}'" for p in database.picks() if p.plan.run_id == run.run_id]
    work += [f"the saved plan '{name}'" for (name,) in database.rows(_SAVED, [run.run_id])]
    (edits,) = database.rows(_EDITS, [run.run_id])[0]
    return work + [counted(edits, "edited plan")] * bool(edits)


def delete_run(database: Database, run_id: int) -> None:
    """With its plans and their picks. A plan that another run builds on passes to that run."""
    with transaction(database, checked=False) as session:
        session.execute(text(_HAND_OVER_PARTS), {"run": run_id})
        delete_plans(session, session.exec(select(PlanRow.plan_id).filter_by(run_id=run_id)).all())
        drop_unused_districts(session)
        for table in (*_BY_RUN, "runs"):
            session.execute(text(f"DELETE FROM {table} WHERE run_id = :run"), {"run": run_id})
        for table, column in (("outlines", "unit_key"), ("borders", "a"), ("pairs", "a")):
            session.execute(text(f"DELETE FROM {table} WHERE {column} IN {_UNUSED_UNITS}"))
        for table in ("units", "instances"):
            session.execute(text(f"DELETE FROM {table} WHERE {_UNUSED}"))
