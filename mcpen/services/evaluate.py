"""Carries a plan drawn elsewhere from its file to an evaluation, and into the database."""

from dataclasses import replace
from pathlib import Path

from mcpen.analysis.evaluation import Evaluation
from mcpen.formats.plans import read_proposal
from mcpen.model.reference import assess
from mcpen.services.naming import reference_name
from mcpen.store.database import Database


def evaluate(database: Database, run_id: int | None, path: Path, save: str | None) -> Evaluation:
    """With `save`, it becomes a reference plan of the run, breaches and all."""
    run = database.run(run_id)
    instance, leading = database.instance(run), database.leading_allocation(run)
    name = None if save is None else reference_name(database, save)
    proposal = read_proposal(path, instance)
    plan = assess(instance, run.rules, proposal, leading)
    evaluation = Evaluation.of(database, run, plan, had_seats=proposal.seats is not None)
    if name is None:
        return evaluation
    from mcpen.store.plans import store_reference  # SQLModel is slow to import.

    return replace(evaluation, plan_id=store_reference(database, run, name, plan), name=name)
