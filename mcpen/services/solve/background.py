"""A run in a process of its own, so that a screen stays responsive while it goes on."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from mcpen.model.progress import ArchiveStatus, SearchObserver
from mcpen.render.runs import summary_lines
from mcpen.render.unmet_bounds import empty_lines
from mcpen.services.background import BackgroundJob, JobProgress, JobReporter
from mcpen.services.common.commands import stop_notice
from mcpen.services.solve.service import solve_instance
from mcpen.store.records import RunStatus

_REPORT_SECONDS = 0.25


@dataclass(frozen=True)
class RunProgress(JobProgress):
    """How far a run in the background has come."""

    run_id: int | None = None
    """None until its input has been found sound, and the run is recorded."""
    fraction: float | None = None
    """Of the stage, if that is known."""
    archives: Sequence[ArchiveStatus] = ()
    saves: int = 0
    """How often it has stored plans."""
    outcome: str = ""
    """What it found, if it has finished."""


class BackgroundRun(BackgroundJob[RunProgress]):
    """A call of `solve_instance`. However it ends, the run keeps its plans and can be resumed."""

    def __init__(self, instance: str | None, flags: Mapping[str, Any], db: Path) -> None:
        super().__init__("solve", RunProgress(), partial(_solve, instance, dict(flags), db))
        self._db = db

    def parting_note(self) -> str:
        """Say how to go on, if the run has been left unfinished."""
        run_id = self.poll().run_id
        return stop_notice(self._db, run_id) if run_id and not self.progress.outcome else ""


class _Reporter(JobReporter[RunProgress], SearchObserver):
    """A reporter that also sends the state of the archives, and tells of each save."""

    wants_previews = True
    _report_due = -math.inf

    def stage(self, text: str) -> None:
        self.report(stage=text, fraction=None)

    def warn(self, text: str) -> None:
        if not (self.stopping and self.latest.run_id):  # Whoever stops it knows how to go on.
            super().warn(text)

    def progress(self, fraction: float) -> None:
        self.report(fraction=fraction)

    def searched(self, archives: Sequence[ArchiveStatus], fraction: float) -> None:
        if (now := time.monotonic()) >= self._report_due:
            self._report_due = now + _REPORT_SECONDS
            self.report(archives=archives, fraction=fraction)

    def saved(self, run_id: int) -> None:
        self.report(run_id=run_id, saves=self.latest.saves + 1)


def _solve(
    instance: str | None,
    flags: Mapping[str, Any],
    db: Path,
    first: RunProgress,
    send: Callable[[RunProgress], None],
) -> None:
    reporter = _Reporter(first, send)

    def solve() -> dict[str, Any]:
        result = solve_instance(instance, flags, db, reporter)
        summary, is_finished = result.summary, result.run.status == RunStatus.FINISHED
        return {
            "run_id": result.run.run_id,
            "notes": [*reporter.latest.notes, *empty_lines(summary), *result.warnings],
            "outcome": summary_lines(summary)[0] if is_finished else "",
            "error": str(result.unmet or ""),
        }

    reporter.carry_out(solve, db)
