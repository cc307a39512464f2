"""Answering a query."""

from collections.abc import Sequence
from dataclasses import dataclass

from mcpen.model.criteria import PAPER_CRITERIA, Criterion
from mcpen.query.answer import Answer
from mcpen.query.language.binding import Nearest
from mcpen.query.runner import QueryRunner
from mcpen.query.scope import find_scope
from mcpen.services.lookup import SILENT
from mcpen.services.result import Result, Rows
from mcpen.store.database import Database
from mcpen.support.progress import Observer
from mcpen.support.text import counted

__all__ = ["Answer", "QueryResult", "answer_query", "explain_query"]


@dataclass(frozen=True)
class QueryResult(Result):
    """The plans that answer a query. Each row is one of `v_plans`; `closest` adds `distance`."""

    answer: Answer
    criteria: Sequence[Criterion]
    """Those worth showing: the paper's, the run's, and any that the query names."""
    distance_by: str | None
    """What the distances of `closest` count: population, units or area."""
    plan_columns: Sequence[str]
    notes: Sequence[str]

    def as_rows(self) -> Rows:
        rows = [plan.as_row() for plan in self.answer.plans]
        if not self.answer.distances:
            return Rows(self.plan_columns, rows)
        pairs = zip(rows, self.answer.distances, strict=True)
        return Rows(
            [*self.plan_columns, "distance"],
            [row | {"distance": distance} for row, distance in pairs],
        )


def answer_query(
    database: Database,
    text: str,
    *,
    run_id: int | None = None,
    region: str | None = None,
    observer: Observer = SILENT,
) -> QueryResult:
    """Answer a query for the nation or one region. Raise NoAnswerError if no plan passes."""
    runner = _prepare(database, text, run_id, region, observer)
    query, answer = runner.query, runner.answer
    count = [] if query.goals else [f"{counted(len(answer.plans), 'plan')}."]
    return QueryResult(
        answer,
        criteria=[*PAPER_CRITERIA, *query.scope.run.criteria, *query.criteria],
        distance_by=next((goal.by for goal in query.goals if isinstance(goal, Nearest)), None),
        plan_columns=database.columns("v_plans"),
        notes=[*count, *answer.remarks],
    )


def explain_query(
    database: Database,
    text: str,
    *,
    run_id: int | None = None,
    region: str | None = None,
    observer: Observer = SILENT,
) -> str:
    """Give SQL that yields the query's answer in the sqlite3 shell."""
    return _prepare(database, text, run_id, region, observer).explain()


def _prepare(
    database: Database, text: str, run_id: int | None, region: str | None, observer: Observer
) -> QueryRunner:
    """Check the query, and say which run and archive will answer, even if no plan then passes."""
    scope = find_scope(database, run_id, region)
    runner = QueryRunner(scope, text)
    observer.warn(scope.describe())
    return runner
