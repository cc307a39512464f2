"""The plan that a user means by a PLAN: an id, a name or a query."""

from collections.abc import Callable

from mcpen.errors import InputError
from mcpen.query.language.parser import expected_after
from mcpen.query.names import named_plan, narrowed, unknown_plan
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import find_scope, split_region
from mcpen.store.database import Database
from mcpen.store.records import StoredPlan

PlanLike = StoredPlan | int | str
"""A plan, its id, the name of a reference plan or pick, or a query."""

Tell = Callable[[str], None]
"""Takes lines about how a query was answered."""


def silently(_: str) -> None:
    pass


def find_plan(
    database: Database,
    plan: PlanLike,
    run_id: int | None,
    region: str | None,
    tell: Tell = silently,
) -> StoredPlan:
    """With a region, a query is put to its archive, and any other plan is narrowed to it."""
    found = find_whole_plan(database, plan, run_id, region, tell)
    if region is None:
        return found
    name, share = split_region(database, database.run(found.run_id), region)
    part = narrowed(database, found, name)
    if share not in (None, (part.districts, part.seats)) and part.kind != "reference":
        tell(f"{found.title} has {part.districts}/{part.seats} in {name}, not {share}.")
    return part


def find_whole_plan(
    database: Database,
    plan: PlanLike,
    run_id: int | None,
    region: str | None,
    tell: Tell = silently,
) -> StoredPlan:
    """As `find_plan`, but nothing is narrowed."""
    if isinstance(plan, StoredPlan):
        return plan
    text, run = str(plan), database.run(run_id)
    if found := named_plan(database, run, text):
        return found
    first_word = text.split()[0] if text.split() else ""
    if len(text.split()) <= 1 and not expected_after(first_word + " "):
        raise unknown_plan(database, run, text)
    scope = find_scope(database, run_id, region)
    asking = QueryRunner(scope, text)
    tell(scope.describe())
    answer = asking.answer
    if len(answer.plans) > 1:
        raise InputError(
            f"That query gives {len(answer.plans):,} plans, and one is needed here.",
            "Drop `top`, or give it a goal such as `min D`.",
        )
    for line in answer.remarks:
        tell(line)
    return answer.plans[0]
