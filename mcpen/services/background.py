"""A service's work in a process of its own, so that a screen stays responsive while it goes on."""

import signal
import time
import traceback
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Generic, TypeVar

from mcpen.errors import McpenError
from mcpen.services.damage import blaming_damage
from mcpen.support.child_process import ChildProcess
from mcpen.support.interrupts import comes_from_interrupt, stop_on_signals, uninterrupted
from mcpen.support.progress import Observer

_LAST_LINES = 3


@dataclass(frozen=True, kw_only=True)
class JobProgress:
    """How far a job in the background has come."""

    stage: str = "Starting"
    notes: Sequence[str] = ()
    """The warnings that its command would print."""
    has_ended: bool = False
    error: str = ""
    """What it failed on, and what to do next."""


AnyProgress = TypeVar("AnyProgress", bound=JobProgress)


class JobReporter(Observer, Generic[AnyProgress]):
    """An observer in the job's process, which sends each change of progress to the parent."""

    def __init__(self, first: AnyProgress, send: Callable[[AnyProgress], None]) -> None:
        self.latest, self._send = first, send

    def report(self, **changes: Any) -> None:
        with uninterrupted():
            self.latest = replace(self.latest, **changes)
            self._send(self.latest)

    def stage(self, text: str) -> None:
        self.report(stage=text)

    def warn(self, text: str) -> None:
        self.report(notes=[*self.latest.notes, text])

    def carry_out(self, work: Callable[[], Mapping[str, Any]], db: str | Path | None) -> None:
        """Do the work, which gives the last changes of progress, and report how it ended."""
        with suppress(KeyboardInterrupt):
            stop_on_signals(self.interrupt)
            self.report(has_ended=True, **_ending(work, db))


def _ending(work: Callable[[], Mapping[str, Any]], db: str | Path | None) -> Mapping[str, Any]:
    try:
        with blaming_damage(db):
            return work()
    except McpenError as error:
        return {"error": str(error)}
    except (Exception, KeyboardInterrupt) as error:  # A bug keeps its traceback, as in the shell.
        return {} if comes_from_interrupt(error) else {"error": traceback.format_exc(limit=-3)}


class BackgroundJob(Generic[AnyProgress]):
    """Work that goes on while this process lives, or until it is stopped."""

    def __init__(
        self,
        command: str,
        first: AnyProgress,
        work: Callable[[AnyProgress, Callable[[AnyProgress], None]], None],
    ) -> None:
        """Start `work`, which does what `mcpen COMMAND` does, and sends its progress."""
        try:
            self._child = ChildProcess[AnyProgress](partial(work, first))
        except OSError as error:
            raise McpenError(
                f"Cannot start a process to {command} in: {error.strerror}.",
                f"Try `mcpen {command}`.",
            ) from None
        self._command, self._started = command, time.monotonic()
        self.progress, self.is_stopping = first, False

    @property
    def seconds(self) -> float:
        """The time since it was started."""
        return time.monotonic() - self._started

    def poll(self) -> AnyProgress:
        """Bring `progress` up to date, without waiting."""
        is_gone = self._child.has_ended
        self.progress = [self.progress, *self._child.receive()][-1]
        if is_gone and not self.progress.has_ended:
            self.progress = replace(self.progress, has_ended=True, error=self._cause_of_death())
        return self.progress

    def stop(self) -> None:
        """Ask the job to store what it has found, and stop."""
        self.is_stopping = True
        self._child.stop()

    def close(self) -> None:
        """Stop the job, and wait for its process."""
        self.stop()
        self._child.close()

    def _cause_of_death(self) -> str:
        """Say why the process ended without a word; nothing if it stopped as it was asked to."""
        status, process = self._child.status or 0, f"The process of `mcpen {self._command}`"
        if self.is_stopping and status in (0, -signal.SIGTERM):
            return ""
        if status == -signal.SIGKILL and self.is_stopping:
            return f"{process} did not stop, and was killed. Its last save stands."
        if status == -signal.SIGKILL:
            how = "it was killed, perhaps for lack of memory"
        elif status < 0:
            how = f"signal {-status} ({signal.strsignal(-status)})"
        else:
            how = f"exit status {status}"
        last_lines = self._child.last_output.strip().splitlines()[-_LAST_LINES:]
        return "\n".join([f"{process} has ended unexpectedly: {how}.", *last_lines])
