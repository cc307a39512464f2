"""A sweep in a process of its own, so that a screen stays responsive while it goes on."""

import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from mcpen.errors import McpenError
from mcpen.services.damage import blaming_damage
from mcpen.services.sweep.planning import SweepRequest
from mcpen.services.sweep.result import SweepResult
from mcpen.services.sweep.service import SweepObserver, run_sweep
from mcpen.support.child_process import ChildProcess
from mcpen.support.interrupts import comes_from_interrupt, stop_on_signals, uninterrupted

_KILLED = "The sweep's process has ended unexpectedly, perhaps for lack of memory."


@dataclass(frozen=True)
class SweepProgress:
    """How far a sweep in the background has come."""

    result: SweepResult | None = None
    stage: str = "Reading the map"
    warnings: Sequence[str] = ()
    has_ended: bool = False
    error: str = ""


class BackgroundSweep:
    """A call of `run_sweep` that goes on while this process lives, or until it is stopped."""

    def __init__(self, request: SweepRequest) -> None:
        try:
            self._child = ChildProcess[SweepProgress](partial(_sweep, request))
        except OSError as error:
            raise McpenError(
                f"Cannot start a process for the sweep: {error.strerror}.", "Try `mcpen sweep`."
            ) from None
        self._progress = SweepProgress()
        self.is_stopping = False

    def poll(self) -> SweepProgress:
        """Give the latest progress, without waiting."""
        is_gone = self._child.has_ended
        self._progress = [self._progress, *self._child.receive()][-1]
        if is_gone and not self._progress.has_ended:
            error = "" if self.is_stopping else _KILLED
            self._progress = replace(self._progress, has_ended=True, error=error)
        return self._progress

    def stop(self) -> None:
        """Ask the sweep to stop. Its finished points stay."""
        self.is_stopping = True
        self._child.stop()

    def close(self) -> None:
        """Stop the sweep, and wait for its process."""
        self._child.close()


class _SweepReporter(SweepObserver):
    """An observer that sends each change of progress to the parent process."""

    def __init__(self, send: Callable[[SweepProgress], None]) -> None:
        self._send, self._latest = send, SweepProgress()

    def report(self, **changes: Any) -> None:
        with uninterrupted():
            self._latest = replace(self._latest, **changes)
            self._send(self._latest)

    def stage(self, text: str) -> None:
        self.report(stage=text)

    def warn(self, text: str) -> None:
        self.report(warnings=[*self._latest.warnings, text])

    def swept(self, so_far: SweepResult) -> None:
        self.report(result=so_far)


def _sweep(request: SweepRequest, send: Callable[[SweepProgress], None]) -> None:
    reporter = _SweepReporter(send)
    with suppress(KeyboardInterrupt):
        stop_on_signals(reporter.interrupt)
        try:
            with blaming_damage(request.db):
                reporter.report(result=run_sweep(request, reporter), has_ended=True)
        except McpenError as error:
            reporter.report(error=str(error), has_ended=True)
        except Exception as error:  # A bug keeps its traceback, as in the shell.
            if not comes_from_interrupt(error):
                reporter.report(error=traceback.format_exc(limit=-3), has_ended=True)
