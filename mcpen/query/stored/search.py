"""Answering from the plans that are stored: one archive's, or the run's national ones."""

import sqlite3

from mcpen.errors import NoAnswerError
from mcpen.query.answer import Answer, Step, nothing_passes
from mcpen.query.language.binding import BoundQuery, Nearest
from mcpen.query.stored.compiler import Compiled
from mcpen.store.records import StoredPlan


class StoredSearch:
    def __init__(self, question: BoundQuery) -> None:
        self.question, self.compiled = question, Compiled(question)

    def answer(self) -> Answer:
        compiled, goals = self.compiled, self.question.goals
        rows = self._ranked(f"*, {compiled.tied_column}" if goals else "*", self.question.count)
        plans = [StoredPlan.from_row(row) for row in rows]
        nearest = [
            name
            for name, goal in zip(compiled.goal_columns, goals, strict=True)
            if isinstance(goal, Nearest)
        ]
        return Answer(
            plans,
            tied=rows[0]["tied"] if goals else None,
            distances=[row[nearest[0]] for row in rows] if nearest else None,
        )

    def ranked_ids(self) -> list[int]:
        """Every plan that passes the tests and the holds, best first."""
        return [
            row[0]
            for row in self._ranked("plan_id", None if self.question.goals else self.question.count)
        ]

    def explain(self) -> str:
        columns = ", ".join(self.question.scope.database.columns("v_plans"))
        return self.compiled.inlined(self.compiled.ranked(columns, self.question.count))

    def steps(self) -> list[Step]:
        left = self._left_by_tests()
        for number in range(1, len(self.question.holds) + 1):
            left.append(self.compiled.rows(f"SELECT count(*) FROM held{number}")[0][0])
        texts = [
            "stored",
            *(test.text for test in self.question.filters),
            *(h.text for h in self.question.holds),
        ]
        return list(map(Step, texts, left))

    def _ranked(self, columns: str, count: int | None) -> list[sqlite3.Row]:
        sql = self.compiled.ranked(columns, count)
        if rows := self.question.scope.database.rows(sql, self.compiled.parameters):
            return rows
        raise self._why_empty()

    def _left_by_tests(self) -> list[int]:
        """Before any test, and after each."""
        tests = self.compiled.tests
        cases = " ".join(f"WHEN NOT ({test}) THEN {at}" for at, test in enumerate(tests))
        passed = f"CASE {cases} ELSE {len(tests)} END" if tests else "0"
        rows = self.compiled.rows(
            f"SELECT {passed} AS passed, count(*) FROM stored p GROUP BY passed"
        )
        return [
            sum(count for reached, count in rows if reached >= at) for at in range(len(tests) + 1)
        ]

    def _why_empty(self) -> NoAnswerError:
        scope, failed = self.question.scope, self._left_by_tests().index(0) - 1
        if failed < 0:
            return NoAnswerError(
                f"Run {scope.run.run_id} has no plans for {scope.archive or 'the whole nation'}.",
                "Choose another region with --region, or another run with --run.",
            )
        test, earlier = (
            self.question.filters[failed],
            " AND ".join(self.compiled.tests[:failed]) or "1",
        )
        bests = (f"{'min' if b.sign > 0 else 'max'}({b.criterion.column})" for b in test.bounds)
        row = self.compiled.rows(
            f"SELECT {', '.join(['count(*)', *bests])} FROM stored p WHERE {earlier}"
        )[0]
        return nothing_passes(test, failed > 0, row[1:])
