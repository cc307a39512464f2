"""The application: which screen is up, and the way between screens."""

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from textual import on
from textual.app import SystemCommand
from textual.filter import LineFilter
from textual.screen import Screen

from mcpen.errors import DatabaseError
from mcpen.model.votes import VoteSource
from mcpen.services.browse import Scope
from mcpen.store.records import StoredPlan
from mcpen.tui import keys
from mcpen.tui.background import plain
from mcpen.tui.filters import STYLED, WITHOUT_CONTROLS
from mcpen.tui.screens.browse import BrowseScreen
from mcpen.tui.screens.editor import EditorScreen
from mcpen.tui.screens.help import HelpScreen
from mcpen.tui.screens.picks import PicksScreen
from mcpen.tui.screens.runs import RunsScreen
from mcpen.tui.screens.sql import SqlScreen
from mcpen.tui.solving import SolvingApp
from mcpen.tui.sweeping import offer_sweep, show_sweep


class McpenApp(SolvingApp):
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
        solve: bool = False,
    ) -> None:
        super().__init__(path, run_id, region, votes)
        self.animation_level = "none"  # Animation is a poor use of an SSH link.
        self._solves_at_once = solve
        if self.browser and votes and any(votes):  # Refuse a faulty file now.
            self.browser.session.simulator.check_votes(self.browser.scope.run)

    def get_line_filters(self) -> Sequence[LineFilter]:
        filters = [WITHOUT_CONTROLS, *super().get_line_filters()]
        return [STYLED, *filters] if self.no_color else filters

    def _handle_exception(self, error: Exception) -> None:
        """End with a message in place of Textual's traceback, if the database is at fault."""
        from mcpen.services.damage import find_damage

        problem = error if isinstance(error, DatabaseError) else find_damage(self.path)
        if not problem:
            super()._handle_exception(error)
        elif not self.return_code:
            self.exit(return_code=problem.exit_status, message=plain(str(problem)))

    def on_mount(self) -> None:
        if not self.browser:
            self.welcome()
        if self._solves_at_once:
            self.solve_unless_solved()

    def action_sweep(self) -> None:
        offer_sweep(self)

    def action_show_sweep(self) -> None:
        show_sweep(self)

    async def action_quit(self) -> None:
        if editors := [screen for screen in self.screen_stack if isinstance(screen, EditorScreen)]:
            editors[0].unless_unsaved(self.exit)
        else:
            self.exit()

    def action_runs(self) -> None:
        if self.browser:
            self.push_screen(
                RunsScreen(self.browser.database, self.browser.scope.run.run_id), self.switch_run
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
        self.push_screen(HelpScreen())

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        if screen is self.browser:
            for name, key in keys.NAMED.items():
                does = f"{key.tooltip} (key {keys.shown(key)})"
                yield SystemCommand(name, does, partial(screen.run_action, key.action))
            yield SystemCommand(
                "New run", "Solve again, with other rules or data", self.action_solve
            )
        else:
            yield SystemCommand("Help", "Keys and criteria", self.action_help)
            yield SystemCommand("Quit", "Leave mcpen", self.action_quit)
