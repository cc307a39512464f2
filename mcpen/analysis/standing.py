"""How a plan stands among the stored ones: how many of them dominate it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from mcpen.errors import NoAnswerError, TooHardError
from mcpen.model.rules import Share
from mcpen.model.scoring import ScoredPlan, Scores
from mcpen.query.binding import Question, dominating
from mcpen.query.scope import Scope, scope_for
from mcpen.query.stored import StoredSearch
from mcpen.store.database import Database
from mcpen.store.records import Run
from mcpen.text import counted


class Standing(NamedTuple):
    """What `where dominates PLAN` gives in one scope."""

    scope: Scope
    stored: int
    dominated_by: int

    def as_row(self) -> dict[str, Any]:
        archive = self.scope.archive
        return {
            "region": self.scope.region,
            "archive": archive and str(archive),
            "plans": self.stored,
            "dominated_by": self.dominated_by,
        }

    def __str__(self) -> str:
        archive = self.scope.archive
        plans = counted(self.stored, "stored plan" if archive else "stored national plan")
        plans += f" of {archive}" if archive else ""
        if self.stored == 1:
            return f"The {plans} {'dominates' if self.dominated_by else 'does not dominate'} it."
        if not self.dominated_by:
            return f"None of the {plans} dominates it."
        verb = "dominates" if self.dominated_by == 1 else "dominate"
        return f"{self.dominated_by:,} of the {plans} {verb} it."


def standing(scope: Scope, scores: Scores) -> Standing:
    stored, beating = StoredSearch(_question(scope, scores)).steps()
    return Standing(scope, stored.left or 0, beating.left or 0)


def regional_standings(
    database: Database, run: Run, parts: Mapping[str, ScoredPlan]
) -> dict[str, Standing]:
    """Each part among the plans of its region's archive, where the run has one."""
    found = {}
    for region, (plan, scores) in parts.items():
        scope = scope_for(database, run, region, Share(len(plan.districts), plan.seats))
        if scope.archive:
            found[region] = standing(scope, scores)
    return found


def dominated_by_combination(database: Database, run: Run, scores: Scores) -> bool | None:
    """Whether any nation made of the run's regional plans dominates. None if it cannot be told."""
    from mcpen.query.national import NationalSearch  # numpy is slow to import.

    try:
        return NationalSearch(_question(Scope(database, run), scores)).any_passes()
    except (NoAnswerError, TooHardError):
        return None


def _question(scope: Scope, scores: Scores) -> Question:
    return Question(scope, (dominating("dominates it", scope.run.criteria, scores),))
