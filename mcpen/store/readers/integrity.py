"""The checks that SQL makes best, for `verify`."""

from collections import deque
from collections.abc import Iterator
from functools import cache

from mcpen.errors import DamagedError
from mcpen.model.rules import Allocation, RegionQuota
from mcpen.store.readers.base import BaseReader
from mcpen.store.records import Run
from mcpen.store.schema import blank_database, definitions, without_comments

_WRONG_DISTRICTS = """
SELECT count(*) FROM districts d JOIN instances i USING (instance_id)
WHERE i.digest = ? AND (
    (d.population, d.units) IS NOT (
        SELECT sum(population), count(*) FROM district_units WHERE district_id = d.district_id)
    OR d.largest_unit IS NOT (
        SELECT unit_key FROM district_units WHERE district_id = d.district_id
        ORDER BY population DESC, unit_id LIMIT 1))"""
_WRONG_NATION_SEATS = """
SELECT count(*) FROM plans p WHERE run_id = ? AND kind <> 'reference'
    AND nation_seats <> coalesce((SELECT nation_seats FROM plans WHERE plan_id = p.parent_id), ?)"""
_NATIONAL_PARTS = """
SELECT n.plan_id, p.region, p.districts, p.seats, p.kind = 'archive' AND p.run_id = n.run_id
FROM plans n JOIN plan_parts USING (plan_id) JOIN plans p ON p.plan_id = part_id
WHERE n.run_id = ? AND n.kind = 'national'"""


class IntegrityReader(BaseReader):
    """Whether the file is sound, and its derived columns agree with their sources."""

    def file_damage(self) -> list[str]:
        """List what SQLite's own integrity check finds."""
        return [verdict for (verdict,) in self.rows("PRAGMA integrity_check") if verdict != "ok"]

    def schema_damage(self) -> list[str]:
        """List the views, indexes and columns of schema.sql that are missing or have changed."""
        found = dict(self.tuples("SELECT name, sql FROM sqlite_master"))
        with blank_database() as blank:
            changed = [
                f"{kind} {name}"
                for (kind, name), sql in definitions(blank).items()
                if kind != "table"
                and without_comments(str(found.get(name))) != without_comments(sql)
            ]
        present = {table: self.columns(table) for table in {row[0] for row in _declared_columns()}}
        return changed + [
            f"column {table}.{column}"
            for table, column, _ in _declared_columns()
            if column not in present[table]
        ]

    def garbled_columns(self) -> Iterator[str]:
        """Name each column that has a value of the wrong type, or text that is not UTF-8."""
        for table, column, kind in _declared_columns():
            mistyped = f"SELECT 1 FROM {table} WHERE typeof({column}) NOT IN (?, 'null') LIMIT 1"
            if self.rows(mistyped, [kind]) or (kind == "text" and not self._is_text(table, column)):
                yield f"{table}.{column}"

    def _is_text(self, table: str, column: str) -> bool:
        try:
            with self._cursor() as cursor:
                deque(cursor.execute(f"SELECT {column} FROM {table}"), maxlen=0)
        except DamagedError:
            return False
        return True

    def dangling_rows(self) -> list[tuple[str, str, int]]:
        """Count the rows that point to nothing, as (table, table pointed to, rows)."""
        sql = 'SELECT "table", parent, count(*) FROM pragma_foreign_key_check GROUP BY 1, 2'
        return self.tuples(sql)

    def count_wrong_districts(self, run: Run) -> int:
        """Count the districts whose stored people, size or largest unit is not their units'."""
        return int(self.rows(_WRONG_DISTRICTS, [run.instance_digest])[0][0])

    def count_wrong_nation_seats(self, run: Run) -> int:
        """Count the plans whose gaps are measured against the wrong total of seats."""
        return int(self.rows(_WRONG_NATION_SEATS, [run.run_id, run.seats])[0][0])

    def national_allocations(self, run: Run) -> dict[int, Allocation]:
        """Give the allocation of each of the run's national plans, by id."""
        allocations: dict[int, dict[str, RegionQuota]] = {}
        for plan_id, region, districts, seats, _ in self.rows(_NATIONAL_PARTS, [run.run_id]):
            allocations.setdefault(plan_id, {})[region] = RegionQuota(districts, seats)
        return dict(allocations)

    def national_ids_beyond_archives(self, run: Run) -> set[int]:
        """Find the national plans with a part that is in none of the run's archives."""
        return {row[0] for row in self.rows(_NATIONAL_PARTS, [run.run_id]) if not row[-1]}


@cache
def _declared_columns() -> list[tuple[str, str, str]]:
    """List schema.sql's columns as (table, column, type)."""
    with blank_database() as blank:
        return blank.execute(
            "SELECT t.name, c.name, lower(c.type) FROM sqlite_master t, pragma_table_info(t.name) c"
            " WHERE t.type = 'table' AND t.name NOT GLOB 'sqlite_*'"
        ).fetchall()
