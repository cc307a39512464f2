"""Starting a run, or resuming one."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mcpen.errors import InputError
from mcpen.formats.sources.instance import locate_instance
from mcpen.model.settings import EFFORT_IS_IGNORED
from mcpen.services.solve.preparation import PreparedRun, prepare_run
from mcpen.services.solve.result import SolveResult
from mcpen.services.solve.resuming import check_same_request, find_unfinished
from mcpen.store.database import Database
from mcpen.store.records import RunLike
from mcpen.support.progress import Observer

_QUICKLY_READ_BYTES = 2_000_000


def solve_instance(
    instance: str | Path | None, flags: Mapping[str, Any], db: str | Path | None, observer: Observer
) -> SolveResult:
    """Do all that `mcpen solve` does.

    Beside the settings, `flags` may hold `name`, `no_defaults`, `resume` and `run`.
    """
    given = {key: value for key, value in flags.items() if value is not None}
    resuming, run_id = given.pop("resume", False), given.pop("run", None)
    if resuming:
        name = given.pop("name", None)  # A run's own command may be typed again with --resume.
        run_id = name if run_id is None else run_id
        return _resume(instance, given, run_id, db, observer)
    if run_id is not None:
        raise InputError("--run says which run to resume.", "Add --resume, or drop --run.")
    path = locate_instance(instance)
    if _size(path) > _QUICKLY_READ_BYTES:
        observer.stage(f"Reading {path}")
    prepared = prepare_run(instance, given, db)
    if given.keys() >= {"effort", "time_limit"}:
        observer.warn(EFFORT_IS_IGNORED)
    return solve_prepared(prepared, observer)


def solve_prepared(prepared: PreparedRun, observer: Observer) -> SolveResult:
    """Search and store: the slow half of `solve_instance`, after `prepare_run`.

    An interrupted run keeps what it found, with the status `interrupted`.
    """
    from mcpen.services.solve.execution import start_run  # It loads SQLModel.

    for note in prepared.notes:
        observer.warn(note)
    with Database(prepared.db, create=True) as database:
        return SolveResult.of(database, start_run(database, prepared, observer), prepared.notes)


def _size(path: Path) -> int:
    """Add up the bytes of an instance's files. What cannot be read is for the reader to report."""
    try:
        return sum(file.stat().st_size for file in (path.iterdir() if path.is_dir() else [path]))
    except OSError:
        return 0


def _resume(
    instance: str | Path | None,
    flags: Mapping[str, Any],
    run_id: RunLike | None,
    db: str | Path | None,
    observer: Observer,
) -> SolveResult:
    from mcpen.services.solve.execution import resume_run  # It loads SQLModel.

    flags = {key: value for key, value in flags.items() if key != "no_defaults"}
    with Database(db) as database:
        run = find_unfinished(database, run_id)
        check_same_request(database, run, instance, flags)
        return SolveResult.of(database, resume_run(database, run, flags, observer), [])
