"""How a plan stands among the stored ones: how many of them dominate it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from mcpen.errors import NoAnswerError, TooHardError
from mcpen.model.rules import RegionQuota
from mcpen.model.scoring import ScoredPlan
from mcpen.query.language.binding import BoundQuery, dominating
from mcpen.query.scope import Scope, scope_for
from mcpen.query.stored.search import StoredSearch
from mcpen.store.database import Database
from mcpen.store.records import Run


class DominanceCount(NamedTuple):
    """The stored plans of one scope that dominate a plan, as `where dominates PLAN` finds them."""

    scope: Scope
    quota: RegionQuota
    """The plan's districts and seats, which may not be those of the stored plans."""
    stored: int
    dominated_by: int
    by_combination: bool | None = None
    """For the nation: whether any mix of the regional archives does. None if too hard to tell."""

    def as_row(self) -> dict[str, Any]:
        """Give an entry of `standings` in JSON."""
        archive = self.scope.archive
        return {
            "region": self.scope.region,
            "archive": archive and str(archive),
            "plans": self.stored,
            "dominated_by": self.dominated_by,
            "dominated_by_combination": self.by_combination,
        }


def dominance_counts(
    database: Database, run: Run, national: ScoredPlan | None, parts: Mapping[str, ScoredPlan]
) -> list[DominanceCount]:
    """Count the dominating plans for the nation, if it has several regions, then for each part.

    A scope without stored plans is left out.
    """
    counts = []
    if national and len(database.instance(run).regions) > 1:
        counts.append(_count(Scope(database, run), national))
    for region, part in parts.items():
        scope = scope_for(database, run, region, part.plan.quota)
        if scope.archive:
            counts.append(_count(scope, part))
    return [count for count in counts if count.stored]


def _count(scope: Scope, scored: ScoredPlan) -> DominanceCount:
    plan, scores = scored
    query = BoundQuery(scope, (dominating("dominates it", scope.run.criteria, scores),))
    stored, dominated_by = (step.left or 0 for step in StoredSearch(query).steps())
    if scope.archive or not stored:
        return DominanceCount(scope, plan.quota, stored, dominated_by)
    by_combination = bool(dominated_by) or _any_combination(query)
    return DominanceCount(scope, plan.quota, stored, dominated_by, by_combination)


def _any_combination(query: BoundQuery) -> bool | None:
    from mcpen.query.national.search import NationalSearch  # numpy is slow to import.

    try:
        return NationalSearch(query).any_passes()
    except (NoAnswerError, TooHardError):
        return None
