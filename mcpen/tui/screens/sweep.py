"""A sweep's table and chart, which fill in as its points are solved."""

from typing import ClassVar

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container
from textual.widget import Widget
from textual.widgets import Footer, Static

from mcpen.model.sweep import PointOutcome
from mcpen.render.chart import Chart
from mcpen.render.sweeps import point_line, sweep_chart, sweep_table
from mcpen.services.sweep import BackgroundSweep, SweepProgress, SweepResult
from mcpen.support.text import counted
from mcpen.tui.background import copy, notify, plain
from mcpen.tui.screens.page import Page
from mcpen.tui.widgets.table import TableView

_POLL_SECONDS = 0.2


class ChartView(Widget):
    """A chart, drawn to fit."""

    chart: Chart | None = None

    def render(self) -> Text:
        if not self.chart:
            return Text("The chart needs two points with a plan.", "italic")
        text = plain("\n".join(self.chart.lines(self.size.width, self.size.height)))
        text.no_wrap = True
        text.highlight_regex("[·│┤└─┬]+", "#8a8a8a")
        text.highlight_regex("◉", "bold #5fd7ff")
        return text


class SweepScreen(Page[int]):
    """A running or a stored sweep. It closes with the id of the run to open, if one is chosen."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,q", "leave", "Stop or back"),
        Binding("ctrl+c", "leave", show=False),
        Binding("enter", "open", "Open its run", priority=True),
        Binding("y", "copy", "Copy as CSV"),
        Binding("i", "notes", "All notes"),
        Binding("question_mark", "app.help", "Help"),
    ]
    DEFAULT_CSS = """
    SweepScreen {
        #panes { height: 1fr; }
        ChartView { height: 55%; padding: 0 1; }
        #status { height: 2; }
        #notes { height: auto; max-height: 4; }
        #key { display: none; padding: 0 1; color: #bcbcbc; }
        &.wide #panes { layout: horizontal; }
        &.wide TableView { width: 2fr; }
        &.wide ChartView { width: 3fr; height: 1fr; max-height: 32; }
        &.wide #notes { max-height: 8; }
        &.wide #key { display: block; }
    }
    """

    def __init__(self, sweep: BackgroundSweep | SweepResult) -> None:
        super().__init__()
        self._running_sweep = sweep if isinstance(sweep, BackgroundSweep) else None
        stored = None if isinstance(sweep, BackgroundSweep) else sweep
        self._progress = SweepProgress(stored, has_ended=bool(stored))

    def compose(self) -> ComposeResult:
        yield Static(id="headline")
        with Container(id="panes"):
            yield TableView()
            yield ChartView()
        yield Static(id="status")
        yield Static(id="notes")
        yield Static(id="key")
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        self._show()
        if self._running_sweep:
            self.set_interval(_POLL_SECONDS, self._poll)

    def on_unmount(self) -> None:
        if self._running_sweep:
            self._running_sweep.close()

    def _poll(self) -> None:
        if self._running_sweep and (progress := self._running_sweep.poll()) != self._progress:
            self._progress = progress
            self._show()
            if progress.error:
                notify(self, progress.error, problem=True)

    def _show(self) -> None:
        result = self._progress.result
        self.query_one("#headline", Static).update(plain(self._headline()))
        if result:
            table = sweep_table(result.keys, result.outcomes)
            self.query_one(TableView).show_table(table)
            self.query_one("#key", Static).update(plain("\n".join(table.key)))
        notes = self.query_one("#notes", Static)
        notes.update(plain("\n".join(self._notes)))
        notes.display = bool(self._notes)
        self._show_point()

    @property
    def _notes(self) -> list[str]:
        result = self._progress.result
        return [*self._progress.notes, *(result.notes if result else ())]

    def action_notes(self) -> None:
        notify(self, "\n".join(self._notes) or "This sweep has no notes.")

    def _headline(self) -> str:
        if not (result := self._progress.result):
            return "Sweep"
        title, points = f"Sweep of {', '.join(result.keys)}", counted(result.total, "point")
        if not self._progress.has_ended:
            return f"{title} · {len(result.outcomes)} of {points} done…"
        done = points if result.is_complete else f"stopped after {len(result.outcomes)} of {points}"
        return f"{title} · {done} · each is kept as a run"

    @property
    def _highlighted(self) -> PointOutcome | None:
        result = self._progress.result
        outcomes = result.outcomes if result else ()
        return outcomes[self.query_one(TableView).cursor] if outcomes else None

    @on(TableView.Highlighted)
    def _show_point(self) -> None:
        progress, point, view = self._progress, self._highlighted, self.query_one(ChartView)
        if result := progress.result:
            view.chart = sweep_chart(result.keys, result.outcomes, point)
            view.refresh()
        status = progress.error or (point_line(point) if point else progress.stage)
        self.query_one("#status", Static).update(plain(status))

    def action_leave(self) -> None:
        if self._running_sweep and not self._progress.has_ended:
            self._running_sweep.stop()
            self.query_one("#status", Static).update("Stopping. The finished points are kept.")
        else:
            self.dismiss()

    @on(TableView.Selected)
    def action_open(self) -> None:
        point = self._highlighted
        if not self._progress.has_ended:
            notify(self, "The sweep is still going. Esc stops it, and keeps the finished points.")
        elif point and point.run_id:
            self.dismiss(point.run_id)

    def action_copy(self) -> None:
        if result := self._progress.result:
            copy(self, "the sweep's table", lambda: "".join(result.as_csv()))
