"""Reading a database. It uses `sqlite3` alone, so that commands that only read start quickly."""

from __future__ import annotations

import json
import sqlite3
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from mcpen.errors import InputError, NoAnswerError
from mcpen.model.instance import Instance, Pair, Unit
from mcpen.model.plan import District, Plan
from mcpen.model.rules import Allocation, RegionQuota
from mcpen.model.scoring import Scores
from mcpen.model.votes import Votes
from mcpen.store.connection import connect, default_path, explained, prepare
from mcpen.store.journal import leave_wal
from mcpen.store.owners import is_alive
from mcpen.store.records import Pick, Run, StoredArchive, StoredPlan
from mcpen.support.text import listed

Parameters = Sequence[Any] | Mapping[str, Any]

_LARGEST_ID = 2**63 - 1
_MARK_DEAD = (
    "UPDATE runs SET status = 'interrupted' WHERE (run_id, owner, status) = (?, ?, 'running')"
)


class Database:
    """An open database. Threads may share it."""

    def __init__(self, path: Path | str | None = None, create: bool = False) -> None:
        self.path = Path(path or default_path())
        prepare(self.path, create)
        self._idle: list[sqlite3.Connection] = []
        self._snapshots: dict[int, sqlite3.Connection] = {}
        self._instances: dict[str, Instance] = {}
        self._votes: dict[int, Votes | None] = {}
        self.runs()  # So that SQL on the views shows no dead run as running.

    def close(self) -> None:
        while self._idle:
            self._idle.pop().close()
        leave_wal(self.path)

    def __enter__(self) -> Database:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def rows(self, sql: str, parameters: Parameters = ()) -> list[sqlite3.Row]:
        with explained(self.path):
            if pinned := self._snapshots.get(threading.get_ident()):
                return pinned.execute(sql, parameters).fetchall()
            connection = self._borrow()
            try:
                return connection.execute(sql, parameters).fetchall()
            finally:
                self._idle.append(connection)

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        """This thread's reads see one state, whatever is saved meanwhile. Write nothing in it."""
        if (thread := threading.get_ident()) in self._snapshots:
            yield
            return
        with explained(self.path):
            connection = self._snapshots[thread] = self._borrow()
        try:
            connection.execute("BEGIN")
            yield
        finally:
            connection.rollback()
            self._idle.append(self._snapshots.pop(thread))

    def _borrow(self) -> sqlite3.Connection:
        try:
            return self._idle.pop()
        except IndexError:
            connection = connect(self.path)
            connection.execute("PRAGMA query_only = ON")
            connection.row_factory = sqlite3.Row
            return connection

    def columns(self, view: str) -> list[str]:
        return [row[0] for row in self.rows("SELECT name FROM pragma_table_info(?)", [view])]

    def runs(self) -> list[Run]:
        """A run whose process has died is `interrupted`, here and from now on in the views."""
        owners = self.rows("SELECT run_id, owner FROM runs WHERE status = 'running'")
        alive = {run_id: is_alive(owner) for run_id, owner in owners}
        if dead := [tuple(row) for row in owners if alive[row[0]] is False]:
            with suppress(sqlite3.Error), closing(connect(self.path, wait=0)) as connection:
                connection.executemany(_MARK_DEAD, dead)
        runs = [Run.from_row(row) for row in self.rows("SELECT * FROM v_runs ORDER BY run_id")]
        known = {run_id: lives for run_id, lives in alive.items() if lives is not None}
        return [
            replace(run, status="running" if known[run.run_id] else "interrupted")
            if run.run_id in known and run.status in ("running", "interrupted")
            else run
            for run in runs
        ]

    def checkpoint(self, run: Run) -> bytes:
        parts = self.rows(
            "SELECT state FROM checkpoints WHERE run_id = ? ORDER BY part", [run.run_id]
        )
        return b"".join(part[0] for part in parts)

    def run(self, run_id: int | None = None) -> Run:
        """This run; by default the newest finished one, else the newest."""
        runs = self.runs()
        if not runs:
            raise NoAnswerError(f"{self.path} holds no run yet.", "Start one with `mcpen solve`.")
        if run_id is None:
            return max(runs, key=lambda run: (run.status == "finished", run.run_id))
        for run in runs:
            if run.run_id == run_id:
                return run
        known = listed([str(run.run_id) for run in runs], most=20)
        raise InputError(
            f"{self.path} has no run {run_id}.", f"Its runs: {known}. See `mcpen runs`."
        )

    def instance(self, run: Run) -> Instance:
        """The run's units and borders, without outlines."""
        if run.instance_digest not in self._instances:
            self._instances[run.instance_digest] = self._read_instance(run)
        return self._instances[run.instance_digest]

    def remember(self, instance: Instance) -> None:
        """Spare reading back an instance that has just been stored."""
        units = tuple(replace(u, outline=None) if u.outline else u for u in instance.units)
        self._instances[instance.digest] = replace(instance, units=units)

    def _read_instance(self, run: Run) -> Instance:
        own, digest = (
            "JOIN instances i USING (instance_id) WHERE i.digest = ?",
            [run.instance_digest],
        )
        units = self.rows(
            "SELECT unit_key, unit_id, u.name, region, u.population, x, y, area, NULL, perimeter,"
            f" subdivision, minority, minority_base, baseline FROM units u {own} ORDER BY position",
            digest,
        )
        ids = {row[0]: row[1] for row in units}
        borders, pairs = (
            sorted(
                (ids[a], ids[b], *rest)
                for a, b, *rest in self.rows(
                    f"SELECT t.* FROM {table} t JOIN units ON unit_key = a {own}", digest
                )
            )
            for table in ("borders", "pairs")
        )
        return Instance(
            run.instance,
            tuple(Unit(*row[1:]) for row in units),
            tuple((a, b) for a, b, _, _ in borders),
            {(a, b): length for a, b, length, _ in borders if length is not None},
            frozenset((a, b) for a, b, _, is_link in borders if is_link),
            tuple(Pair(a, b, bool(together)) for a, b, together in pairs),
        )

    def unit_keys(self, run: Run) -> dict[str, int]:
        """The key under which the tables know each unit."""
        sql = (
            "SELECT unit_id, unit_key FROM units JOIN instances USING (instance_id) "
            "WHERE digest = ?"
        )
        return dict(map(tuple, self.rows(sql, [run.instance_digest])))

    def outlines(self, run: Run) -> dict[str, str]:
        """The GeoJSON geometry of each unit that has one."""
        rows = self.rows(
            "SELECT unit_id, geometry FROM outlines JOIN units USING (unit_key)"
            " JOIN instances USING (instance_id) WHERE digest = ?",
            [run.instance_digest],
        )
        return dict(map(tuple, rows))

    def votes(self, run: Run) -> Votes | None:
        """As they were when the run began."""
        if run.run_id not in self._votes:
            self._votes[run.run_id] = self._read_votes(run)
        return self._votes[run.run_id]

    def _read_votes(self, run: Run) -> Votes | None:
        lists: dict[str, dict[str, int]] = {}
        for name, unit_id, votes in self.rows(
            "SELECT list, unit_id, votes FROM votes JOIN units USING (unit_key)"
            " WHERE run_id = ? ORDER BY votes.position",
            [run.run_id],
        ):
            lists.setdefault(name, {})[unit_id] = votes
        if not lists:
            return None
        units = self.instance(run).by_id
        return Votes(tuple(lists), {u: tuple(own[u] for own in lists.values()) for u in units})

    def archives(self, run: Run) -> list[StoredArchive]:
        """In the order of the regions, with each region's leading archive first."""
        order = {region: at for at, region in enumerate(self.instance(run).regions)}
        rows = self.rows("SELECT * FROM v_archives WHERE run_id = ?", [run.run_id])
        archives = [StoredArchive(**dict(row)) for row in rows]
        return sorted(archives, key=lambda a: (order[a.region], not a.is_leading, a.share))

    def nearest_miss(self, archive: StoredArchive) -> Scores | None:
        """If no plan met `--require`, the values of the one that came nearest."""
        sql = "SELECT miss FROM archives WHERE (run_id, region, districts, seats) = (?, ?, ?, ?)"
        miss = self.rows(sql, [archive.run_id, archive.region, *archive.share])[0][0]
        return dict(json.loads(miss)) if miss else None

    def leading_allocation(self, run: Run) -> Allocation:
        rows = self.rows("SELECT * FROM allocations WHERE run_id = ? AND is_leading", [run.run_id])
        return {row["region"]: RegionQuota(row["districts"], row["seats"]) for row in rows}

    def plans(self, condition: str, parameters: Parameters = ()) -> list[StoredPlan]:
        """The rows of `v_plans` that meet a condition in SQL, which may end in ORDER BY."""
        rows = self.rows(f"SELECT * FROM v_plans WHERE {condition}", parameters)
        return [StoredPlan.from_row(row) for row in rows]

    def plan(self, plan_id: int) -> StoredPlan:
        if found := self.plans("plan_id = ?", [max(0, min(plan_id, _LARGEST_ID))]):
            return found[0]
        raise InputError(
            f"{self.path} has no plan {plan_id}.", "`mcpen query` finds plans and their ids."
        )

    def references(self, run: Run, region: str | None = None) -> dict[str, StoredPlan]:
        """The run's reference plans by name: their rows for the nation, or for one region."""
        condition = "run_id = ? AND kind = 'reference' AND region IS ? ORDER BY plan_id"
        return {str(plan.name): plan for plan in self.plans(condition, [run.run_id, region])}

    def regional_rows(self, run: Run, name: str) -> dict[str, StoredPlan]:
        """A reference plan's row for each region that it covers."""
        condition = "run_id = ? AND kind = 'reference' AND name = ? AND region IS NOT NULL"
        return {str(plan.region): plan for plan in self.plans(condition, [run.run_id, name])}

    def breaches(self, plan: StoredPlan) -> list[str]:
        """How a reference plan, as a whole, breaks its run's rules."""
        sql = "SELECT breach FROM breaches WHERE run_id = ? AND name = ? ORDER BY number"
        return [row[0] for row in self.rows(sql, [plan.run_id, plan.name])]

    def picks(self) -> list[Pick]:
        rows = self.rows(
            "SELECT p.*, k.name AS pick, note FROM picks k JOIN v_plans p USING (plan_id) "
            "ORDER BY plan_id"
        )
        return [Pick(row["pick"], row["note"], StoredPlan.from_row(row)) for row in rows]

    def parts(self, plan: StoredPlan) -> dict[str, StoredPlan]:
        """The regional plans that make up a national plan, or the rows of a reference plan."""
        if plan.kind == "reference":
            return self.regional_rows(self.run(plan.run_id), str(plan.name))
        ids = (
            ", ".join(map(str, plan.part_ids))
            or f"SELECT part_id FROM plan_parts WHERE plan_id = {plan.plan_id:d}"
        )
        return {str(part.region): part for part in self.plans(f"plan_id IN ({ids})")}

    def origin(self, plan: StoredPlan) -> StoredPlan:
        """The plan that a line of edits began with. Any other plan is its own."""
        while plan.parent_id:
            plan = self.plan(plan.parent_id)
        return plan

    def edits(self, run: Run, region: str | None) -> list[StoredPlan]:
        """Those of the nation or of one region, the newest first; not a national edit's parts."""
        condition = """run_id = ? AND kind = 'edited' AND region IS ? AND plan_id NOT IN (
            SELECT part_id FROM plan_parts JOIN plans USING (plan_id)
            WHERE kind = 'edited' AND part_id > plan_id) ORDER BY plan_id DESC"""
        return self.plans(condition, [run.run_id, region])

    def nation_seats(self, plan: StoredPlan) -> int:
        """The total of seats that the plan's gaps are measured against."""
        rows = self.rows("SELECT nation_seats FROM plans WHERE plan_id = ?", [plan.plan_id])
        return int(rows[0][0]) if rows else plan.seats

    def layout(self, plan: StoredPlan) -> Plan:
        """The plan's districts, with their units and seats."""
        if plan.part_ids:
            return Plan.joined(
                self.instance(self.run(plan.run_id)), map(self.layout, self.parts(plan).values())
            )
        if not (found := self.layouts("plan_id = ?", [plan.plan_id])):
            raise NoAnswerError(
                f"{plan.title} is no longer stored: its run has found better, or was deleted.",
                "Ask again.",
            )
        return found[plan.plan_id]

    def whole_layout(self, plan: StoredPlan) -> Plan:
        """As `layout`, but any regional row of a reference plan stands for all its regions."""
        parts = self.parts(plan).values() if plan.region and plan.kind == "reference" else [plan]
        return Plan(tuple(district for part in parts for district in self.layout(part).districts))

    def layouts(self, condition: str, parameters: Parameters = ()) -> dict[int, Plan]:
        """By id, the districts of the plans that meet a condition on the table `plans`."""
        chosen = (
            f"FROM plan_districts WHERE plan_id IN (SELECT plan_id FROM plans WHERE {condition})"
        )
        with self.snapshot():
            member_rows = self.rows(
                "SELECT district_id, unit_id FROM district_units"
                f" WHERE district_id IN (SELECT district_id {chosen})",
                parameters,
            )
            district_rows = self.rows(
                "SELECT plan_id, coalesce(label, number), district_id, "
                f"seats {chosen} ORDER BY plan_id, number",
                parameters,
            )
        members: dict[int, list[str]] = {}
        for district_id, unit_id in member_rows:
            members.setdefault(district_id, []).append(unit_id)
        units = {district_id: frozenset(ids) for district_id, ids in members.items()}
        districts: dict[int, list[District]] = {}
        for plan_id, label, district_id, seats in district_rows:
            district = District(str(label), units.get(district_id, frozenset()), seats)
            districts.setdefault(plan_id, []).append(district)
        return {plan_id: Plan(tuple(own)) for plan_id, own in districts.items()}
