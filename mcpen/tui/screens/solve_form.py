"""The form that starts a run."""

from pathlib import Path
from typing import TYPE_CHECKING

from textual.app import ComposeResult
from textual.widgets import Static

from mcpen.store.records import Run
from mcpen.tui.background import in_background, plain
from mcpen.tui.screens.dialogs import Dialog
from mcpen.tui.widgets.setting_fields import SettingFields

if TYPE_CHECKING:
    from mcpen.services.solve import PreparedRun

_WELCOME = (
    "There are no plans in {} yet. Press Enter to draw districts for Chile's Chamber of Deputies,"
    " which takes about a minute; or first change what is shown in grey."
)
_INTRO = "These are the settings of run {}. A blank field takes the value shown in grey."
_KEYS = "Enter to solve, ↑↓ to move, PgDn for the next group, Esc to cancel"


class SolveForm(Dialog["PreparedRun"]):
    """A field for each setting, starting from the open run's. With no run, it is the welcome."""

    DEFAULT_CSS = """
    SolveForm {
        #form { height: 100vh; max-height: 46; }
        .problem { max-height: 8; }
    }
    """

    def __init__(self, db: Path, run: Run | None = None) -> None:
        super().__init__()
        self._db, self._run, self._fields = db, run, SettingFields(run)

    def compose(self) -> ComposeResult:
        run = self._run
        with self.frame("New run" if run else "Welcome to mcpen", _KEYS) as frame:
            frame.id = "form"
            yield Static(plain(_INTRO.format(run.run_id) if run else _WELCOME.format(self._db)))
            yield self._fields
            yield Static(classes="problem")

    def on_input_submitted(self) -> None:
        instance, flags = self._fields.instance, self._fields.flags

        def prepare() -> "PreparedRun":
            from mcpen.services.solve import prepare_run  # Too slow for the screen's thread.

            return prepare_run(instance, flags, self._db)

        in_background(self, "check", prepare, self.dismiss, self.show_error)
