"""A question about stored plans, as parameterised SQL."""

import math
import re
import sqlite3
from contextlib import closing
from functools import cached_property

from mcpen.model.bounds import Bound
from mcpen.model.criteria import PAPER_CRITERIA, Criterion
from mcpen.query.language.binding import BoundQuery, Filter, Nearest
from mcpen.query.language.syntax import Extreme

Value = float | str

_PARAMETER = re.compile(r":p([0-9]+)")


class Compiled:
    """Each step is a common table expression that narrows the one before."""

    def __init__(self, question: BoundQuery) -> None:
        self.question, self.scope = question, question.scope
        self.parameters: dict[str, Value] = {}
        self.tests = [self._test(test) for test in question.filters]
        self.steps = {"stored": f"SELECT * FROM v_plans WHERE {self._in_scope()}"}
        if self.tests:
            self.steps["passing"] = "SELECT * FROM stored p WHERE " + "\n    AND ".join(self.tests)
        for number, hold in enumerate(question.holds, 1):
            column, earlier = hold.criterion.column, self.last
            best, operator = ("min", "<=") if hold.criterion.sign > 0 else ("max", ">=")
            slack = f" * {self._bind(hold.factor)}" if hold.slack else ""
            self.steps[f"held{number}"] = (
                f"SELECT * FROM {earlier} WHERE {column} {operator} (SELECT "
                f"{best}({column}) FROM {earlier}){slack}"
            )

    @property
    def last(self) -> str:
        return list(self.steps)[-1]

    def rows(self, select: str) -> list[sqlite3.Row]:
        """Run a SELECT over the steps."""
        return self.scope.database.rows(_with(self.steps, select), self.parameters)

    def ranked(self, columns: str, count: int | None) -> str:
        """The candidates in rank order. Each goal's value is the column `goal1`, `goal2`…"""
        order = [*self.goal_columns, *map(_best_first, PAPER_CRITERIA), "fingerprint"]
        limit = f"\nLIMIT {count}" if count else ""
        return _with(
            self._ranking_steps, f"SELECT {columns} FROM ranked\nORDER BY {', '.join(order)}{limit}"
        )

    @property
    def goal_columns(self) -> list[str]:
        return [f"goal{number}" for number in range(1, len(self.question.goals) + 1)]

    @property
    def tied_column(self) -> str:
        """For `ranked`: how many are as good as the first on the goals."""
        goals = ", ".join(self.goal_columns)
        first = f"SELECT {goals} FROM ranked ORDER BY {goals} LIMIT 1"
        return f"(SELECT count(*) FROM ranked WHERE ({goals}) = ({first})) AS tied"

    def inlined(self, sql: str) -> str:
        """The SQL with its parameters written in, for the sqlite3 shell."""
        return _PARAMETER.sub(lambda match: _literal(self.parameters[match[0][1:]]), sql) + ";"

    def _bind(self, value: Value) -> str:
        name = f"p{len(self.parameters) + 1}"
        self.parameters[name] = value
        return f":{name}"

    def _in_scope(self) -> str:
        run, archive = self._bind(self.scope.run.run_id), self.scope.archive
        if not archive:
            return f"run_id = {run} AND kind = 'national'"
        return (
            f"run_id = {run} AND kind = 'archive'\n    AND region = {self._bind(archive.region)}"
            f" AND districts = {self._bind(archive.districts)} AND seats = "
            f"{self._bind(archive.seats)}"
        )

    def _test(self, test: Filter) -> str:
        terms = [self._bound(bound) for bound in test.bounds]
        if test.beat_one:
            terms.append(
                f"({' OR '.join(self._bound(b._replace(strict=True)) for b in test.bounds)})"
            )
        if test.units:
            keys = self.scope.database.unit_keys(self.scope.run)
            units = ", ".join(self._bind(keys[unit.id]) for unit in test.units)
            # The + makes SQLite scan a plan's few districts, not look up each one that qualifies.
            terms.append(
                f"{'' if test.together else 'NOT '}EXISTS (SELECT 1 FROM plan_districts"
                " WHERE plan_id = p.plan_id AND +district_id IN (\n"
                f"      SELECT district_id FROM district_units WHERE unit_key IN ({units})\n"
                "      GROUP BY district_id HAVING count(*) >= "
                f"{len(test.units) if test.together else 2}))"
            )
        terms += [
            "EXISTS (SELECT 1 FROM v_parts v JOIN v_plans part ON part.plan_id = v.part_id\n"
            "      WHERE v.plan_id = p.plan_id AND part.fingerprint = "
            f"{self._bind(part.fingerprint)})"
            for part in test.parts
        ]
        return " AND ".join(terms)

    def _bound(self, bound: Bound) -> str:
        return f"{bound.criterion.column} {bound.operator} {self._bind(bound.limit)}"

    @cached_property
    def _ranking_steps(self) -> dict[str, str]:
        steps, columns, joins = dict(self.steps), ["p.*"], ""
        nearest: dict[str, Nearest] = {}
        for name, goal in zip(self.goal_columns, self.question.goals, strict=True):
            if isinstance(goal, Extreme):
                columns.append(f"{'' if goal.sign > 0 else '-'}{goal.criterion.column} AS {name}")
            elif isinstance(goal, Nearest):
                columns.append(f"moves.{name}")
                nearest[name] = goal
            else:
                steps["spans"] = self._spans()
                columns.append(
                    f"max(0, {', '.join(map(_scaled, self.scope.run.criteria))}) AS {name}"
                )
                joins += " CROSS JOIN spans"
        source = f"{self.last} p"
        if nearest:
            steps[f"moves (plan_id, {', '.join(nearest)})"] = self._distances(
                list(nearest.values())
            )
            source = "moves CROSS JOIN v_plans p USING (plan_id)"
        return steps | {"ranked": f"SELECT {', '.join(columns)} FROM {source}{joins}"}

    def _spans(self) -> str:
        ends = (
            f"min({c.column}) AS {c.column}_low, max({c.column}) AS {c.column}_high"
            for c in self.scope.run.criteria
        )
        return f"SELECT {', '.join(ends)} FROM {self.last}"

    def _distances(self, goals: list[Nearest]) -> str:
        """Matching districts is beyond SQL, so each candidate is written in with its distances."""
        from mcpen.query.stored.distance import stored_distances  # numpy is slow to import.

        ids = [row[0] for row in self.rows(f"SELECT plan_id FROM {self.last}")]
        rows = zip(ids, *(stored_distances(self.scope, goal, ids) for goal in goals), strict=True)
        return "VALUES " + (", ".join(map(str, rows)) or f"(NULL{', NULL' * len(goals)})")


