"""The list of runs, for switching between them."""

from dataclasses import dataclass
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.message import Message
from textual.widgets import Footer, Static

from mcpen.errors import McpenError
from mcpen.render.runs import provenance_lines, runs_table, summary_lines
from mcpen.services.runs import RunDescription, describe_run, list_runs
from mcpen.store.database import Database
from mcpen.store.records import Run
from mcpen.tui.background import in_background, plain
from mcpen.tui.screens.page import Page
from mcpen.tui.widgets.table import TableView


class RunsScreen(Page[Run | None]):
    """A table of runs over a description of the highlighted one. It closes with the chosen run."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,q,R", "dismiss", "Back"),
        Binding("n", "app.solve", "New run"),
        Binding("r", "resume", "Resume"),
        Binding("question_mark", "app.help", "Help"),
    ]
    DEFAULT_CSS = "RunsScreen #description { padding: 0 1; height: auto; max-height: 65%; }"

    @dataclass
    class Resumed(Message):
        """A request to go on with a run."""

        run: Run

    def __init__(self, database: Database, run_id: int) -> None:
        super().__init__()
        self._database, self._runs, self._run_id = database, list_runs(database).runs, run_id

    def compose(self) -> ComposeResult:
        yield Static(plain(f"Runs in {self._database.path} · Enter opens one"), id="headline")
        yield TableView()
        yield Static(id="description")
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        self.query_one(TableView).show_table(runs_table(self._runs))
        rows = (row for row, run in enumerate(self._runs) if run.run_id == self._run_id)
        self.query_one(TableView).go_to(next(rows, 0))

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
        self.post_message(self.Resumed(self._runs[self.query_one(TableView).cursor]))


def _lines(described: RunDescription) -> list[str]:
    summary = described.summary
    provenance = provenance_lines(summary.run, described.repeat_command)
    return [f"{summary.run.rules}.", *described.notes, *summary_lines(summary), "", *provenance]
