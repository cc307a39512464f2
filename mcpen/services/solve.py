"""Carries a run through the solver to the database, and takes it up again after a break."""

from __future__ import annotations

import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mcpen.errors import ClusterError, DatabaseBusyError, DatabaseError, InputError, NoAnswerError
from mcpen.model.reference import PHASE_ONE, assess
from mcpen.model.settings import PLACEMENT, Settings, flag, solve_command
from mcpen.query.national.highlights import bests, curves
from mcpen.query.national.pool import Pool
from mcpen.render.runs import resume_command
from mcpen.services.solve_input import Job, prepare
from mcpen.solver.checkpoint import Checkpoint
from mcpen.solver.workers.local import Runner, workers
from mcpen.store.database import Database
from mcpen.store.heartbeat import heartbeat
from mcpen.store.journal import shared
from mcpen.store.records import Run
from mcpen.store.runs import RunRecorder
from mcpen.support.interrupts import uninterrupted
from mcpen.support.memory import gc_paused
from mcpen.support.progress import Observer
from mcpen.support.text import fold, listed

if TYPE_CHECKING:
    from mcpen.solver.pen import Pen

SAVE_SECONDS = 22
"""From the start of one save to the next. A task and the save itself fit in the rest of 30."""
_PLANS_MEANWHILE = 8_000
"""What an unfinished run stores of its large archives, so that it stops within seconds.

Its checkpoint has them all.
"""
_BRIEF_WAIT_SECONDS = 2
_UNITS_STORED_A_SECOND = 6_000
"""A time limit sets so much aside for storing a large map's plans."""
_FREE_SECONDS = 2
"""So much of the time spent on reading and setting up does not count towards a time limit."""


def solve(
    instance: str | Path | None, flags: Mapping[str, Any], db: str | Path | None, observer: Observer
) -> Run:
    """All that `mcpen solve` does. Beside the settings, `flags` may hold `resume` and `run`."""
    given = {key: value for key, value in flags.items() if value is not None}
    resuming, run_id = given.pop("resume", False), given.pop("run", None)
    if not resuming:
        if run_id is not None:
            raise InputError("--run says which run to resume.", "Add --resume, or drop --run.")
        job = prepare(instance, given, db)
        for sentence in job.notes:
            observer.warn(sentence)
        with Database(db, create=True) as database:
            return carry_out(job, database, observer)
    with Database(db) as database:
        run = _unfinished(database, run_id)
        _check_same(run, instance, given)
        return resume(database, run, observer, {key: given.get(key) for key in PLACEMENT})


def _check_same(run: Run, instance: str | Path | None, flags: Mapping[str, Any]) -> None:
    """The command that began a run may be typed again, with --resume added."""
    own, asked = Settings(**run.settings), Settings(**run.settings).with_flags(flags)
    differing = [
        flag(key)
        for key in flags
        if key not in (*PLACEMENT, "criteria")
        and fold(str(vars(asked)[key])) != fold(str(vars(own)[key]))
    ]
    differing += ["--criteria"] * (asked.goals != own.goals)
    differing += ["INSTANCE"] * (
        instance is not None and Path(instance).name != Path(run.source).name
    )
    if differing:
        raise InputError(
            f"Run {run.run_id} was started with another {listed(differing)}, and keeps its own.",
            "Give --resume alone, or name the run that you mean with --run.",
        )


def carry_out(job: Job, database: Database, observer: Observer) -> Run:
    """Solve and store. An interrupted run keeps what it found, with the status `interrupted`."""
    settings, state = job.settings, Checkpoint(job.brief)
    if settings.scheduler:
        observer.stage(f"Readying the workers of {settings.scheduler}")
    reading = time.monotonic() - job.started
    with workers(settings) as runner, shared(database.path):
        started = time.monotonic() - reading  # A time limit does not pay for a cluster's start.
        recorder = RunRecorder.start(
            database, job.brief.instance, job.origin, settings, state.to_bytes(), job.votes
        )
        return _Running(recorder, state, settings, observer, started).to_the_end(runner)


def resume(database: Database, run: Run, observer: Observer, where: Mapping[str, Any]) -> Run:
    """Go on from the run's last save, with nothing but the database."""
    state = Checkpoint.from_bytes(database.checkpoint(run), database.instance(run))
    if state is None:
        raise InputError(
            f"Run {run.run_id} cannot be resumed: its state is damaged, or from another version "
            "of mcpen. Its plans are kept.",
            f"To start it again: {solve_command(run.source, run.settings)}",
        )
    settings = replace(Settings(**run.settings), workers=None, scheduler=None)
    observer.stage(f"Resuming run {run.run_id}, {run.instance}, after {run.seconds:.0f} s")
    with workers(settings.with_flags(where)) as runner, shared(database.path):
        recorder = RunRecorder.take_over(database, run)
        return _Running(recorder, state, settings, observer, time.monotonic()).to_the_end(runner)


