"""Long lists of plans: all of a scope's, a query's, or those along a trade-off."""

from mcpen.analysis.tradeoffs import TradeOff
from mcpen.errors import NoAnswerError
from mcpen.model.criteria import MAL, MOVED, Criterion, D, G, leading
from mcpen.query.listing import Listing
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import Scope, scope_for
from mcpen.query.unfinished import check_has_plans
from mcpen.services.browse.scopes import home_scope
from mcpen.services.common.answers import explaining_no_answer, listing_notes, noted_answer
from mcpen.services.moved_curve import find_moved_curve
from mcpen.store.records import Run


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


def list_moved_curve(scope: Scope) -> Listing:
    """List the run's national plans that move the fewest people for their MAL, fewest first."""
    curve, nation = (
        find_moved_curve(scope.database, scope.run.run_id),
        Scope(scope.database, scope.run),
    )
    if not curve.plans:
        check_has_plans(scope.database, scope.run)
        raise NoAnswerError(*curve.notes)
    remarks = ["Each moves the fewest people, of the plans found, for a MAL as low as its own."]
    keys, axes = [plan.plan_id for plan in curve.plans], (MAL, MOVED)
    return Listing(nation, keys, remarks=remarks, criteria=axes, limited=axes)


def trade_off(listing: Listing, axes: tuple[Criterion, Criterion] | None = None) -> TradeOff:
    """Set a listing's plans among all of its scope's, on two criteria."""
    return TradeOff.of(list_plans(listing.scope), axes or _default_axes(listing), listing)


def _default_axes(listing: Listing) -> tuple[Criterion, Criterion]:
    """Choose a measure of equal votes to go across, and the query's other concern to go up."""
    run = listing.scope.run
    usual = [criterion for criterion in (MAL, D) if criterion in run.criteria]
    wanted = [*listing.criteria, *usual, *run.criteria, MAL, D if D in run.scored else G]
    across = leading([*listing.criteria, *usual, *run.criteria])
    return across, next(criterion for criterion in wanted if criterion != across)
