"""The part of the application that starts, follows, stops and resumes a run in the background."""

from collections.abc import Mapping
from textwrap import shorten
from typing import Any

from textual import on

from mcpen.errors import McpenError
from mcpen.services.solve import BackgroundRun, RunProgress, inherited_flags
from mcpen.store.records import Run, RunStatus
from mcpen.tui.background import notify, plain
from mcpen.tui.screens.runs import RunsScreen
from mcpen.tui.screens.solve_form import SolveForm
from mcpen.tui.screens.solving import SolvingScreen
from mcpen.tui.watch import WatchingApp

_POLL_SECONDS = 0.2
_NOTES_SECONDS, _NOTE_LENGTH = 15, 110


class SolvingApp(WatchingApp):
    """An application with at most one run of its own, which stops when the application does."""

    background: BackgroundRun | None = None
    _last: BackgroundRun | None = None
    """The last one that has ended."""
    parting_note = ""
    """What to tell the user once the screen is gone."""

    def on_mount(self) -> None:
        self.set_interval(_POLL_SECONDS, self._follow)

    def on_unmount(self) -> None:
        if self.background:
            self.background.close()
            self.parting_note = self.background.parting_note()
        if self._last:
            self._last.close()  # Its process may still be on its way out.

    def welcome(self) -> None:
        """Offer a first run, as there is nothing to browse."""
        self.push_screen(SolveForm(self.path), self._form_closed)

    def solve_unless_solved(self) -> None:
        """Start the default run if there is none, or go on with the open one if it has stopped."""
        if not self.browser:
            self._start(None, {})
        elif self.browser.scope.run.is_resumable:
            self.resume(self.browser.scope.run)

    def action_solve(self) -> None:
        if self.browser and (run := self.run_in_view) and self.check_is_free():
            flags = inherited_flags(self.browser.database, run)
            self.push_screen(SolveForm(self.path, run, flags), self._form_closed)

    @property
    def run_in_view(self) -> Run | None:
        """The run that is highlighted in the list of runs, or else the open one."""
        if isinstance(self.screen, RunsScreen):
            return self.screen.highlighted
        return self.browser.scope.run if self.browser else None

    def resume(self, run: Run) -> None:
        """Go on with an unfinished run, or say why not."""
        if run.status == RunStatus.FINISHED:
            notify(self, f"{run.title} has finished. In the list of runs (R), n starts another.")
        elif run.status == RunStatus.RUNNING:
            notify(self, f"{run.title} is still going. Its plans appear as it stores them.")
        elif self.check_is_free():
            self._start(None, {"resume": True, "run": run.run_id})
            self.own_runs.add(run.run_id)
            self.expects_run = False  # Its id is known, though its first save may be far off.

    @on(RunsScreen.Resumed)
    def _resume_listed(self, event: RunsScreen.Resumed) -> None:
        if event.run.is_resumable and not self.background:
            self.switch_run(event.run)
        self.resume(event.run)

    def action_go_on(self) -> None:
        """Show the progress of the run, or the last one's notes; or resume the open run."""
        run = self.browser.scope.run if self.browser else None
        shown = self.background or (None if run and run.is_resumable else self._last)
        if shown:
            self.push_screen(SolvingScreen(shown))
        elif run:
            self.resume(run)

    def action_help_quit(self) -> None:
        """Let Ctrl+C stop the run, if there is one."""
        if self.background:
            self.background.stop()
        else:
            super().action_help_quit()

    def check_is_free(self) -> bool:
        """Tell whether another run can start, and say why if not."""
        if self.background:
            notify(self, "A run is still going. Wait for it, or stop it with Ctrl+C.", problem=True)
        return not self.background

    @on(SolveForm.Submitted)
    def _submitted(self, event: SolveForm.Submitted) -> None:
        if not self.background:  # Enter may come twice.
            self._start(event.instance, event.flags)

    def _start(self, instance: str | None, flags: Mapping[str, Any]) -> None:
        try:
            self.background = BackgroundRun(instance, flags, self.path)
            self.expects_run = True
        except McpenError as error:
            self._refuse(str(error))

    def _form_closed(self, _: None) -> None:
        """Leave if there is nothing to browse. Else stop any run that the form has just started."""
        if not self.browser:
            self.exit()
        elif self.background and self.background.progress.run_id is None:
            self.background.stop()

    @property
    def _form(self) -> SolveForm | None:
        return next((form for form in self.screen_stack if isinstance(form, SolveForm)), None)

    def _follow(self) -> None:
        """Act on what the run has done since the last look."""
        if background := self.background:
            before, progress = background.progress, background.poll()
            self.expects_run &= not (progress.run_id or progress.has_ended)
            if progress.run_id and not before.run_id:
                self.own_runs.add(progress.run_id)
                if self._form:  # Any other screen may hold the analyst's work.
                    self.open_run(progress.run_id)
            if progress.saves > before.saves:
                self.look_for_runs(is_stale=True)
            if progress.has_ended:
                self._ended(background)
            elif not progress.run_id and (form := self._form):
                form.show_stage(progress.stage)
        if self.browser and self.browser.is_mounted:
            run, last = self.browser.scope.run, self._last and self._last.progress
            # The open run's status lags behind its process by one reading of the database.
            has_finished = last and last.outcome and last.run_id == run.run_id
            self.browser.run_line.show(self.background, None if has_finished else run)
            self.catch_up_if_stale()

    def _ended(self, background: BackgroundRun) -> None:
        """Say how the run ended, with its warnings, as those of a short run went by unseen."""
        self.background, progress = None, background.progress
        if not progress.run_id:
            self._refuse(progress.error)
            return
        self._last = background
        self.look_for_runs(is_stale=True)
        if progress.outcome or progress.error:
            self.notify(
                plain(_ending_text(progress)).plain,
                severity="error" if progress.error else "information",
                markup=False,
                timeout=_NOTES_SECONDS,
            )

    def _refuse(self, problem: str) -> None:
        """Say why a run did not start: on its form, if that is still open."""
        if form := self._form:
            form.show_problem(problem)
        elif problem:
            notify(self, problem, problem=True)


def _ending_text(progress: RunProgress) -> str:
    notes = [shorten(note, _NOTE_LENGTH, placeholder="… (n shows all)") for note in progress.notes]
    outcome = progress.outcome and f"Run {progress.run_id} has finished. {progress.outcome}"
    return "\n".join(filter(None, [outcome, progress.error, *notes]))
