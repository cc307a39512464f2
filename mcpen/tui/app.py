"""The application: which screen is up, and the way between screens."""

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich.segment import Segment
from rich.style import Style
from textual import on
from textual.app import App, SystemCommand
from textual.color import Color
from textual.filter import LineFilter
from textual.screen import Screen

from mcpen.errors import DatabaseError
from mcpen.model.votes import VoteSource
from mcpen.services.browse import Scope, home_scope, open_scope
from mcpen.services.runs import has_plans, list_runs
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan
from mcpen.support.text import without_controls
from mcpen.tui import keys, watch
from mcpen.tui.background import in_background, notify, plain
from mcpen.tui.screens.browse import BrowseScreen
from mcpen.tui.screens.editor import EditorScreen
from mcpen.tui.screens.help import HelpScreen
from mcpen.tui.screens.picks import PicksScreen
from mcpen.tui.screens.runs import RunsScreen
from mcpen.tui.screens.solve_form import SolveForm
from mcpen.tui.screens.sql import SqlScreen
from mcpen.tui.session import Session

if TYPE_CHECKING:
    from mcpen.services.solve import PreparedRun
    from mcpen.tui.screens.solving import SolveEnding

_NOTES_SECONDS = 20


class _Styled(LineFilter):
    """A filter that gives every segment a style.

    Textual's NO_COLOR filter fails on a segment with none, which the plot's canvas emits.
    """

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(text, style or Style()) for text, style, _ in segments]


