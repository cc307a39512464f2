"""The screen of a run in progress."""

import os
import signal
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.message import Message
from textual.widgets import Footer, ProgressBar, Static

from mcpen.errors import McpenError
from mcpen.model.progress import ArchiveStatus, SearchObserver
from mcpen.render.progress import progress_table
from mcpen.render.unmet_bounds import empty_lines
from mcpen.services.solve import PreparedRun, SolveResult, solve_prepared
from mcpen.support.interrupts import stop_on_signals
from mcpen.tui.background import in_background, plain
from mcpen.tui.screens.page import Page
from mcpen.tui.widgets.table import TableView


class SolveEnding(NamedTuple):
    """How a run from the UI ended."""

    run_id: int | None
    """None if it stored no plans."""
    notes: Sequence[str]
    """The warnings that the shell would have printed."""
    error: McpenError | None


@dataclass
class StageChanged(Message):
    """The start of a new stage of the run."""

    text: str


@dataclass
class Warned(Message):
    """A warning from the run."""

    text: str


@dataclass
class Searched(Message):
    """The progress of each archive's search."""

    archives: Sequence[ArchiveStatus]
    fraction: float


class _Relay(SearchObserver):
    """An observer that passes progress from the solver's thread to the screen."""

    def __init__(self, screen: "SolvingScreen") -> None:
        self._screen = screen
        self.warnings: list[str] = []

    def stage(self, text: str) -> None:
        self._screen.post_message(StageChanged(text))

    def warn(self, text: str) -> None:
        self.warnings.append(text)
        self._screen.post_message(Warned("\n".join(self.warnings)))

    def searched(self, archives: Sequence[ArchiveStatus], fraction: float) -> None:
        self._screen.post_message(Searched(archives, fraction))


class SolvingScreen(Page[SolveEnding]):
    """A run's stage, warnings and archives. It carries out the run, and closes at its end."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "stop", "Stop, and keep what was found")
    ]
    DEFAULT_CSS = """
    SolvingScreen {
        ProgressBar { padding: 0 1; }
        #notes { display: none; max-height: 35%; }
    }
    """

    def __init__(self, prepared: PreparedRun) -> None:
        super().__init__()
        self._prepared, self._relay = prepared, _Relay(self)
        self._hung_up = False

    def compose(self) -> ComposeResult:
        name, rules = self._prepared.input.instance.name, self._prepared.settings.rules
        yield Static(plain(f"Solving {name}: {rules}"), id="headline")
        yield Static(id="notes")
        yield Static("Starting…", id="status")
        yield ProgressBar()
        yield TableView()
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        self._restore_signals = stop_on_signals(self._hang_up)
        in_background(self, "solve", self._solve, self._solved, self._failed)

    def on_unmount(self) -> None:
        self._relay.stopping = True
        if not self._hung_up:
            self._restore_signals()

    def _hang_up(self, *_: object) -> None:
        self._hung_up = True
        self._relay.stopping = True

    def _solve(self) -> SolveResult:
        try:
            return solve_prepared(self._prepared, self._relay)
        except KeyboardInterrupt:
            raise McpenError("The run was stopped before it had found any plans.") from None
        finally:
            if self._hung_up:  # The run is stored. Textual could hang on a terminal that is gone.
                os._exit(128 + signal.SIGINT)

    def _solved(self, result: SolveResult) -> None:
        notes = [*self._relay.warnings, *empty_lines(result.summary), *result.warnings]
        self.dismiss(SolveEnding(result.run.run_id, notes, result.unmet))

    def _failed(self, error: McpenError) -> None:
        self.dismiss(SolveEnding(None, self._relay.warnings, error))

    def on_stage_changed(self, event: StageChanged) -> None:
        self.query_one("#status", Static).update(plain(event.text))

    def on_warned(self, event: Warned) -> None:
        notes = self.query_one("#notes", Static)
        notes.display = True
        notes.update(plain(event.text))

    def on_searched(self, event: Searched) -> None:
        self.query_one(ProgressBar).update(total=1, progress=event.fraction)
        self.query_one(TableView).show_table(progress_table(event.archives))

    def action_stop(self) -> None:
        self._relay.stopping = True
        self.query_one("#status", Static).update("Stopping…")
