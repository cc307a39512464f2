"""The dialog that names a run."""

from textual.app import ComposeResult
from textual.widgets import Input, Static

from mcpen.services.runs import rename_run
from mcpen.store.database import Database
from mcpen.store.records import Run
from mcpen.tui.background import in_background
from mcpen.tui.screens.dialogs import Dialog


class RunNameDialog(Dialog[Run]):
    """A field for the name. It closes with the run, once that is renamed."""

    def __init__(self, database: Database, run: Run) -> None:
        super().__init__()
        self._database, self._run = database, run

    def compose(self) -> ComposeResult:
        with self.frame(f"Name run {self._run.run_id}"):
            yield Input(self._run.name or "", placeholder="no name", compact=True)
            yield Static(classes="problem")

    def on_input_submitted(self, event: Input.Submitted) -> None:
        def rename() -> Run:
            return rename_run(self._database, self._run.run_id, event.value.strip()).runs[0]

        in_background(self, "rename", rename, self.dismiss, self.show_error)