class _WithoutControls(LineFilter):
    """A filter that drops control characters, which Textual's inputs and trees would pass on."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            segment
            if segment.text.isprintable()
            else Segment(without_controls(segment.text), segment.style)
            for segment in segments
        ]


_STYLED, _WITHOUT_CONTROLS = _Styled(), _WithoutControls()


class McpenApp(App[None]):
    """The terminal UI. Bad arguments raise McpenError here, before it takes the screen."""

    TITLE = "mcpen"
    CSS_PATH = "app.tcss"
    HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (130, "wide")]  # noqa: RUF012

    def __init__(
        self,
        path: Path,
        run_id: int | str | None = None,
        region: str | None = None,
        votes: VoteSource | None = None,
    ) -> None:
        super().__init__()
        self._votes = votes
        self.path, self.animation_level = path, "none"  # Animation is a poor use of an SSH link.
        self.browser: BrowseScreen | None = None
        self._runs: dict[int, Run] = {}
        """The runs by id, as they were when last looked at."""
        self._solving = False
        if path.exists() or run_id is not None:
            self._make_browser(run_id, region)
        if self.browser and votes and any(votes):  # Refuse a faulty file now.
            self.browser.session.simulator.check_votes(self.browser.scope.run)

    def _make_browser(self, run_id: int | str | None, region: str | None = None) -> None:
        """Open the database, and make the main screen if there are plans to browse."""
        session = Session(Database(self.path), self._votes)
        self._runs = _runs_by_id(session.database)
        if run_id is not None or any(run.mal_bound is not None for run in self._runs.values()):
            self.browser = BrowseScreen(session, open_scope(session.database, run_id, region))

    def get_line_filters(self) -> Sequence[LineFilter]:
        filters = [_WITHOUT_CONTROLS, *super().get_line_filters()]
        return [_STYLED, *filters] if self.no_color else filters

    def _handle_exception(self, error: Exception) -> None:
        """End with a message in place of Textual's traceback, if the database is at fault."""
        from mcpen.services.damage import find_damage

        problem = error if isinstance(error, DatabaseError) else find_damage(self.path)
        if not problem:
            super()._handle_exception(error)
        elif not self.return_code:
            self.exit(return_code=problem.exit_status, message=plain(str(problem)))

    def on_mount(self) -> None:
        if self.browser:
            self._start_browsing(self.browser)
        else:
            self._welcome()
        self.set_interval(watch.WATCH_SECONDS, self._look_for_runs)

    def _look_for_runs(self) -> None:
        if any(worker.group == "watch" and not worker.is_finished for worker in self.workers):
            return  # A writer is holding the database.
        if self.browser:
            read_runs = partial(_runs_by_id, self.browser.database)
            in_background(self, "watch", read_runs, self._note_runs, lambda _: None)
        elif isinstance(self.screen, SolveForm):
            in_background(self, "watch", partial(has_plans, self.path), self._leave_welcome)

    def _leave_welcome(self, found_plans: bool) -> None:
        if found_plans and isinstance(form := self.screen, SolveForm) and not self.browser:
            self._make_browser(None)
            form.dismiss()

    def _note_runs(self, runs: dict[int, Run]) -> None:
        """Announce what other programs have done, and keep the shown run up to date."""
        before, self._runs = self._runs, runs
        if (lines := watch.describe_changes(before, self._runs)) and not self._solving:
            notify(self, " ".join([*lines, "R lists the runs."]))
        browser = self.browser
        if browser and browser is self.screen and browser.is_idle and runs:
            shown = browser.scope.run
            if shown.run_id not in self._runs:
                self._switch(runs[max(runs)])
            elif self._runs[shown.run_id] != shown:
                browser.catch_up(self._runs[shown.run_id])

    def on_unmount(self) -> None:
        if self.browser:
            self.browser.database.close()

    def _start_browsing(self, browser: BrowseScreen) -> None:
        self.install_screen(SqlScreen(browser.database), "sql")
        self.push_screen(browser)

    def _welcome(self) -> None:
        self.push_screen(SolveForm(self.path), self._solve)

    async def action_quit(self) -> None:
        if editors := [screen for screen in self.screen_stack if isinstance(screen, EditorScreen)]:
            editors[0].unless_unsaved(self.exit)
        else:
            self.exit()

    def action_solve(self) -> None:
        run = self.browser.scope.run if self.browser else None
        self.push_screen(SolveForm(self.path, run), self._solve)

    def _solve(self, prepared: "PreparedRun | None") -> None:
        """Start the run that the form has prepared, or go on without one."""
        if prepared:
            from mcpen.tui.screens.solving import SolvingScreen

            self._solving = True
            self.push_screen(SolvingScreen(prepared), self._solved)
        elif not self.browser:
            self.exit()
        elif self.browser not in self.screen_stack:
            self._start_browsing(self.browser)

    def _solved(self, ending: "SolveEnding | None") -> None:
        """Open the new run, and show its warnings again, as a short run's went by too fast."""
        assert ending
        self._solving = False
        self._open_run(ending.run_id)
        if lines := [*ending.notes, *([str(ending.error)] if ending.error else [])]:
            self.notify(
                plain("\n".join(lines)).plain,
                severity="error" if ending.error else "warning",
                markup=False,
                timeout=_NOTES_SECONDS,
            )

    def _open_run(self, run_id: int | None) -> None:
        if self.browser:
            self._runs = _runs_by_id(self.browser.database)
            self._switch(None if run_id is None else self._runs.get(run_id))
            return
        self._make_browser(run_id)
        if self.browser:
            self._start_browsing(self.browser)
        else:
            self._welcome()

    def _switch(self, run: Run | None) -> None:
        if self.browser and run:
            self.browser.pop_until_active()
            self.browser.switch(home_scope(self.browser.database, run))

    def action_runs(self) -> None:
        if self.browser:
            self.push_screen(
                RunsScreen(self.browser.database, self.browser.scope.run.run_id), self._switch
            )

    def action_sql(self) -> None:
        self.push_screen("sql")

    @on(SqlScreen.PlansChosen)
    def _browse_sql_result(self, event: SqlScreen.PlansChosen) -> None:
        if self.browser:
            self.browser.pop_until_active()
            self.browser.load(lambda: event.listing)

    def action_picks(self) -> None:
        if self.browser:
            self.push_screen(
                PicksScreen(self.browser.session), partial(self._leave_picks, self.browser)
            )

    def _leave_picks(
        self, browser: BrowseScreen, destination: StoredPlan | tuple[Scope, str] | None
    ) -> None:
        if isinstance(destination, StoredPlan):
            browser.visit(destination)
        elif destination:
            browser.switch(*destination)

    def action_help(self) -> None:
        self.push_screen(
            HelpScreen([(self.get_key_display(key), key.tooltip) for key in keys.DESCRIBED])
        )

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        if screen is self.browser:
            for key in keys.DESCRIBED:
                yield SystemCommand(
                    key.description, key.tooltip, partial(screen.run_action, key.action)
                )
            yield SystemCommand(
                "New run", "Solve again, with other rules or data", self.action_solve
            )
        else:
            yield SystemCommand("Help", "Keys and criteria", self.action_help)
            yield SystemCommand("Quit", "Leave mcpen", self.action_quit)


def _runs_by_id(database: Database) -> dict[int, Run]:
    return {run.run_id: run for run in list_runs(database).runs}
