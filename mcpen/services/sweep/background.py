"""A sweep in a process of its own, so that a screen stays responsive while it goes on."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from mcpen.services.background import BackgroundJob, JobProgress, JobReporter
from mcpen.services.sweep.planning import SweepRequest
from mcpen.services.sweep.result import SweepResult
from mcpen.services.sweep.service import SweepObserver, run_sweep


@dataclass(frozen=True)
class SweepProgress(JobProgress):
    """How far a sweep in the background has come."""

    result: SweepResult | None = None


class BackgroundSweep(BackgroundJob[SweepProgress]):
    """A call of `run_sweep`. If it is stopped, its finished points stay."""

    def __init__(self, request: SweepRequest) -> None:
        super().__init__("sweep", SweepProgress(stage="Reading the map"), partial(_sweep, request))


class _SweepReporter(JobReporter[SweepProgress], SweepObserver):
    """A reporter that also sends the rows so far."""

    def swept(self, so_far: SweepResult) -> None:
        self.report(result=so_far)


def _sweep(
    request: SweepRequest, first: SweepProgress, send: Callable[[SweepProgress], None]
) -> None:
    reporter = _SweepReporter(first, send)
    reporter.carry_out(lambda: {"result": run_sweep(request, reporter)}, request.db)
