"""A query about stored plans, as parameterised SQL."""

import math
import re
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from functools import cached_property

from mcpen.model.bounds import Bound
from mcpen.model.criteria import MOVED, Criterion
from mcpen.model.ranking import TIE_BREAK, SeatRank
from mcpen.query.language.binding import BoundQuery, Filter, Nearest
from mcpen.query.language.syntax import Extreme
from mcpen.query.scope import Scope
from mcpen.query.stored.seat_ranks import seat_ranks
from mcpen.store.records import StoredPlan

Value = float | str

_PARAMETER = re.compile(r":p([0-9]+)")
_BY_SEATS = "(SELECT {} FROM by_seats WHERE by_seats.tied = fingerprint)"


class CompiledQuery:
    """A query as common table expressions, each of which narrows the one before."""

    def __init__(self, query: BoundQuery) -> None:
        self.query, self.scope = query, query.scope
        self.parameters: dict[str, Value] = {}
        self._moves: list[tuple[int, ...]] | None = None
        self.tests = [self._test(test) for test in query.filters]
        self.steps = {"stored": f"SELECT * FROM v_plans WHERE {self._in_scope()}"}
        if self.tests:
            self.steps["passing"] = "SELECT * FROM stored p WHERE " + "\n    AND ".join(self.tests)
        for number, hold in enumerate(query.holds, 1):
            column, earlier = hold.criterion.column, self._last
            best, operator = ("min", "<=") if hold.criterion.sign > 0 else ("max", ">=")
            slack = f" * {self._bind(hold.factor)}" if hold.slack else ""
            self.steps[f"held{number}"] = (
                f"SELECT * FROM {earlier} WHERE {column} {operator} (SELECT "
                f"{best}({column}) FROM {earlier}){slack}"
            )

    @property
    def _last(self) -> str:
        return list(self.steps)[-1]

    def rows(self, select: str) -> list[sqlite3.Row]:
        """Run a SELECT over the steps."""
        return self.scope.database.rows(_with(self.steps, select), self.parameters)

    def answer_rows(self) -> list[sqlite3.Row]:
        """Fetch the answer's rows of `v_plans`. With goals, they also have `tied`."""
        columns = f"*, {self._tied_column}" if self.query.goals else "*"
        return self.scope.database.rows(self._ranked(columns, self.query.count), self.parameters)

    def ranked_ids(self, count: int | None) -> list[int]:
        """Fetch the ids of the plans that pass the tests and the holds, best first."""
        rows = self.scope.database.rows(self._ranked("plan_id", count), self.parameters)
        return [row[0] for row in rows]

    def explain(self) -> str:
        """Write the query as SQL that the sqlite3 shell can run."""
        columns = ", ".join(self.scope.database.columns("v_plans"))
        return self._inlined(self._ranked(columns, self.query.count))

    def left_by_tests(self) -> list[int]:
        """Count the plans before any test, and after each."""
        cases = " ".join(f"WHEN NOT ({test}) THEN {at}" for at, test in enumerate(self.tests))
        passed = f"CASE {cases} ELSE {len(self.tests)} END" if self.tests else "0"
        rows = self.rows(f"SELECT {passed} AS passed, count(*) FROM stored p GROUP BY passed")
        return [
            sum(count for reached, count in rows if reached >= at)
            for at in range(len(self.tests) + 1)
        ]

    def left_by_holds(self) -> list[int]:
        """Count the plans after each hold."""
        numbers = range(1, len(self.query.holds) + 1)
        return [self.rows(f"SELECT count(*) FROM held{number}")[0][0] for number in numbers]

    def held_values(self) -> list[float]:
        """Find the best value of each hold's criterion, among the plans that reach that hold."""
        holds, steps = self.query.holds, list(self.steps)
        return [
            self.rows(f"SELECT {'min' if c.sign > 0 else 'max'}({c.column}) FROM {step}")[0][0]
            for c, step in zip((h.criterion for h in holds), steps[-len(holds) - 1 :], strict=False)
        ]

    def nearest_values(self, test: int) -> Sequence[float]:
        """Find how far the plans that pass the earlier tests go towards each bound of this one."""
        bounds = self.query.filters[test].bounds
        bests = (f"{'min' if b.sign > 0 else 'max'}({b.criterion.column})" for b in bounds)
        earlier = " AND ".join(self.tests[:test]) or "1"
        columns = ", ".join(["count(*)", *bests])
        return self.rows(f"SELECT {columns} FROM stored p WHERE {earlier}")[0][1:]

    def _ranked(self, columns: str, count: int | None) -> str:
        """Write a SELECT in rank order. Each goal's value is the column `goal1`, `goal2`…"""
        steps, (mal, *others) = self._ranking_steps(count), map(_best_first, TIE_BREAK)
        if ranks := self._seat_ranks:
            rows = (f"({_literal(key)}, {rank[0]}, {rank[1]})" for key, rank in ranks.items())
            steps["by_seats (tied, inversions, unevenness)"] = f"VALUES {', '.join(rows)}"
            others = [_BY_SEATS.format("inversions"), *others, _BY_SEATS.format("unevenness")]
        order = [*self.goal_columns, mal, *others, "fingerprint"]
        limit = f"\nLIMIT {count}" if count else ""
        select = f"SELECT {columns} FROM ranked\nORDER BY {', '.join(order)}{limit}"
        return _with(steps, select)

    @cached_property
    def _seat_ranks(self) -> dict[str, SeatRank]:
        return {} if self.scope.archive else seat_ranks(self.scope.database, self.scope.run)

    @property
    def goal_columns(self) -> list[str]:
        return [f"goal{number}" for number in range(1, len(self.query.goals) + 1)]

    @property
    def _tied_column(self) -> str:
        """Write the column that counts the plans as good as the first on the goals."""
        goals = ", ".join(self.goal_columns)
        first = f"SELECT {goals} FROM ranked ORDER BY {goals} LIMIT 1"
        return f"(SELECT count(*) FROM ranked WHERE ({goals}) = ({first})) AS tied"

    def _inlined(self, sql: str) -> str:
        """Write the parameters into the SQL."""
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
            f"run_id = {run} AND kind IN ('archive', 'found')\n"
            f"    AND region = {self._bind(archive.region)}"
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

    def _ranking_steps(self, count: int | None) -> dict[str, str]:
        steps, columns, joins = dict(self.steps), ["p.*"], ""
        nearest: dict[str, Nearest] = {}
        for name, goal in zip(self.goal_columns, self.query.goals, strict=True):
            if isinstance(goal, Extreme):
                columns.append(f"{'' if goal.sign > 0 else '-'}{goal.criterion.column} AS {name}")
            elif isinstance(goal, Nearest) and goal.is_moved(self.scope):
                columns.append(f"{MOVED.column} AS {name}")
            elif isinstance(goal, Nearest):
                columns.append(f"moves.{name}")
                nearest[name] = goal
            else:
                steps["spans"] = self._spans()
                columns.append(
                    f"max(0, {', '.join(map(_scaled, self.scope.run.criteria))}) AS {name}"
                )
                joins += " CROSS JOIN spans"
        source = f"{self._last} p"
        if nearest:
            leads = self.goal_columns[0] in nearest
            moves = self._distances(list(nearest.values()), count if leads else None)
            steps[f"moves (plan_id, {', '.join(nearest)})"] = moves
            source = "moves CROSS JOIN v_plans p USING (plan_id)"
        return steps | {"ranked": f"SELECT {', '.join(columns)} FROM {source}{joins}"}

    def _spans(self) -> str:
        ends = (
            f"min({c.column}) AS {c.column}_low, max({c.column}) AS {c.column}_high"
            for c in self.scope.run.criteria
        )
        return f"SELECT {', '.join(ends)} FROM {self._last}"

    def _distances(self, goals: list[Nearest], count: int | None) -> str:
        """List candidates with their distances, since SQL cannot match districts.

        With a count, only so many of the nearest on the first goal are listed, and their ties.
        """
        from mcpen.query.stored.distance import stored_distances  # numpy is slow to import.

        if self._moves is None:
            ids = [row[0] for row in self.rows(f"SELECT plan_id FROM {self._last}")]
            columns = (stored_distances(self.scope, goal, ids) for goal in goals)
            self._moves = sorted(zip(ids, *columns, strict=True), key=lambda row: row[1])
        rows = self._moves
        if count and count < len(rows):
            rows = [row for row in rows if row[1] <= rows[count - 1][1]]
        return "VALUES " + (", ".join(map(str, rows)) or f"(NULL{', NULL' * len(goals)})")


