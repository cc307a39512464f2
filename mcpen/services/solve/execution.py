"""Driving the solver through a run, and saving to the database as it goes."""

from __future__ import annotations

import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

from mcpen.errors import ClusterError, DatabaseBusyError, DatabaseError
from mcpen.model.instance import Instance
from mcpen.model.outcome import SolveInput
from mcpen.model.progress import SearchObserver
from mcpen.model.reference import PHASE_ONE
from mcpen.model.setting_spec import SettingGroup
from mcpen.model.settings import Settings, settings_in
from mcpen.query.national.highlights import keep_highlights, lowest_mal
from mcpen.services.common.commands import stop_notice
from mcpen.services.solve.from_stored import finish_from_stored
from mcpen.services.solve.preparation import PreparedRun
from mcpen.services.solve.previews import Previews
from mcpen.services.solve.references import ReferenceScorer
from mcpen.solver.checkpoint import Checkpoint
from mcpen.solver.runner import Runner
from mcpen.solver.workers.start import start_workers
from mcpen.store.database import Database
from mcpen.store.heartbeat import heartbeat
from mcpen.store.journal import shared
from mcpen.store.records import Run, RunStatus
from mcpen.store.runs import RunLostError, RunRecorder
from mcpen.support.interrupts import uninterrupted
from mcpen.support.memory import gc_paused
from mcpen.support.progress import Observer
from mcpen.support.text import counted

if TYPE_CHECKING:
    from mcpen.solver.pen import Pen

SAVE_SECONDS = 22
"""The time from the start of one save to the next. A task and a save fit in the rest of 30."""
_FIRST_PREVIEW_SECONDS = 4
"""The same for the first saves of a run that is being browsed. It doubles with each."""
_MAX_UNFINISHED_PLANS = 8_000
"""The plans of a large archive that an unfinished run stores, so that it stops within seconds.

Its checkpoint has them all.
"""
_LAST_WAIT_SECONDS = 2
"""How long a run that is stopping waits for another writer."""
_UNITS_STORED_A_SECOND, _REGIONS_STORED_A_SECOND, _DISTRICTS_STORED_A_SECOND = 20_000, 200, 500
"""The rates by which a time limit sets time aside for storing a large map's plans."""
_FREE_SECONDS = 2
"""The part of the time spent reading and setting up that does not count towards a time limit."""
_MAX_OVERHEAD = 0.5
"""Reading and storing never take more than this fraction of a time limit from the search."""
_QUICK_SECONDS = 0.002
"""A report of progress that takes longer is followed by a pause, as on a map of many regions."""
_SEARCH_PER_REPORT = 20
"""That pause, as a multiple of the report's time."""


def start_run(database: Database, prepared: PreparedRun, observer: Observer) -> Run:
    """Record a new run, and carry it out."""
    settings, state = prepared.settings, Checkpoint(prepared.input)
    if settings.scheduler:
        observer.stage(f"Readying the workers of {settings.scheduler}")
    with start_workers(settings) as runner, shared(database.path):
        # A time limit pays for reading the input, but not for a cluster's start.
        started = time.monotonic() - prepared.reading_seconds
        instance, votes = prepared.input.instance, prepared.votes
        if len(instance.units) > _UNITS_STORED_A_SECOND:
            observer.stage(f"Storing the map of {counted(len(instance.units), 'unit')}")
        with gc_paused():
            recorder = RunRecorder.start(
                database,
                instance,
                prepared.source,
                settings,
                state.to_bytes(),
                votes,
                prepared.label,
            )
        return _Execution(recorder, state, settings, observer, started).run(runner)


def resume_run(database: Database, run: Run, flags: Mapping[str, Any], observer: Observer) -> Run:
    """Go on from the run's last save, with nothing but the database.

    Of `flags`, only those count that say where to search.
    """
    state = Checkpoint.from_bytes(database.checkpoint(run), database.instance(run))
    placement: dict[str, Any] = {
        spec.key: flags.get(spec.key, spec.default) for spec in settings_in(SettingGroup.PLACEMENT)
    }
    settings = replace(run.solve_settings, **placement)
    if state is None:
        return finish_from_stored(database, run, settings, observer)
    observer.stage(f"Resuming run {run.run_id}, {run.instance}, after {run.seconds:.0f} s")
    with start_workers(settings) as runner, shared(database.path):
        recorder = RunRecorder.take_over(database, run)
        return _Execution(recorder, state, settings, observer, time.monotonic()).run(runner)