def _unfinished(database: Database, run_id: int | None) -> Run:
    runs = database.runs() if run_id is None else [database.run(run_id)]
    if stopped := [run for run in runs if run.status in ("interrupted", "failed")]:
        return stopped[-1]
    if running := [run for run in runs if run.status == "running"]:
        raise InputError(f"Run {running[-1].run_id} is still running.", "Wait for it, or stop it.")
    raise NoAnswerError(
        f"{database.path} has no unfinished run."
        if run_id is None
        else f"Run {run_id} is finished.",
        "Start a new one with `mcpen solve`.",
    )


class _Running:
    def __init__(
        self,
        recorder: RunRecorder,
        state: Checkpoint,
        settings: Settings,
        observer: Observer,
        started: float,
    ) -> None:
        self.recorder, self.database = recorder, recorder.database
        self.state, self.settings, self.observer = state, settings, observer
        self._started, self._save_due = started, started + SAVE_SECONDS
        self._finished = False

    def to_the_end(self, runner: Runner) -> Run:
        try:
            with heartbeat(self.database.path, self.recorder.run_id):
                self._search(runner)
        finally:
            if not self._finished:
                command = resume_command(self.database.path, self.recorder.run_id)
                self.observer.warn(f"Run {self.recorder.run_id} has stopped. To go on: {command}")
        return self._run

    def _search(self, runner: Runner) -> None:
        try:
            pen = self.state.pen = self._pen()
            try:
                self._save(pen, "running")
                self.observer.stage(
                    f"Phase II: drawing districts, by the {self.settings.method} method"
                )
                pen.search(runner, lambda: self._pulse(pen))
                self.observer.stage("Storing the plans")
                self._finish(pen, "finished")
            except KeyboardInterrupt:
                self._finish_early(pen, "interrupted")
            except ClusterError:
                self._finish_early(pen, "failed")
                raise
        except BaseException as error:
            self.recorder.patience = _BRIEF_WAIT_SECONDS
            with suppress(DatabaseError), uninterrupted():
                if self._run.status == "running":
                    self.recorder.close(
                        "interrupted" if isinstance(error, KeyboardInterrupt) else "failed"
                    )
            raise

    @property
    def _run(self) -> Run:
        return self.database.run(self.recorder.run_id)

    def _pen(self) -> Pen:
        # numba takes a while to load; bad input should not wait for it.
        from mcpen.solver.pen import Pen
        from mcpen.solver.warm_up import warm_up

        gone = max(0, time.monotonic() - self._started - _FREE_SECONDS)
        storing = len(self.state.brief.instance.units) / _UNITS_STORED_A_SECOND
        gone += min(storing, (self.settings.time_limit or 0) / 5)
        warm_up(self.observer)
        if self.state.pen:
            return self.state.pen
        self.observer.stage("Phase I: sharing districts and seats among the regions")
        return Pen(self.state.brief, self.settings, gone, self.observer.pulse)

    def _pulse(self, pen: Pen) -> None:
        self.observer.pulse()
        self.observer.searched(pen.statuses(), pen.spent)
        if time.monotonic() >= self._save_due:
            try:
                self._save(pen, "running")
            except DatabaseBusyError:
                self.observer.warn("Another program holds the database, so this save is put off.")

    @gc_paused()
    def _save(self, pen: Pen, status: str) -> None:
        from mcpen.solver.results import outcome_of

        began, brief = time.monotonic(), pen.brief
        outcome = outcome_of(pen, None if status == "finished" else _PLANS_MEANWHILE)
        references = {
            name: assess(brief.instance, self.settings.rules, proposal, outcome.leading)
            for name, proposal in {**brief.proposals, PHASE_ONE: outcome.phase1}.items()
        }
        state = None if status == "finished" else self.state.to_bytes()
        try:
            self.recorder.save(outcome, references, state)
        finally:  # However slow saving is, the search keeps half of the time.
            self._save_due = began + max(SAVE_SECONDS, 2 * (time.monotonic() - began))

    def _finish_early(self, pen: Pen, status: str) -> None:
        """A hang-up often comes twice, so further signals wait."""
        with suppress(KeyboardInterrupt), uninterrupted():
            if self._run.status != "finished":
                self.recorder.patience = _BRIEF_WAIT_SECONDS
                try:
                    self._finish(pen, status)
                except DatabaseBusyError:
                    self.observer.warn("Another program holds the database; the last save stands.")
        if self._run.status == "running" and status == "interrupted":
            raise KeyboardInterrupt

    def _finish(self, pen: Pen, status: str) -> None:
        """Only a finished run stores whole curves: their parts would outlive a later search."""
        self._save(pen, status)
        pool, mal_best = Pool(self.database, self._run), None
        if pool.is_complete:
            combinations = bests(pool) + (curves(pool) if status == "finished" else [])
            mal_best = min(plan.scores["mal"] for plan in pool.keep(combinations))
        self.recorder.close(status, mal_best)
        self._finished = status == "finished"