def passing_in_region(scope: Scope, region: str, test: Filter) -> list[int]:
    """List the plans that pass a test, from all the archives that a run has for one region."""
    compiled = CompiledQuery(BoundQuery(scope, (test,)))
    sql = (
        "SELECT plan_id FROM plans p WHERE run_id = :run AND kind IN ('archive', 'found')"
        f" AND region = :region AND {compiled.tests[0]}"
    )
    parameters = compiled.parameters | {"run": scope.run.run_id, "region": region}
    return [row[0] for row in scope.database.rows(sql, parameters)]


def explain_stored_answer(plans: Sequence[StoredPlan]) -> str:
    """Write SQL that reads these stored plans in their order."""
    ranks = ", ".join(f"({rank}, {plan.plan_id})" for rank, plan in enumerate(plans, 1))
    return (
        "-- Combinations of regional plans are searched outside SQL. "
        "This reads the stored answer.\n"
        f"WITH answer (rank, plan_id) AS (VALUES {ranks})\n"
        "SELECT p.* FROM answer JOIN v_plans p USING (plan_id) ORDER BY rank;"
    )


def _with(steps: dict[str, str], select: str) -> str:
    return (
        "WITH\n" + ",\n".join(f"  {name} AS ({sql})" for name, sql in steps.items()) + f"\n{select}"
    )


def _best_first(criterion: Criterion) -> str:
    return criterion.column + ("" if criterion.sign > 0 else " DESC")


def _scaled(criterion: Criterion) -> str:
    """Scale a criterion from 0 at its best to 1 at its worst; to 0 if it does not vary."""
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
