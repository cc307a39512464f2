"""How a plan stands among all legal plans: on each criterion, and on the query that chose it."""

from typing import NamedTuple

from mcpen.errors import McpenError
from mcpen.model.criteria import Criterion
from mcpen.model.proofs import Guarantee
from mcpen.query.language.binding import BoundQuery
from mcpen.query.language.syntax import Extreme
from mcpen.query.national.pool import Pool
from mcpen.query.national.search import NationalSearch
from mcpen.query.proof.guarantee import guarantee_of
from mcpen.query.rescoring import RescoredPlan
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import Scope, scope_of_plan
from mcpen.query.stored.search import StoredSearch
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan


class CriterionStanding(NamedTuple):
    """A plan's value on one criterion, against the best that was found and a proven bound."""

    criterion: Criterion
    value: float
    best: float
    """Among the stored plans, and this one if it is legal."""
    bound: float | None
    is_best: bool
    """Whether it is legal, and no stored plan is better."""
    is_proven: bool
    """Whether it is legal, and no legal plan is better."""


class ChoosingQuery(NamedTuple):
    """The query that chose a plan, asked again."""

    text: str
    query: BoundQuery | None = None
    """None if it can no longer be answered, as when a plan that it names is gone."""
    is_answer: bool = False
    """Whether the plan is its first answer."""
    guarantee: Guarantee | None = None


def rivals_of(database: Database, run: Run, plan: RescoredPlan) -> Scope | None:
    """Find the stored plans that share the plan's regions and seats, if any can."""
    stored = plan.stored
    if stored.is_partial or plan.scorer.nation.seats != run.seats:
        return None
    if not stored.region:
        return Scope(database, run)
    scope = scope_of_plan(database, stored)
    return scope if scope.archive and scope.archive.quota == stored.quota else None


def standings(scope: Scope, plan: RescoredPlan, is_legal: bool) -> list[CriterionStanding]:
    """Set a plan against what `min MAL` and the like give, on each of the run's criteria."""
    found, pool = [], None if scope.archive else Pool(scope.database, scope.run)
    for criterion in scope.run.criteria:
        query = BoundQuery(scope, goals=(Extreme(criterion, criterion.sign),), count=1)
        try:
            search = NationalSearch(query, pool) if pool else StoredSearch(query)
            guarantee = guarantee_of(query, search.best_values())
        except McpenError:  # Some region has no plan.
            continue
        if guarantee:
            value, best, bound = plan.scores[criterion.column], guarantee.value, guarantee.bound
            is_best = is_legal and criterion.sign * value <= criterion.sign * best
            is_proven = is_best and value == bound
            best = value if is_best else best
            found.append(CriterionStanding(criterion, value, best, bound, is_best, is_proven))
    return found


def ask_again(scope: Scope | None, text: str, plan: StoredPlan) -> ChoosingQuery:
    """Put a query to the plans that are stored now, which a search may have added to."""
    if scope is None:
        return ChoosingQuery(text)
    try:
        runner = QueryRunner(scope, text)
        if not runner.query.goals:
            return ChoosingQuery(text, runner.query)
        answer = runner.answer
    except McpenError:
        return ChoosingQuery(text)
    is_answer = answer.plans[0].fingerprint == plan.fingerprint
    return ChoosingQuery(text, runner.query, is_answer, answer.guarantee if is_answer else None)
