"""The form that starts a run."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from textual.app import ComposeResult
from textual.message import Message
from textual.widgets import Static

from mcpen.store.records import Run
from mcpen.tui.background import plain
from mcpen.tui.screens.dialogs import Dialog
from mcpen.tui.widgets.setting_fields import FormField, SettingFields

_WELCOME = (
    "There are no plans in {} yet. Press Enter to draw districts for Chile's Chamber of Deputies,"
    " and look at today's meanwhile; or first change what is shown in grey."
)
_INTRO = "These are the settings of run {}. A blank field takes the value shown in grey."
_NAME = FormField("name", "", "A name for the run, which --run then takes.")
_KEYS = "Enter to solve, ↑↓ to move, PgDn for the next group, Esc to cancel"


class SolveForm(Dialog[None]):
    """A field for each setting, starting from the open run's. With no run, it is the welcome."""

    DEFAULT_CSS = """
    SolveForm {
        #form { height: 100vh; max-height: 48; }
        .problem { max-height: 8; }
    }
    """

    @dataclass
    class Submitted(Message):
        """A request for a run. The form stays open, for any fault that is found in its input."""

        instance: str | None
        flags: dict[str, Any]

    def __init__(
        self, db: Path, run: Run | None = None, flags: Mapping[str, Any] | None = None
    ) -> None:
        """`flags` are those that a new run inherits from `run`."""
        super().__init__()
        self._db, self._run = db, run
        self._fields = SettingFields(run, flags or {}, after=[_NAME])
        self._problem = ""

    def compose(self) -> ComposeResult:
        run = self._run
        with self.frame("New run" if run else "Welcome to mcpen", _KEYS) as frame:
            frame.id = "form"
            yield Static(plain(_INTRO.format(run.run_id) if run else _WELCOME.format(self._db)))
            yield self._fields
            yield Static(classes="problem")

    def on_input_submitted(self) -> None:
        flags = self._fields.flags | {"name": self._fields.text("name") or None}
        self.post_message(self.Submitted(self._fields.instance, flags))

    def show_stage(self, stage: str) -> None:
        """Say what is being done while the run is not yet known to be sound."""
        self.show_problem(f"{stage}…")

    def show_problem(self, problem: str) -> None:
        """Say why the run did not start."""
        if self.is_mounted and problem != self._problem:
            self._problem = problem
            self.query_one(".problem", Static).update(plain(problem))
