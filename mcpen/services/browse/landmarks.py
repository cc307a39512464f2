"""The plans that stand outside the archives: today's, other references, and edits."""

from typing import NamedTuple

from mcpen.model.reference import CURRENT, SEATS_ONLY
from mcpen.query.names import named_plan, plan_names
from mcpen.query.scope import Scope
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan


class OtherPlan(NamedTuple):
    """A plan that is in no archive: a reference plan, or an edit of `parent`."""

    plan: StoredPlan
    parent: StoredPlan | None


def current_plan(database: Database, run: Run, region: str | None) -> StoredPlan | None:
    """Find today's plan for the nation or a region, if the run has one."""
    return database.references(run, region).get(CURRENT)


def has_current_plan(database: Database, run_id: int) -> bool:
    """Tell whether the run has today's plan, if only for some regions."""
    return CURRENT in plan_names(database, database.run(run_id))


def yardsticks(scope: Scope) -> list[StoredPlan]:
    """List today's plan and `seats_only`, as far as the scope has them and they differ."""
    references = scope.database.references(scope.run, scope.region)
    named = (references[name] for name in (SEATS_ONLY, CURRENT) if name in references)
    return list({plan.fingerprint: plan for plan in named}.values())[::-1]


def other_plans(scope: Scope) -> list[OtherPlan]:
    """List the scope's edited plans, the newest first, and then its reference plans."""
    database, run, region = scope.database, scope.run, scope.region
    plans = [*database.edits(run, region), *database.references(run, region).values()]
    if not region:
        named = (named_plan(database, run, name) for name in plan_names(database, run))
        plans += [plan for plan in named if plan and plan.is_partial]
    elif len(database.instance(run).regions) == 1:
        plans += database.edits(run, None)
    return [
        OtherPlan(plan, database.plan(plan.parent_id) if plan.parent_id else None) for plan in plans
    ]
