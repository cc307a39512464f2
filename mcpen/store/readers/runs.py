"""Reading runs."""

import json
import re
import sqlite3
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

from mcpen.errors import DamagedError, InputError, NoAnswerError
from mcpen.store.connection import connect
from mcpen.store.owners import is_alive
from mcpen.store.readers.base import BaseReader
from mcpen.store.records import Run, RunLike, RunStatus, StoredPoint, UserWork
from mcpen.support.text import fold, listed, suggestion

_ID = re.compile(r"\s*[-+]?[0-9]{1,30}\s*")
_MARK_DEAD = (
    "UPDATE runs SET status = 'interrupted' WHERE (run_id, owner, status) = (?, ?, 'running')"
)
_PICKS_LOST = """SELECT k.name FROM picks k JOIN plans USING (plan_id) WHERE run_id = ?1
    AND plan_id NOT IN
        (SELECT part_id FROM plan_parts JOIN plans USING (plan_id) WHERE run_id <> ?1)"""
_SAVED_PLANS = "SELECT name FROM saved_plans WHERE run_id = ? ORDER BY name"
_EDITED_PLANS = """SELECT count(*) FROM plans WHERE run_id = ? AND kind = 'edited'
    AND plan_id NOT IN (SELECT part_id FROM plan_parts)"""


class RunReader(BaseReader):
    """Runs and their checkpoints."""

    def runs(self) -> list[Run]:
        """List the runs. One whose process has died is marked `interrupted`, in the views too."""
        owners = self.rows("SELECT run_id, owner FROM runs WHERE status = 'running'")
        alive = {run_id: is_alive(owner) for run_id, owner in owners}
        if dead := [tuple(row) for row in owners if alive[row[0]] is False]:
            self._mark_interrupted(dead)
        runs = [self._run_from(row) for row in self.rows("SELECT * FROM v_runs ORDER BY run_id")]
        known = {run_id: lives for run_id, lives in alive.items() if lives is not None}
        return [
            replace(run, status=RunStatus.RUNNING if known[run.run_id] else RunStatus.INTERRUPTED)
            if run.run_id in known and run.status in (RunStatus.RUNNING, RunStatus.INTERRUPTED)
            else run
            for run in runs
        ]

    def run(self, wanted: RunLike | None = None) -> Run:
        """Find a run by its id or its name.

        The default is the newest finished one, else the newest. A sweep's runs come after others.
        """
        runs = self.runs()
        if not runs:
            raise NoAnswerError(f"{self.path} holds no run yet.", "Start one with `mcpen solve`.")
        if wanted is None:
            return max(runs, key=_precedence)
        is_id = not isinstance(wanted, str) or _ID.fullmatch(wanted)
        for run in runs:
            if is_id and run.run_id == int(wanted):
                return run
            if not is_id and run.name and fold(run.name) == fold(str(wanted)):
                return run
        known = listed([run.title.removeprefix("Run ") for run in runs], most=20)
        names = [run.name for run in runs if run.name]
        missing = f"{wanted}." if is_id else f"named '{wanted}'{suggestion(str(wanted), names)}"
        raise InputError(
            f"{self.path} has no run {missing}", f"Its runs: {known}. See `mcpen runs`."
        )

    def sweep_points(self, sweep_id: int) -> list[StoredPoint]:
        """List the points that a sweep set out to solve, in order."""
        sql = "SELECT varied, problem FROM sweep_points WHERE sweep_id = ? ORDER BY number"
        return [StoredPoint(json.loads(row[0]), row[1]) for row in self.rows(sql, [sweep_id])]

    def check_name_is_free(self, name: str | None, but_for: int | None = None) -> None:
        """Refuse a name that a run has, whatever its case and accents."""
        if not name:
            return
        for run_id, taken in self.rows("SELECT run_id, name FROM runs WHERE name IS NOT NULL"):
            if run_id != but_for and fold(taken) == fold(name):
                raise InputError(
                    f"Run {run_id} of {self.path} is already named '{taken}'.",
                    f"Choose another name, or rename it: mcpen runs --run {run_id} --name NEW",
                )

    def run_rows(self, runs: Sequence[Run]) -> list[dict[str, Any]]:
        """Give these runs as `v_runs` has them."""
        stored = {row["run_id"]: dict(row) for row in self.rows("SELECT * FROM v_runs")}
        return [
            stored[run.run_id] | {"status": run.status.value}
            for run in runs
            if run.run_id in stored
        ]

    def checkpoint(self, run: Run) -> bytes:
        """Read the state that `--resume` goes on from; empty if there is none."""
        parts = self.rows(
            "SELECT state FROM checkpoints WHERE run_id = ? ORDER BY part", [run.run_id]
        )
        return b"".join(part[0] for part in parts)

    def user_work(self, run: Run) -> UserWork:
        """Find what deleting the run would lose, and solving again would not bring back."""
        picks, saved, edited = (
            tuple(row[0] for row in self.rows(sql, [run.run_id]))
            for sql in (_PICKS_LOST, _SAVED_PLANS, _EDITED_PLANS)
        )
        return UserWork(picks, saved, edited[0])

    def _run_from(self, row: sqlite3.Row) -> Run:
        try:
            return Run.from_row(row)
        except (LookupError, TypeError, ValueError) as error:
            raise DamagedError.of(self.path, f"The row of run {row[0]} cannot be read.") from error

    def _mark_interrupted(self, owners: list[tuple[int, str]]) -> None:
        with suppress(sqlite3.Error), closing(connect(self.file, wait=0)) as connection:
            connection.executemany(_MARK_DEAD, owners)


def _precedence(run: Run) -> tuple[bool, bool, int]:
    return run.status == RunStatus.FINISHED, run.sweep_id is None, run.run_id