def _with(steps: dict[str, str], select: str) -> str:
    return (
        "WITH\n" + ",\n".join(f"  {name} AS ({sql})" for name, sql in steps.items()) + f"\n{select}"
    )


def _best_first(criterion: Criterion) -> str:
    return criterion.column + ("" if criterion.sign > 0 else " DESC")


def _scaled(criterion: Criterion) -> str:
    """0 at the best value and 1 at the worst; 0 throughout if the criterion does not vary."""
    name = criterion.column
    loss = f"{name} - {name}_low" if criterion.sign > 0 else f"{name}_high - {name}"
    return f"\n    coalesce(1.0 * ({loss}) / nullif({name}_high - {name}_low, 0), 0)"


def _literal(value: Value) -> str:
    if isinstance(value, str):
        if value.isprintable():
            return "'" + value.replace("'", "''") + "'"
        return f"CAST(x'{value.encode().hex()}' AS TEXT)"
    if math.isinf(value):
        return "9e999" if value > 0 else "-9e999"
    # Some versions of SQLite misread the shortest spelling of a float by its last bit.
    with closing(sqlite3.connect(":memory:")) as connection:
        return (
            repr(value)
            if connection.execute(f"SELECT {value!r}").fetchone()[0] == value
            else f"{value:.18e}"
        )
