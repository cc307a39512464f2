"""Answering a query."""

from collections.abc import Sequence
from dataclasses import dataclass

from mcpen.model.criteria import PAPER_CRITERIA, Criterion
from mcpen.query.answer import Answer
from mcpen.query.language.binding import Nearest
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import Scope, find_scope
from mcpen.services.common.answers import noted_answer, search_hint
from mcpen.services.common.lookup import SILENT
from mcpen.services.common.result import Result, Rows
from mcpen.services.search import SearchSettings, search_query
from mcpen.store.database import Database
from mcpen.store.records import RunLike
from mcpen.support.progress import Observer
from mcpen.support.text import counted

__all__ = ["Answer", "QueryResult", "answer_query", "explain_query"]


@dataclass(frozen=True)
class QueryResult(Result):
    """The plans that answer a query. Each row is one of `v_plans`, with `proven` and `bound`.

    `closest` adds `distance`.
    """

    answer: Answer
    criteria: Sequence[Criterion]
    """Those worth showing: the paper's, the run's, and any that the query names."""
    distance_by: str | None
    """What the distances of `closest` count: population, units or area."""
    plan_columns: Sequence[str]
    notes: Sequence[str]
    interrupted: bool = False
    """Whether its search was stopped early."""

    def as_rows(self) -> Rows:
        answer = self.answer
        rows = [plan.as_row() for plan in answer.plans]
        for row, distance in zip(rows, answer.distances or (), strict=False):
            row["distance"] = distance
        for row, proven in zip(rows, answer.proven_by_plan(), strict=True):
            row |= {"proven": proven, "bound": answer.bound}
        columns = [*self.plan_columns, *(["distance"] if answer.distances else [])]
        return Rows([*columns, "proven", "bound"], rows)


def answer_query(
    database: Database,
    text: str,
    *,
    run_id: RunLike | None = None,
    region: str | None = None,
    search: SearchSettings | None = None,
    observer: Observer | None = None,
) -> QueryResult:
    """Answer a query for the nation or one region. Raise NoAnswerError if no plan passes.

    With `search`, it first looks beyond the stored plans, and stores what it finds and proves.
    """
    observer = observer or Observer()
    if search:
        scope = search_query(
            database, text, search, run_id=run_id, region=region, observer=observer
        )
    else:
        scope = find_scope(database, run_id, region)
    runner = _prepare(scope, text, observer)
    query, answer = runner.query, noted_answer(runner, bool(search), search_hint(runner, search))
    count = [] if query.goals else [f"{counted(len(answer.plans), 'plan')}."]
    measured = [criterion for criterion in PAPER_CRITERIA if criterion in scope.run.scored]
    return QueryResult(
        answer,
        criteria=[*measured, *query.scope.run.criteria, *query.criteria],
        distance_by=next((goal.by for goal in query.goals if isinstance(goal, Nearest)), None),
        plan_columns=database.columns("v_plans"),
        notes=[*count, *answer.remarks],
        interrupted=observer.stopping,
    )


def explain_query(
    database: Database,
    text: str,
    *,
    run_id: RunLike | None = None,
    region: str | None = None,
    observer: Observer = SILENT,
) -> str:
    """Give SQL that yields the query's answer in the sqlite3 shell."""
    return _prepare(find_scope(database, run_id, region), text, observer).explain()


def _prepare(scope: Scope, text: str, observer: Observer) -> QueryRunner:
    """Check the query, and say which run and archive will answer, even if no plan then passes."""
    runner = QueryRunner(scope, text)
    observer.warn(scope.describe())
    return runner
