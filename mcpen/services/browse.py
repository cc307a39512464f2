"""Browsing a run: its scopes, long lists of plans, trade-offs, and completing a query."""

from typing import NamedTuple

from mcpen.analysis.tradeoffs import TradeOff
from mcpen.errors import NoAnswerError
from mcpen.model.criteria import MAL, MOVED, Criterion, D, G
from mcpen.model.reference import CURRENT, SEATS_ONLY
from mcpen.query.language.completion import complete_query
from mcpen.query.language.syntax import QueryError
from mcpen.query.listing import Listing, list_plan_ids
from mcpen.query.names import named_plan, plan_names
from mcpen.query.parts import regional_part
from mcpen.query.rescoring import rescore_plan
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import Scope, find_scope, scope_for, scope_of_plan
from mcpen.render.runs import brief_headline
from mcpen.services.common.answers import explaining_no_answer, listing_notes, noted_answer
from mcpen.services.moved_curve import find_moved_curve
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan

__all__ = [
    "Listing",
    "OtherPlan",
    "QueryError",
    "Scope",
    "TradeOff",
    "complete_query",
    "current_plan",
    "has_current_plan",
    "home_scope",
    "list_moved_curve",
    "list_plan_ids",
    "list_plans",
    "list_scopes",
    "open_scope",
    "other_plans",
    "regional_part",
    "relist",
    "rescore_plan",
    "run_headline",
    "scope_of_plan",
    "trade_off",
    "yardsticks",
]


class OtherPlan(NamedTuple):
    """A plan that is in no archive: a reference plan, or an edit of `parent`."""

    plan: StoredPlan
    parent: StoredPlan | None


def open_scope(database: Database, run_id: int | None, region: str | None) -> Scope:
    """Find where browsing starts: in the region that was asked for, or at the run's home."""
    scope = find_scope(database, run_id, region)
    return scope if region else home_scope(database, scope.run)


def home_scope(database: Database, run: Run) -> Scope:
    """Choose the nation; or the largest leading archive, with one region or no national plan."""
    archives = database.archives(run)
    has_nation = run.mal_best is not None and len(database.instance(run).regions) > 1
    if has_nation or not archives:
        return Scope(database, run)
    largest = max(archives, key=lambda a: (a.plans > 1 and a.is_leading, a.plans))
    return Scope(database, run, largest)


def list_scopes(scope: Scope) -> list[Scope]:
    """List the nation and the archives: those searched in full first, and those with a choice."""
    archives = scope.database.archives(scope.run)
    in_full = scope.database.allocated_quotas(scope.run)
    with_choice = {a.region for a in archives if a.plans > 1 and (a.region, a.quota) in in_full}
    archives.sort(key=lambda a: ((a.region, a.quota) not in in_full, a.region not in with_choice))
    return [Scope(scope.database, scope.run, archive) for archive in (None, *archives)]


def run_headline(scope: Scope) -> str:
    """Sum up the scope's run in one line."""
    return brief_headline(scope.run, current_plan(scope.database, scope.run, None))


def list_plans(
    scope: Scope, text: str = "", searched: bool = False, hint: str | None = None
) -> Listing:
    """List a query's answer, and then the other plans that pass it. No text lists them all.

    The answer and its notes are those of `services.query.answer_query`, but plans are only
    loaded as they come into view. A `hint` on how to search replaces the command for that.
    """
    if not text.strip():
        return Listing.of(scope)
    runner = QueryRunner(scope, text)
    if runner.query.goals:
        return Listing.answering(runner, noted_answer(runner, searched, hint).remarks)
    with explaining_no_answer(runner, hint):
        return Listing.answering(runner, [*runner.notes(), *listing_notes(scope.run, searched)])


def relist(listing: Listing, run: Run, hint: str | None = None) -> Listing:
    """List the same query again, in the same order, after its run has saved more plans."""
    database, archive = listing.scope.database, listing.scope.archive
    if not listing.keys:
        scope = home_scope(database, run)
    elif archive:
        scope = scope_for(database, run, archive.region, archive.quota)
    else:
        scope = Scope(database, run)
    fresh = list_plans(scope, listing.text, hint=hint)
    return fresh.sorted_by(*listing.order) if listing.order else fresh


def current_plan(database: Database, run: Run, region: str | None) -> StoredPlan | None:
    """Find today's plan for the nation or a region, if the run has one."""
    return database.references(run, region).get(CURRENT)


def yardsticks(scope: Scope) -> list[StoredPlan]:
    """List today's plan and `seats_only`, as far as the scope has them and they differ."""
    references = scope.database.references(scope.run, scope.region)
    named = (references[name] for name in (SEATS_ONLY, CURRENT) if name in references)
    return list({plan.fingerprint: plan for plan in named}.values())[::-1]


def list_moved_curve(scope: Scope) -> Listing:
    """List the run's national plans that move the fewest people for their MAL, fewest first."""
    curve, nation = (
        find_moved_curve(scope.database, scope.run.run_id),
        Scope(scope.database, scope.run),
    )
    if not curve.plans:
        raise NoAnswerError(*curve.notes)
    remarks = ["Each moves the fewest people, of the plans found, for a MAL as low as its own."]
    return Listing(
        nation, [plan.plan_id for plan in curve.plans], remarks=remarks, criteria=(MAL, MOVED)
    )


def has_current_plan(database: Database, run_id: int) -> bool:
    """Tell whether the run has today's plan, if only for some regions."""
    return CURRENT in plan_names(database, database.run(run_id))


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


def trade_off(scope: Scope, axes: tuple[Criterion, Criterion] | None = None) -> TradeOff:
    """Set the scope's plans on two criteria: by default MAL and D, or what the run optimised."""
    optimised = scope.run.criteria
    first = [criterion for criterion in (MAL, D) if criterion in optimised]
    across, up, *_ = dict.fromkeys([*first, *optimised, MAL, D if D in scope.run.scored else G])
    return TradeOff.of(list_plans(scope), axes or (across, up))
