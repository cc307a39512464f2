"""From the text of a query to its answer."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from mcpen.errors import InputError, NoAnswerError
from mcpen.model.criteria import MAL
from mcpen.query.answer import Answer, Step
from mcpen.query.language.binding import BoundQuery, bind
from mcpen.query.language.parser import parse
from mcpen.query.language.syntax import Compromise, Query, QueryError
from mcpen.query.proof.guarantee import guarantee_of, is_impossible
from mcpen.query.scope import Scope
from mcpen.query.stored.compiler import explain_stored_answer
from mcpen.query.stored.search import StoredSearch
from mcpen.store.records import UNSTORED

if TYPE_CHECKING:
    from mcpen.query.national.search import NationalSearch

MAX_NATIONAL = 20


def search_of(query: BoundQuery) -> NationalSearch | StoredSearch:
    """Choose what finds the best stored plan: SQL in a region, and combinations in the nation."""
    if query.scope.archive:
        return StoredSearch(query)
    from mcpen.query.national.search import NationalSearch  # Slow to import.

    return NationalSearch(query)


class QueryRunner:
    """One query, put to one scope."""

    def __init__(self, scope: Scope, text: str, may_be_empty: bool = False) -> None:
        parsed = Query(text) if may_be_empty and not text.strip() else parse(text)
        self.top = parsed.count if parsed.top else None
        """The number after `top`, if it has one."""
        self.combines = bool(parsed.goals) and not scope.archive
        """Whether it ranges over all combinations of regional plans, not only stored plans."""
        if self.combines and parsed.top and int(parsed.top.text) > MAX_NATIONAL:
            raise QueryError(
                text,
                parsed.top.at,
                f"A national query gives at most {MAX_NATIONAL} plans.",
                "Lower it, or ask about one region.",
            )
        self.text, self.query = text, bind(parsed, scope)

    @cached_property
    def search(self) -> NationalSearch | StoredSearch:
        """The search of the whole scope: in the nation, of every combination, even with no goal."""
        return search_of(self.query)

    @cached_property
    def _search(self) -> NationalSearch | StoredSearch:
        return self.search if self.combines else StoredSearch(self.query)

    @cached_property
    def answer(self) -> Answer:
        """Answer the query, with what is known of all legal plans."""
        try:
            answer = self._search.answer()
        except NoAnswerError as error:
            raise NoAnswerError(error.cause, "\n".join([error.advice, *self.notes()])) from None
        bests = self._search.best_values() if self.query.goals else []
        guarantee = guarantee_of(self.query, bests)
        return replace(answer, guarantee=guarantee, notes=answer.notes + self.notes(answer))

    def is_impossible(self) -> bool:
        """Tell whether it is proven that no legal plan passes the query's tests."""
        return is_impossible(self.query)

    def notes(self, answer: Answer | None = None) -> list[str]:
        """List what a reader should know about the answer, or about the lack of one."""
        query, notes = self.query, []
        balances = any(isinstance(goal, Compromise) for goal in query.goals)
        if balances and MAL in query.scope.run.criteria and MAL not in query.criteria:
            notes.append(
                "With no limit on MAL, `compromise` may give very unequal votes. "
                "Set one, as in `compromise given MAL* within 10%`."
            )
        if not (self.combines or self.query.scope.archive):
            notes.append(
                "Add a goal, such as `min MAL`, to try every combination of the regions' plans."
            )
        if answer and any(plan.plan_id == UNSTORED for plan in answer.plans):
            notes.append(
                "The database is read-only, so a new answer has no id. "
                "The query itself works as a PLAN."
            )
        return notes

    def steps(self) -> list[Step]:
        """Count the plans there were, and those that each test and hold left."""
        return self._search.steps()

    def ranked_ids(self) -> list[int]:
        """List every stored plan that passes the tests and the holds, best first."""
        if isinstance(self._search, StoredSearch):
            return self._search.ranked_ids()
        first = [plan.plan_id for plan in self.answer.plans if plan.plan_id != UNSTORED]
        with suppress(NoAnswerError):
            first += StoredSearch(self._search.among_stored).ranked_ids()
        return list(dict.fromkeys(first))

    def explain(self) -> str:
        """Write SQL that gives the answer in the sqlite3 shell."""
        if isinstance(self._search, StoredSearch):
            return self._search.explain()
        plans = self.answer.plans
        if any(plan.plan_id == UNSTORED for plan in plans):
            raise InputError(
                "SQL cannot search combinations of regional plans.",
                "Add --region, or use a writable database.",
            )
        return explain_stored_answer(plans)
