"""The part of the application that keeps a run open, and notices what happens to the runs."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from mcpen.model.votes import VoteSource
from mcpen.services.browse import home_scope, open_scope
from mcpen.services.runs import has_runs, list_runs
from mcpen.store.database import Database
from mcpen.store.records import Run, RunStatus
from mcpen.tui.background import in_background, notify
from mcpen.tui.keyboard import KeyboardApp
from mcpen.tui.screens.browse import BrowseScreen
from mcpen.tui.screens.sql import SqlScreen
from mcpen.tui.session import Session

WATCH_SECONDS = 2
_VERBS = {RunStatus.RUNNING: "has started", RunStatus.INTERRUPTED: "was interrupted"}


class WatchingApp(KeyboardApp):
    """An application whose main screen follows the database, from the moment that it has a run."""

    def __init__(
        self, path: Path, run_id: int | str | None, region: str | None, votes: VoteSource | None
    ) -> None:
        super().__init__()
        self.path, self._votes = path, votes
        self.browser: BrowseScreen | None = None
        self._runs: dict[int, Run] = {}
        """The runs by id, as they were when last looked at."""
        self._is_stale = False
        """Whether the open run may have plans that are not listed, though its row is the same."""
        self.own_runs: set[int] = set()
        """Those that this application has carried out. What happens to them is no news."""
        self.expects_run = False
        """Whether it is starting a run, whose id it does not know yet."""
        if path.exists() or run_id is not None:
            self._make_browser(run_id, region)

    def _make_browser(self, run_id: int | str | None, region: str | None = None) -> None:
        """Open the database, and make the main screen if there is a run to browse."""
        session = Session(Database(self.path), self._votes)
        self._runs = _runs_by_id(session.database)
        if run_id is not None or self._runs:
            self.browser = BrowseScreen(session, open_scope(session.database, run_id, region))

    def on_mount(self) -> None:
        self._start_browsing()
        self.set_interval(WATCH_SECONDS, self.look_for_runs)

    def on_unmount(self) -> None:
        if self.browser:
            self.browser.database.close()

    def _start_browsing(self) -> None:
        if self.browser:
            self.install_screen(SqlScreen(self.browser.database), "sql")
            while len(self.screen_stack) > 1:  # The welcome.
                self.pop_screen()
            self.push_screen(self.browser)

    def open_run(self, run_id: int | None) -> None:
        """Show a run that is new to this application; by default, the newest."""
        if self.browser:
            self._runs = _runs_by_id(self.browser.database)
            self.switch_run(self._runs.get(run_id) if run_id else None)
        else:
            self._make_browser(run_id)
            self._start_browsing()

    def switch_run(self, run: Run | None) -> None:
        """Close all but the main screen, and show this run there."""
        if self.browser and run:
            self.browser.pop_until_active()
            self.browser.switch(home_scope(self.browser.database, run))

    def look_for_runs(self, is_stale: bool = False) -> None:
        """Read the runs in the background, and act on any change."""
        self._is_stale |= is_stale
        if any(worker.group == "watch" and not worker.is_finished for worker in self.workers):
            return  # A writer is holding the database.
        if self.browser:
            read_runs = partial(_runs_by_id, self.browser.database)
            in_background(self, "watch", read_runs, self._note_runs, lambda _: None)
        else:
            in_background(self, "watch", partial(has_runs, self.path), self._leave_welcome)

    def catch_up_if_stale(self) -> None:
        """Look at once, if a save came while the main screen was covered or busy."""
        if self._is_stale and self._idle_browser:
            self.look_for_runs()

    @property
    def _idle_browser(self) -> BrowseScreen | None:
        browser = self.browser
        return browser if browser and browser is self.screen and browser.is_idle else None

    def _leave_welcome(self, has_run: bool) -> None:
        if has_run and not self.browser and not self.expects_run:
            self.open_run(None)

    def _note_runs(self, runs: dict[int, Run]) -> None:
        """Announce what other programs have done, and keep the open run up to date."""
        if self.expects_run:
            return
        before, self._runs = self._runs, runs
        news = describe_changes(before, runs)
        if lines := [line for run_id, line in news.items() if run_id not in self.own_runs]:
            notify(self, " ".join([*lines, "R lists the runs."]))
        if runs and (browser := self._idle_browser):
            shown, is_stale, self._is_stale = browser.scope.run, self._is_stale, False
            if shown.run_id not in runs:
                self.switch_run(runs[max(runs)])
            elif runs[shown.run_id] != shown or (is_stale and shown.run_id in self.own_runs):
                browser.catch_up(runs[shown.run_id])


def describe_changes(before: Mapping[int, Run], after: Mapping[int, Run]) -> dict[int, str]:
    """Write a sentence for each run that has come, gone or changed its status."""
    lines = {run_id: f"Run {run_id} was deleted." for run_id in before if run_id not in after}
    for run_id, run in after.items():
        is_news = run_id not in before or before[run_id].status != run.status
        if is_news and not run.sweep_id:  # A sweep's runs come by the dozen.
            verb = _VERBS.get(run.status, f"has {run.status}")
            lines[run_id] = f"Run {run_id} ({run.instance}) {verb}."
    return lines


def _runs_by_id(database: Database) -> dict[int, Run]:
    return {run.run_id: run for run in list_runs(database).runs}
