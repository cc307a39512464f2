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
from mcpen.support.text import counted

_BEYOND = {
    True: "But a combination of the regional archives does.",
    False: "Nor does any combination of the regional archives.",
    None: "Whether a combination of the regional archives does is too hard to settle.",
}


class DominanceCount(NamedTuple):
    """What `where dominates PLAN` gives in one scope."""

    scope: Scope
    share: RegionQuota
    """The plan's own districts and seats, which may not be those of the stored plans."""
    stored: int
    dominated_by: int
    by_combination: bool | None = None
    """For the nation: whether any mix of the regional archives does. None if too hard to tell."""

    def as_row(self) -> dict[str, Any]:
        archive = self.scope.archive
        return {
            "region": self.scope.region,
            "archive": archive and str(archive),
            "plans": self.stored,
            "dominated_by": self.dominated_by,
            "dominated_by_combination": self.by_combination,
        }

    def __str__(self) -> str:
        archive = self.scope.archive
        plans = counted(self.stored, "stored plan" if archive else "stored national plan")
        plans += f" of {archive}" if archive else ""
        if self.stored == 1:
            line = f"The {plans} {'dominates' if self.dominated_by else 'does not dominate'} it."
        else:
            count = f"{self.dominated_by:,}" if self.dominated_by else "None"
            line = f"{count} of the {plans} dominate{'s' * (self.dominated_by < 2)} it."
        if not (archive or self.dominated_by):
            line += f" {_BEYOND[self.by_combination]}"
        if self.share != (theirs := archive.share if archive else self.scope.run.rules.total):
            line += f" It has other districts/seats, though: {self.share} against {theirs}."
        return line


def standings(
    database: Database, run: Run, national: ScoredPlan | None, parts: Mapping[str, ScoredPlan]
) -> list[DominanceCount]:
    """The nation's, if it has several regions, then each part's. Only where there are plans."""
    found = []
    if national and len(database.instance(run).regions) > 1:
        found.append(_standing(Scope(database, run), national))
    for region, part in parts.items():
        scope = scope_for(database, run, region, part.plan.share)
        if scope.archive:
            found.append(_standing(scope, part))
    return [own for own in found if own.stored]


def _standing(scope: Scope, scored: ScoredPlan) -> DominanceCount:
    plan, scores = scored
    question = BoundQuery(scope, (dominating("dominates it", scope.run.criteria, scores),))
    stored, beating = (step.left or 0 for step in StoredSearch(question).steps())
    if scope.archive or not stored:
        return DominanceCount(scope, plan.share, stored, beating)
    return DominanceCount(
        scope, plan.share, stored, beating, bool(beating) or _any_combination(question)
    )


def _any_combination(question: BoundQuery) -> bool | None:
    from mcpen.query.national.search import NationalSearch  # numpy is slow to import.

    try:
        return NationalSearch(question).any_passes()
    except (NoAnswerError, TooHardError):
        return None
