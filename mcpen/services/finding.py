"""The plan that a user means by a PLAN: an id, a name or a query."""

from collections.abc import Callable

from mcpen.errors import InputError
from mcpen.query.language.parser import expected_after
from mcpen.query.names import (
    covered_regions,
    is_partial,
    named_plan,
    narrowed,
    unknown_plan,
    whole_reference,
)
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import find_scope, split_region
from mcpen.services.answers import noted_answer
from mcpen.store.database import Database
from mcpen.store.records import PlanKind, StoredPlan
from mcpen.support.text import listed

PlanLike = StoredPlan | int | str
"""A plan, its id, the name of a reference plan or pick, or a query."""


def _drop(_: str) -> None:
    """Drop a line about how a query was answered."""


def find_plan(
    database: Database,
    plan: PlanLike,
    run_id: int | None,
    region: str | None,
    note: Callable[[str], None] = _drop,
) -> StoredPlan:
    """Find the plan that a PLAN means, and send lines about how it was chosen to `note`.

    With a region, a query is put to its archive, and any other plan is narrowed to it.
    """
    found = find_whole_plan(database, plan, run_id, region, note)
    if region is None:
        return found
    name, quota = split_region(database, database.run(found.run_id), region)
    part = narrowed(database, found, name)
    if quota not in (None, (part.districts, part.seats)) and part.kind != PlanKind.REFERENCE:
        note(f"{found.title} has {part.districts}/{part.seats} in {name}, not {quota}.")
    return part


def find_whole_plan(
    database: Database,
    plan: PlanLike,
    run_id: int | None,
    region: str | None,
    note: Callable[[str], None] = _drop,
) -> StoredPlan:
    """Find a plan as `find_plan` does, but do not narrow it."""
    if isinstance(plan, StoredPlan):
        return plan
    text, run = str(plan), database.run(run_id)
    if found := named_plan(database, run, text):
        if not region and found.region and is_partial(whole := whole_reference(database, found)):
            note(
                f"Plan {found.plan_id} is only the part of {whole.title} in {found.region}. "
                f"Give that name for {listed(covered_regions(database, whole))}."
            )
        return found
    first_word = text.split()[0] if text.split() else ""
    if len(text.split()) <= 1 and not expected_after(first_word + " "):
        raise unknown_plan(database, run, text)
    scope = find_scope(database, run_id, region)
    runner = QueryRunner(scope, text)
    note(scope.describe())
    answer = noted_answer(runner)
    if len(answer.plans) > 1:
        raise InputError(
            f"That query gives {len(answer.plans):,} plans, and one is needed here.",
            "Drop `top`, or give it a goal such as `min D`.",
        )
    for line in answer.remarks:
        note(line)
    return answer.plans[0]
