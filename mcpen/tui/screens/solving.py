"""The screen of a run in progress."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Footer, Static

from mcpen.render.progress import progress_table
from mcpen.services.solve import BackgroundRun, RunProgress
from mcpen.tui.background import plain
from mcpen.tui.screens.page import Page
from mcpen.tui.widgets.run_line import RunLine
from mcpen.tui.widgets.table import TableView

_REDRAW_SECONDS = 0.5


class SolvingScreen(Page[None]):
    """The stage, warnings and archives of the run in the background."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,q,n", "dismiss", "Back to the plans"),
        Binding("s", "stop", "Stop, and keep what was found"),
    ]
    DEFAULT_CSS = "SolvingScreen #notes { height: auto; max-height: 35%; }"

    def __init__(self, background: BackgroundRun) -> None:
        super().__init__()
        self._background, self._line, self._table = background, RunLine(), TableView()
        self._shown: RunProgress | None = None

    def compose(self) -> ComposeResult:
        yield Static(id="headline")
        yield self._line
        yield Static(id="notes")
        yield self._table
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        self._redraw()
        self.set_interval(_REDRAW_SECONDS, self._redraw)

    def _redraw(self) -> None:
        progress = self._background.progress
        self._line.show(None if progress.has_ended else self._background)
        if progress != self._shown:
            self.query_one("#headline", Static).update(plain(_headline(progress)))
            self._shown, row = progress, self._table.cursor
            self.query_one("#notes", Static).update(
                plain("\n".join([*progress.notes, progress.error]).strip())
            )
            self._table.show_table(progress_table(progress.archives))
            self._table.go_to(row)

    def action_stop(self) -> None:
        self._background.stop()


def _headline(progress: RunProgress) -> str:
    if not progress.has_ended:
        return "The run goes on until it has finished, or you stop it or leave mcpen"
    return f"Run {progress.run_id} has {'finished' if progress.outcome else 'stopped'}"