def _storing_seconds(instance: Instance) -> float:
    """Estimate how long a save takes on account of the map's size."""
    units, regions = len(instance.units), len(instance.regions)
    return units / _UNITS_STORED_A_SECOND + regions / _REGIONS_STORED_A_SECOND


def compile_for_run(solve_input: SolveInput, settings: Settings, observer: Observer) -> None:
    """Compile the kernels that a run needs."""
    # numba takes a while to load; neither bad input nor today's plan should wait for it.
    from mcpen.solver.compiling import compile_kernels
    from mcpen.solver.exact.warm_up import PROOF_KERNELS
    from mcpen.solver.multilevel.warm_up import MULTILEVEL_KERNELS, has_large_region
    from mcpen.solver.tradeoffs.scope import tradeoff_share
    from mcpen.solver.warm_up import MAIN_KERNELS

    kernels = [MAIN_KERNELS]
    if tradeoff_share(solve_input, settings):
        kernels.append(PROOF_KERNELS)
    if has_large_region(solve_input.instance):
        kernels.append(MULTILEVEL_KERNELS)
    compile_kernels(kernels, observer, settings.workers)


class _Execution:
    """One process's turn at a run, from its start or resumption until it finishes or stops."""

    def __init__(
        self,
        recorder: RunRecorder,
        state: Checkpoint,
        settings: Settings,
        observer: Observer,
        started: float,
    ) -> None:
        self._recorder, self._database = recorder, recorder.database
        self._state, self._settings, self._observer = state, settings, observer
        self._started, self._save_due = started, started + SAVE_SECONDS
        self._status: RunStatus | Literal["lost"] = RunStatus.RUNNING
        """What this process last stored; `lost` once another has deleted or resumed the run."""
        self._report_due = 0.0
        self._references = ReferenceScorer(state.solve_input.instance, settings.rules)
        is_watched = isinstance(observer, SearchObserver) and observer.wants_previews
        self._previews = Previews(self._database, recorder.run_id) if is_watched else None
        self._save_seconds = _FIRST_PREVIEW_SECONDS if is_watched else SAVE_SECONDS

    def run(self, runner: Runner) -> Run:
        """Carry out the run. However it ends, leave it stored with a true status."""
        run_id = self._recorder.run_id
        try:
            with heartbeat(self._database.path, run_id):
                self._search(runner)
        except BaseException as error:
            self._abandon(error)
            raise
        finally:
            if self._status not in (RunStatus.FINISHED, "lost"):
                self._observer.warn(stop_notice(self._database.path, run_id))
        return self._database.run(run_id)

    def _search(self, runner: Runner) -> None:
        pen = self._state.pen = self._start_pen()
        status_if_stopped = RunStatus.INTERRUPTED
        try:
            if self._settings.time_limit and _storing_seconds(self._state.solve_input.instance) > 1:
                # A save now would cost the search more than Phase I would cost to repeat.
                self._save_due = time.monotonic() + SAVE_SECONDS
            else:
                self._save(pen, RunStatus.RUNNING)
            method = self._settings.method
            self._observer.stage(f"Phase II: drawing districts, by the {method} method")
            pen.search(runner, lambda: self._pulse(pen))
            if pen.covers_tradeoffs:
                self._observer.stage("Trade-offs: setting MAL against each other criterion")
                pen.search_tradeoffs(runner, lambda: self._pulse(pen))
            status_if_stopped = RunStatus.FINISHED  # An earlier state cannot replace the last save.
            self._observer.stage("Storing the plans")
            self._finish(pen, RunStatus.FINISHED)
        except KeyboardInterrupt:
            self._finish_early(pen, status_if_stopped)
        except ClusterError:
            self._finish_early(pen, RunStatus.FAILED)
            raise

    def _start_pen(self) -> Pen:
        """Store the reference plans, compile, and run Phase I unless the checkpoint is past it."""
        spent = self._overhead_seconds()  # Before the reference plans, which count as storing.
        if not self._state.pen:
            self._save_references()
        self._announce_save()
        self._observer.pulse()
        compile_for_run(self._state.solve_input, self._settings, self._observer)
        if self._state.pen:
            return self._state.pen
        from mcpen.solver.pen import Pen

        self._observer.stage("Phase I: sharing districts and seats among the regions")
        with gc_paused():
            return Pen(self._state.solve_input, self._settings, spent, self._observer.pulse)

    def _overhead_seconds(self) -> float:
        """Estimate how much of a time limit goes to reading the map and storing the plans."""
        limit = self._settings.time_limit or 0
        reading = max(0, time.monotonic() - self._started - _FREE_SECONDS)
        by_districts = self._settings.rules.districts / _DISTRICTS_STORED_A_SECOND
        storing = min(_storing_seconds(self._state.solve_input.instance) + by_districts, limit / 5)
        return min(reading + storing, _MAX_OVERHEAD * limit)

    def _pulse(self, pen: Pen) -> None:
        """Report progress between tasks, and save if it is time."""
        self._observer.pulse()
        if (
            isinstance(self._observer, SearchObserver)
            and (began := time.monotonic()) >= self._report_due
        ):
            self._observer.searched(pen.statuses(), pen.spent)
            if (took := time.monotonic() - began) > _QUICK_SECONDS:
                self._report_due = began + min(1, _SEARCH_PER_REPORT * took)
        if time.monotonic() >= self._save_due:
            try:
                self._save(pen, RunStatus.RUNNING)
            except DatabaseBusyError:
                self._observer.warn("Another program holds the database, so this save is put off.")

    @gc_paused()
    def _save(self, pen: Pen, status: RunStatus) -> None:
        """Store the archives and reference plans, and a checkpoint unless the run is finished."""
        from mcpen.solver.results import outcome_of

        began, solve_input = time.monotonic(), self._state.solve_input
        outcome = outcome_of(pen, None if status == RunStatus.FINISHED else _MAX_UNFINISHED_PLANS)
        proposals = {**solve_input.proposals, PHASE_ONE: outcome.phase1}
        references, breaches = self._references.score(proposals, outcome.leading)
        state = None if status == RunStatus.FINISHED else self._state.to_bytes()
        try:
            self._recorder.save(outcome, references, state, breaches)
            if self._previews and status == RunStatus.RUNNING:
                self._previews.refresh()
                self._announce_save()
        finally:  # However slow saving is, the search keeps half of the time.
            self._save_due = began + max(self._save_seconds, 2 * (time.monotonic() - began))
            self._save_seconds = min(SAVE_SECONDS, 2 * self._save_seconds)

    @gc_paused()
    def _save_references(self) -> None:
        """Store today's plan and the like, so that they can be seen while the search gets ready."""
        references, breaches = self._references.score(self._state.solve_input.proposals, {})
        self._recorder.save_references(references, breaches)

    def _announce_save(self) -> None:
        if isinstance(self._observer, SearchObserver):
            self._observer.saved(self._recorder.run_id)

    def _finish(self, pen: Pen, status: RunStatus) -> None:
        """Save, store the best national plans, and close the run."""
        from mcpen.query.search.recorder import SearchRecorder
        from mcpen.query.search.references import adopt_own_seats
        from mcpen.solver.coverage import unsearched_units

        self._save(pen, status)
        run, is_finished = self._database.run(self._recorder.run_id), status == RunStatus.FINISHED
        if is_finished and self._state.solve_input.proposals:
            adopt_own_seats(SearchRecorder(self._database, run))
        if is_finished and len(self._state.solve_input.instance.regions) > _REGIONS_STORED_A_SECOND:
            self._observer.stage("Combining the regions' plans")
        highlights = keep_highlights(self._database, run, is_finished)
        if self._previews:
            self._previews.drop_all_but(highlights)
        self._close(status, lowest_mal(highlights), unsearched_units(pen) if is_finished else 0)

    def _finish_early(self, pen: Pen, status: RunStatus) -> None:
        """Keep what was found. Further signals wait, as a hang-up often comes twice."""
        with suppress(KeyboardInterrupt), uninterrupted():
            if self._status == RunStatus.RUNNING:
                self._recorder.patience = _LAST_WAIT_SECONDS
                try:
                    self._finish(pen, status)
                except DatabaseBusyError:
                    self._observer.warn("Another program holds the database; the last save stands.")
        if self._status == RunStatus.RUNNING and status != RunStatus.FAILED:
            raise KeyboardInterrupt

    def _abandon(self, error: BaseException) -> None:
        """Close a run that an error has cut short, if the database still lets us."""
        self._recorder.patience = _LAST_WAIT_SECONDS
        with suppress(DatabaseError), uninterrupted():
            try:
                if self._status == RunStatus.RUNNING:
                    self._close(
                        RunStatus.INTERRUPTED
                        if isinstance(error, KeyboardInterrupt)
                        else RunStatus.FAILED
                    )
            except RunLostError:
                self._status = "lost"

    def _close(self, status: RunStatus, mal_best: float | None = None, unsearched: int = 0) -> None:
        self._recorder.close(status, mal_best, unsearched)
        self._status = status
