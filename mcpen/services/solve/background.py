"""A run in a process of its own, so that a screen stays responsive while it goes on."""

import math
import time
import traceback
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from mcpen.errors import McpenError
from mcpen.model.progress import ArchiveStatus, SearchObserver
from mcpen.render.runs import summary_lines
from mcpen.render.unmet_bounds import empty_lines
from mcpen.services.common.commands import stop_notice
from mcpen.services.damage import blaming_damage
from mcpen.services.solve.service import solve_instance
from mcpen.store.records import RunStatus
from mcpen.support.child_process import ChildProcess
from mcpen.support.interrupts import comes_from_interrupt, stop_on_signals, uninterrupted

_REPORT_SECONDS = 0.25
_KILLED = "The run's process has ended unexpectedly, perhaps for lack of memory."


@dataclass(frozen=True)
class RunProgress:
    """How far a run in the background has come."""

    run_id: int | None = None
    """None until its input has been found sound, and the run is recorded."""
    stage: str = "Starting"
    fraction: float | None = None
    """Of the stage, if that is known."""
    archives: Sequence[ArchiveStatus] = ()
    saves: int = 0
    """How often it has stored plans."""
    notes: Sequence[str] = ()
    """The warnings that the command would print."""
    has_ended: bool = False
    outcome: str = ""
    """What it found, if it has finished."""
    error: str = ""
    """What it failed on, and what to do next."""


class BackgroundRun:
    """A call of `solve_instance` that goes on while this process lives, or until it is stopped.

    However it ends, the run keeps what it has found and can be resumed.
    """

    def __init__(self, instance: str | None, flags: Mapping[str, Any], db: Path) -> None:
        try:
            self._child = ChildProcess[RunProgress](partial(_solve, instance, dict(flags), db))
        except OSError as error:
            raise McpenError(
                f"Cannot start a process for the run: {error.strerror}.", "Try `mcpen solve`."
            ) from None
        self._started, self._db = time.monotonic(), db
        self.progress: RunProgress = RunProgress()
        self.is_stopping = False

    @property
    def seconds(self) -> float:
        """The time since it was started."""
        return time.monotonic() - self._started

    def poll(self) -> RunProgress:
        """Bring `progress` up to date, without waiting."""
        is_gone = self._child.has_ended
        self.progress = [self.progress, *self._child.receive()][-1]
        if is_gone and not self.progress.has_ended:
            error = "" if self.is_stopping else _KILLED
            self.progress = replace(self.progress, has_ended=True, error=error)
        return self.progress

    def stop(self) -> None:
        """Ask the run to store what it has found, and stop."""
        self.is_stopping = True
        self._child.stop()

    def close(self) -> str:
        """Stop the run, wait for its process, and say how to go on if it is unfinished."""
        self.stop()
        self._child.close()
        run_id = self.poll().run_id
        return stop_notice(self._db, run_id) if run_id and not self.progress.outcome else ""


class _Reporter(SearchObserver):
    """An observer that sends each change of progress to the parent process."""

    wants_previews = True

    def __init__(self, send: Callable[[RunProgress], None]) -> None:
        self._send, self._sent_at = send, -math.inf
        self.latest = RunProgress()

    def report(self, **changes: Any) -> None:
        with uninterrupted():
            self.latest, self._sent_at = replace(self.latest, **changes), time.monotonic()
            self._send(self.latest)

    def stage(self, text: str) -> None:
        self.report(stage=text, fraction=None)

    def warn(self, text: str) -> None:
        if not (self.stopping and self.latest.run_id):  # Whoever stops it knows how to go on.
            self.report(notes=[*self.latest.notes, text])

    def progress(self, fraction: float) -> None:
        self.report(fraction=fraction)

    def searched(self, archives: Sequence[ArchiveStatus], fraction: float) -> None:
        if time.monotonic() >= self._sent_at + _REPORT_SECONDS:
            self.report(archives=archives, fraction=fraction)

    def saved(self, run_id: int) -> None:
        self.report(run_id=run_id, saves=self.latest.saves + 1)


def _solve(
    instance: str | None, flags: Mapping[str, Any], db: Path, send: Callable[[RunProgress], None]
) -> None:
    reporter = _Reporter(send)
    with suppress(KeyboardInterrupt):
        stop_on_signals(reporter.interrupt)
        reporter.report(has_ended=True, **_ending(instance, flags, db, reporter))


def _ending(
    instance: str | None, flags: Mapping[str, Any], db: Path, reporter: _Reporter
) -> dict[str, Any]:
    """Carry out the run, and give the fields of `RunProgress` that say how it ended."""
    try:
        with blaming_damage(db):
            result = solve_instance(instance, flags, db, reporter)
    except McpenError as error:
        return {"error": str(error)}
    except (Exception, KeyboardInterrupt) as error:  # A bug keeps its traceback, as in the shell.
        return {} if comes_from_interrupt(error) else {"error": traceback.format_exc(limit=-3)}
    summary, is_finished = result.summary, result.run.status == RunStatus.FINISHED
    return {
        "run_id": result.run.run_id,
        "notes": [*reporter.latest.notes, *empty_lines(summary), *result.warnings],
        "outcome": summary_lines(summary)[0] if is_finished else "",
        "error": str(result.unmet or ""),
    }
