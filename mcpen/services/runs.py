"""Listing, describing and deleting runs."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from mcpen.analysis.run_summary import RunSummary, summarise_run
from mcpen.errors import DatabaseError, InputError, NoAnswerError
from mcpen.model.settings import SETTINGS
from mcpen.model.sweep import OF_A_WHOLE_SEARCH
from mcpen.render.runs import unsearched_lines
from mcpen.services.common.commands import repeat_command, resume_command
from mcpen.services.common.naming import run_name
from mcpen.services.common.result import Result, Rows
from mcpen.services.common.today import other_chamber_notes
from mcpen.store.database import Database
from mcpen.store.records import Run, RunLike, RunStatus
from mcpen.support.resources import resource
from mcpen.support.text import counted, listed

_MIN_BYTES_MENTIONED = 50_000


@dataclass(frozen=True)
class RunList(Result):
    """The runs of a database, oldest first."""

    runs: list[Run]
    rows: Rows
    notes: Sequence[str] = ()

    def as_rows(self) -> Rows:
        return self.rows


@dataclass(frozen=True)
class RunDescription(Result):
    """One run: what it found, and how to repeat or resume it."""

    summary: RunSummary
    rows: Rows
    repeat_command: str
    full_command: str | None
    """For a point of a sweep, the command that solves its rules on all the usual criteria."""
    notes: Sequence[str]

    def as_rows(self) -> Rows:
        return self.rows


@dataclass(frozen=True)
class RunDeletion(Result):
    """A run that has been deleted."""

    run_id: int
    freed_bytes: int
    notes: Sequence[str]

    def as_rows(self) -> Rows:
        record = {"run_id": self.run_id, "freed_bytes": self.freed_bytes}
        return Rows(list(record), [record])


def list_runs(database: Database) -> RunList:
    """List the database's runs."""
    runs = database.runs()
    return RunList(runs, run_rows(database, runs))


def describe_run(database: Database, run_id: RunLike | None) -> RunDescription:
    """Describe a run; by default, the newest solve."""
    run = database.run(run_id)
    summary, notes = summarise_run(database, run), unsearched_lines(run)
    if summary.settings.time_limit:
        notes.append("It searched by the clock, so a repeat will not find the very same plans.")
    if not any(map(os.path.exists, [Path(run.source), resource("data") / run.source])):
        notes.append(f"{run.source} is not here now. To repeat the run, give the instance's path.")
    if run.is_resumable:
        notes.append(f"It has not finished. To go on: {resume_command(database.path, run.run_id)}")
    notes += other_chamber_notes(database, run)
    rows, in_full = run_rows(database, [run]), None
    if run.varied:
        whole = {key: SETTINGS[key].default for key in OF_A_WHOLE_SEARCH}
        in_full = repeat_command(database, run, **whole)
    return RunDescription(summary, rows, repeat_command(database, run), in_full, notes)


def run_names(database: Database) -> list[str]:
    """List the names of the runs that have one."""
    return [run.name for run in database.runs() if run.name]


def rename_run(database: Database, run_id: RunLike, name: str | None) -> RunList:
    """Give a run a new name. An empty one takes its name away."""
    from mcpen.store.runs import store_name  # It loads SQLModel.

    run = database.run(run_id)
    name = run_name(name) if name else None
    store_name(database, run.run_id, name)
    renamed = [database.run(run.run_id)]
    note = f"Run {run.run_id} is now named '{name}'." if name else f"Run {run.run_id} has no name."
    return RunList(renamed, run_rows(database, renamed), [note])


def delete_run(database: Database, run_id: RunLike, confirm: Callable[[str], bool]) -> RunDeletion:
    """Delete a run and free its space.

    If picks or edits would go with it, `confirm` is given a sentence that says so, and may refuse.
    """
    from mcpen.store import deletion  # It loads SQLModel.

    run = database.run(run_id)
    run_id = run.run_id
    if run.status == RunStatus.RUNNING:
        raise InputError(f"Run {run_id} is still running.", "Stop it first, or wait for it.")
    work = database.user_work(run)
    held = [f"the pick '{name}'" for name in work.picks]
    held += [f"the saved plan '{name}'" for name in work.saved_plans]
    held += [counted(work.edited_plans, "edited plan")] if work.edited_plans else []
    if held and not confirm(f"Run {run_id} holds {listed(held, most=20)}, which would go with it."):
        raise NoAnswerError("Nothing was deleted.", "To delete it unasked, add --yes.")
    before = database.path.stat().st_size
    deletion.delete_run(database, run_id, work)
    database.close()  # The file shrinks only then. The next read opens it again.
    freed = max(0, before - database.path.stat().st_size)
    space = f" That freed {freed / 1e6:.1f} MB." if freed >= _MIN_BYTES_MENTIONED else ""
    return RunDeletion(run_id, freed, [f"Deleted run {run_id}.{space}"])


def has_runs(path: Path) -> bool:
    """Tell whether there is a database at this path that holds a run."""
    try:
        with Database(path) as database:
            return bool(database.runs())
    except DatabaseError:  # There is no file yet, or a solve is just making it.
        return False


def run_rows(database: Database, runs: Sequence[Run]) -> Rows:
    """Give these runs' rows of `v_runs`."""
    return Rows(database.columns("v_runs"), database.run_rows(runs))
