"""The list of runs, for switching between them."""

from dataclasses import dataclass
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.message import Message
from textual.widgets import Footer, Static

from mcpen.errors import McpenError
from mcpen.render.runs import provenance_lines, runs_table, summary_lines
from mcpen.services.runs import RunDescription, describe_run, list_runs
from mcpen.store.database import Database
from mcpen.store.records import Run
from mcpen.tui.background import in_background, plain
from mcpen.tui.screens.page import Page
from mcpen.tui.screens.run_name import RunNameDialog
from mcpen.tui.widgets.table import TableView


class RunsScreen(Page[Run | None]):
    """A table of runs over a description of the highlighted one. It closes with the chosen run."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,q,R", "dismiss", "Back"),
        Binding("n", "app.solve", "New run"),
        Binding("r", "resume", "Resume"),
        Binding("e", "rename", "Name"),
        Binding("W", "app.sweep", "Sweep"),
        Binding("v", "app.show_sweep", "Its sweep"),
        Binding("question_mark", "app.help", "Help"),
    ]
    DEFAULT_CSS = "RunsScreen VerticalScroll { padding: 0 1; height: auto; max-height: 45%; }"

    @dataclass
    class Resumed(Message):
        """A request to go on with a run."""

        run: Run

    def __init__(self, database: Database, run_id: int) -> None:
        super().__init__()
        self._database, self._runs, self._run_id = database, list_runs(database).runs, run_id

    def compose(self) -> ComposeResult:
        yield Static(id="headline")
        yield TableView()
        yield VerticalScroll(Static(id="description"))
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        self._list(self._runs, self._run_id)

    def on_screen_resume(self) -> None:
        """List the runs again, as the screen that was over this one may have changed them."""
        in_background(
            self,
            "list",
            lambda: list_runs(self._database).runs,
            lambda runs: self._list(runs, self.highlighted.run_id),
        )

    def _list(self, runs: list[Run], run_id: int) -> None:
        self._runs, table = runs or self._runs, self.query_one(TableView)
        text_table = runs_table(self._runs)
        title = f"{text_table.title or 'Runs'} in {self._database.path} · Enter opens one"
        self.query_one("#headline", Static).update(plain(title))
        table.show_table(text_table)
        table.go_to(next((at for at, run in enumerate(self._runs) if run.run_id == run_id), 0))

    @property
    def highlighted(self) -> Run:
        return self._runs[self.query_one(TableView).cursor]

    @on(TableView.Highlighted)
    def _describe(self, event: TableView.Highlighted) -> None:
        run_id = self._runs[event.at].run_id
        in_background(
            self,
            "describe",
            lambda: _lines(describe_run(self._database, run_id)),
            self._show,
            self._show_error,
        )

    def _show(self, lines: list[str]) -> None:
        self.query_one("#description", Static).update(plain("\n".join(lines)))

    def _show_error(self, error: McpenError) -> None:
        self._show([str(error)])

    @on(TableView.Selected)
    def _open(self, event: TableView.Selected) -> None:
        self.dismiss(self._runs[event.at])

    def action_resume(self) -> None:
        self.post_message(self.Resumed(self.highlighted))

    def action_rename(self) -> None:
        self.app.push_screen(RunNameDialog(self._database, self.highlighted))


def _lines(described: RunDescription) -> list[str]:
    summary = described.summary
    provenance = provenance_lines(summary.run, described.repeat_command, described.full_command)
    return [f"{summary.run.rules}.", *described.notes, *summary_lines(summary), "", *provenance]
