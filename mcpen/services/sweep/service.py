"""Solving the points of a sweep, one after another."""

from contextlib import suppress
from dataclasses import replace

from mcpen.errors import InputError, McpenError, NoAnswerError
from mcpen.model.progress import SearchObserver
from mcpen.model.settings import EFFORT_IS_IGNORED
from mcpen.model.sweep import PointOutcome
from mcpen.render.runs import unsearched_lines
from mcpen.render.sweeps import point_line
from mcpen.services.common.commands import db_flag
from mcpen.services.solve import PreparedRun, solve_prepared
from mcpen.services.sweep.planning import (
    PlannedPoint,
    SweepPlan,
    SweepRequest,
    plan_sweep,
    sweep_id_of,
)
from mcpen.services.sweep.result import SweepResult, outcome_of_run
from mcpen.store.database import Database
from mcpen.store.records import RunStatus
from mcpen.support.interrupts import uninterrupted
from mcpen.support.progress import Observer
from mcpen.support.text import counted


class SweepObserver(Observer):
    """An observer that also follows the rows of a sweep."""

    def swept(self, so_far: SweepResult) -> None:
        """Take note of the points that are done."""


def run_sweep(request: SweepRequest, observer: Observer) -> SweepResult:
    """Do all that `mcpen sweep` does. If it is interrupted, the result has the finished points."""
    sweep = _Sweep(plan_sweep(request), observer)
    if all(request.flags.get(key) is not None for key in ("effort", "time_limit")):
        observer.warn(EFFORT_IS_IGNORED)
    with suppress(KeyboardInterrupt):
        sweep.run()
    return sweep.result()


class _PointObserver(SearchObserver):
    """The observer of each point's run. It hides the stages, and repeats no warning."""

    def __init__(self, outer: Observer) -> None:
        self._outer, self._warned = outer, set[str]()
        self.run_id: int | None = None

    def saved(self, run_id: int) -> None:
        self.run_id = run_id

    def warn(self, text: str) -> None:
        if text not in self._warned:
            self._warned.add(text)
            self._outer.warn(text)

    def pulse(self) -> None:
        self._outer.pulse()


class _Sweep:
    """A sweep in progress."""

    def __init__(self, plan: SweepPlan, observer: Observer) -> None:
        self._plan, self._observer, self._of_points = plan, observer, _PointObserver(observer)
        self._outcomes: list[PointOutcome] = []
        self._refusals: list[McpenError] = []

    @property
    def _run_ids(self) -> list[int]:
        return [outcome.run_id for outcome in self._outcomes if outcome.run_id]

    def _so_far(self) -> SweepResult:
        points = self._plan.points
        return SweepResult(list(points[0].point), list(self._outcomes), len(points))

    def run(self) -> None:
        for planned in self._plan.points:
            if isinstance(self._observer, SweepObserver):
                self._observer.swept(self._so_far())
            self._observer.pulse()
            self._take(planned)
            self._store_problem()
            done, total = len(self._outcomes), len(self._plan.points)
            self._observer.stage(f"{done} of {total}: {point_line(self._outcomes[-1])}")

    def _take(self, planned: PlannedPoint) -> None:
        try:
            prepared = self._plan.prepare(self._outcomes)
        except (InputError, NoAnswerError) as error:
            self._refusals.append(error)
            self._outcomes.append(PointOutcome(planned.point, problem=_one_line(error)))
        else:
            self._solve(prepared)

    def _store_problem(self) -> None:
        """Record why the latest point has no plan. Until the first run, there is nowhere to."""
        from mcpen.store.runs import store_problem  # It loads SQLModel.

        if (problem := self._outcomes[-1].problem) and (sweep_id := sweep_id_of(self._outcomes)):
            with uninterrupted(), Database(self._plan.db) as database:
                store_problem(database, sweep_id, len(self._outcomes) - 1, problem)

    def _solve(self, prepared: PreparedRun) -> None:
        from mcpen.services.solve.execution import compile_for_run  # It loads SQLModel.

        compile_for_run(prepared.input, prepared.settings, self._observer)  # That stage is shown.
        self._of_points.run_id = None
        try:
            unmet = solve_prepared(prepared, self._of_points).unmet
        except KeyboardInterrupt:
            self._keep_if_finished(None)  # It may have come after the run was stored.
            raise
        if not self._keep_if_finished(_one_line(unmet) if unmet else None):
            raise KeyboardInterrupt

    def _keep_if_finished(self, problem: str | None) -> bool:
        """Add the row of the latest run, and tell whether there was a finished one."""
        if self._of_points.run_id is None:
            return False
        with uninterrupted(), Database(self._plan.db) as database:
            run = database.run(self._of_points.run_id)
            if run.status == RunStatus.FINISHED:
                self._outcomes.append(outcome_of_run(database, run, problem))
        for warning in unsearched_lines(run):
            self._observer.warn(warning)
        return run.status == RunStatus.FINISHED

    def result(self) -> SweepResult:
        so_far, refusals = self._so_far(), self._refusals
        is_of_input = all(isinstance(error, InputError) for error in refusals)
        if len(refusals) == so_far.total and is_of_input and len({*map(str, refusals)}) == 1:
            raise refusals[0]  # The fault is in no point, but in what they share.
        stopped = f"Stopped after {len(so_far.outcomes)} of {counted(so_far.total, 'point')}."
        return replace(so_far, notes=([] if so_far.is_complete else [stopped]) + self._notes())

    def _notes(self) -> list[str]:
        """Say what the runs are good for, and which one opens by default."""
        if not (ids := self._run_ids):
            return []
        with Database(self._plan.db) as database:
            default, db = database.run(), db_flag(database.path)
        if default.sweep_id:
            which = f"No solve has finished here, so run {default.run_id} is now the default"
        else:
            which = f"The default is still run {default.run_id}"
        return [
            f"Each point is a run, which --run opens. {which}.",
            f"To repeat one, or to solve its rules in full: mcpen runs --run {ids[-1]}{db}",
        ]


def _one_line(error: McpenError) -> str:
    return " ".join(error.cause.split("\n"))
