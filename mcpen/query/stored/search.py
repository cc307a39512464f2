"""Answering from the plans that are stored: one archive's, or the run's national ones."""

import sqlite3
from functools import cached_property

from mcpen.errors import NoAnswerError
from mcpen.query.answer import Answer, Step, nothing_passes
from mcpen.query.language.binding import BoundQuery, Nearest
from mcpen.query.language.syntax import Extreme
from mcpen.query.stored.compiler import CompiledQuery
from mcpen.query.unfinished import check_has_plans
from mcpen.store.records import StoredPlan


class StoredSearch:
    """One query, answered from stored plans."""

    def __init__(self, query: BoundQuery) -> None:
        self.query, self.compiled = query, CompiledQuery(query)

    def answer(self) -> Answer:
        """Find the best plans, or raise an error that names the test which none passes."""
        rows, goals = self._rows, zip(self.compiled.goal_columns, self.query.goals, strict=True)
        nearest = [column for column, goal in goals if isinstance(goal, Nearest)]
        return Answer(
            [StoredPlan.from_row(row) for row in rows],
            tied=rows[0]["tied"] if self.query.goals else None,
            distances=[row[nearest[0]] for row in rows] if nearest else None,
        )

    def best_values(self) -> list[float]:
        """Give the best value of each hold, and then the answer's on each goal."""
        goals = zip(self.compiled.goal_columns, self.query.goals, strict=True)
        row, holds = self._rows[0], self.compiled.held_values()
        return holds + [
            row[goal.criterion.column if isinstance(goal, Extreme) else column]
            for column, goal in goals
        ]

    @cached_property
    def _rows(self) -> list[sqlite3.Row]:
        if rows := self.compiled.answer_rows():
            return rows
        raise self._why_empty()

    def ranked_ids(self) -> list[int]:
        """List every plan that passes the tests and the holds, best first."""
        if plan_ids := self.compiled.ranked_ids(None if self.query.goals else self.query.count):
            return plan_ids
        raise self._why_empty()

    def explain(self) -> str:
        """Write SQL that gives the answer in the sqlite3 shell."""
        return self.compiled.explain()

    def steps(self) -> list[Step]:
        """Count the plans there were, and those that each test and hold left."""
        tests, holds = self.query.filters, self.query.holds
        texts = ["stored", *(test.text for test in tests), *(hold.text for hold in holds)]
        return list(map(Step, texts, self.compiled.left_by_tests() + self.compiled.left_by_holds()))

    def _why_empty(self) -> NoAnswerError:
        scope, failed = self.query.scope, self.compiled.left_by_tests().index(0) - 1
        if failed < 0:
            check_has_plans(scope.database, scope.run)
            return NoAnswerError(
                f"Run {scope.run.run_id} has no plans for {scope.archive or 'the whole nation'}.",
                "Choose another region with --region, or another run with --run.",
            )
        nearest = self.compiled.nearest_values(failed)
        return nothing_passes(self.query.filters[failed], failed > 0, nearest)
