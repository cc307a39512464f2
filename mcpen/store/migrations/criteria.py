"""Scoring stored plans on criteria that their release did not have."""

from mcpen.model.criteria import measurable, with_terms
from mcpen.store.migrations.migration import Migration
from mcpen.store.recomputing import ScoreRecomputer
from mcpen.support.memory import gc_paused


def fill_criteria(migration: Migration) -> None:
    """Work out, from the plain model, each criterion that a run has the data for but no values."""
    for run in migration.runs():
        criteria = measurable(migration.instance(run))
        if not (missing := [criterion for criterion in criteria if criterion not in run.scored]):
            continue
        recomputer = ScoreRecomputer(migration, run, missing)
        with gc_paused():
            rows = [
                recomputer.score(stored, plan) | {"plan_id": stored.plan_id}
                for stored, plan in recomputer.loaded(migration.run_plans(run))
                if plan
            ]
        assignments = ", ".join(f"{c.column} = :{c.column}" for c in with_terms(missing))
        migration.connection.executemany(
            f"UPDATE plans SET {assignments} WHERE plan_id = :plan_id", rows
        )
        migration.connection.execute(
            "UPDATE runs SET scored = ? WHERE run_id = ?",
            [",".join(criterion.column for criterion in criteria), run.run_id],
        )
