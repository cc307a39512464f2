"""Noticing what other programs do to the runs of a database."""

from pathlib import Path

from mcpen.errors import DatabaseError
from mcpen.store.database import Database
from mcpen.store.records import Run

WATCH_SECONDS = 2


def has_plans(path: Path) -> bool:
    try:
        with Database(path) as database:
            return any(run.mal_bound is not None for run in database.runs())
    except DatabaseError:  # There is no file yet, or a solve is just making it.
        return False


def news(before: dict[int, Run], after: dict[int, Run]) -> list[str]:
    """A sentence for each run that has come, gone or changed its status."""
    lines = [f"Run {run_id} was deleted." for run_id in before.keys() - after.keys()]
    for run_id, run in after.items():
        if run_id not in before or before[run_id].status != run.status:
            verb = {"running": "has started", "interrupted": "was interrupted"}.get(run.status)
            lines.append(f"Run {run_id} ({run.instance}) {verb or f'has {run.status}'}.")
    return lines
