"""A run in progress."""

import os
import signal
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.message import Message
from textual.widgets import Footer, ProgressBar, Static

from mcpen.analysis.unmet_bounds import unmet_bounds
from mcpen.errors import McpenError
from mcpen.services.solve import carry_out
from mcpen.services.solve_input import Job
from mcpen.store.database import Database
from mcpen.support.interrupts import stop_on_signals
from mcpen.support.progress import ArchiveStatus, Observer, progress_table
from mcpen.tui.background import in_background, plain, tell
from mcpen.tui.screens.page import Page
from mcpen.tui.widgets.table import TableView


@dataclass
class Staged(Message):
    text: str


@dataclass
class Searched(Message):
    archives: Sequence[ArchiveStatus]
    fraction: float


class _Relay(Observer):
    """Runs on the solver's thread."""

    def __init__(self, screen: "SolvingScreen") -> None:
        self._screen = screen

    def stage(self, text: str) -> None:
        self._screen.post_message(Staged(text))

    def searched(self, archives: Sequence[ArchiveStatus], fraction: float) -> None:
        self._screen.post_message(Searched(archives, fraction))


class SolvingScreen(Page[int | None]):
    """Closes with the run's id, if it stored any plans."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "stop", "Stop, and keep what was found")
    ]

    def __init__(self, path: Path, job: Job) -> None:
        super().__init__()
        self._path, self._job, self._relay = path, job, _Relay(self)
        self._hung_up = False

    def compose(self) -> ComposeResult:
        yield Static(
            plain(f"Solving {self._job.brief.instance.name}: {self._job.settings.rules}"),
            id="headline",
        )
        yield Static("Starting…", id="status")
        yield ProgressBar()
        yield TableView()
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        self._restore_signals = stop_on_signals(self._hang_up)
        in_background(self, "solve", self._solve_or_leave, self._solved, self._failed)

    def on_unmount(self) -> None:
        self._relay.stopping = True
        if not self._hung_up:
            self._restore_signals()

    def _hang_up(self, *_: object) -> None:
        self._hung_up = True
        self._relay.stopping = True

    def _solve_or_leave(self) -> tuple[int | None, McpenError | None]:
        try:
            return self._solve()
        finally:
            if self._hung_up:  # The run is stored. Textual could hang on a terminal that is gone.
                os._exit(128 + signal.SIGINT)

    def _solve(self) -> tuple[int | None, McpenError | None]:
        with Database(self._path, create=True) as database:
            try:
                run = carry_out(self._job, database, self._relay)
            except KeyboardInterrupt:
                return None, McpenError("The run was stopped before it had found any plans.")
            return run.run_id, unmet_bounds(database, run)

    def _solved(self, result: tuple[int | None, McpenError | None]) -> None:
        run_id, error = result
        if error:
            tell(self, str(error), problem=True)
        self.dismiss(run_id)

    def _failed(self, error: McpenError) -> None:
        self._solved((None, error))

    def on_staged(self, event: Staged) -> None:
        self.query_one("#status", Static).update(plain(event.text))

    def on_searched(self, event: Searched) -> None:
        self.query_one(ProgressBar).update(total=1, progress=event.fraction)
        self.query_one(TableView).show_table(progress_table(event.archives))

    def action_stop(self) -> None:
        self._relay.stopping = True
        self.query_one("#status", Static).update("Stopping…")
