"""The form that starts a sweep from a run's map and rules."""

from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Input, Label, Static

from mcpen.model.settings import SETTINGS
from mcpen.model.sweep import POINT_DEFAULTS, suggested_axis
from mcpen.store.records import Run
from mcpen.tui.background import in_background, plain
from mcpen.tui.screens.dialogs import Dialog

if TYPE_CHECKING:
    from mcpen.services.sweep import SweepRequest

_INTRO = "See what other rules do to the lowest MAL. What is not varied is as in run {}: {}."
_HELP = (
    "Write SETTING=VALUES. Values are a list, 120,155, or FIRST:LAST:STEP. Several lines cross, "
    "and one value just sets a rule. Settings: districts, seats, min_seats, max_seats, population, "
    "region_column, and the others of `mcpen solve`."
)


class SweepForm(Dialog["SweepRequest"]):
    """What to vary. It closes with the request, once its values and the map are found sound."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "app.focus_previous", priority=True),
        Binding("down", "app.focus_next", priority=True),
    ]
    DEFAULT_CSS = """
    SweepForm {
        .field { height: 1; }
        .field Label { width: 10; }
        .field Input { width: 1fr; }
        .field:focus-within Label { text-style: bold reverse; }
        #intro { margin-bottom: 1; }
        #help { margin-top: 1; color: #bcbcbc; }
    }
    """

    def __init__(self, db: Path, run: Run) -> None:
        super().__init__()
        self._db, self._run = db, run

    def compose(self) -> ComposeResult:
        run = self._run
        with self.frame("Sweep", "Enter to start, ↑↓ to move, Esc to cancel"):
            intro = _INTRO.format(run.run_id, f"{run.instance}, {run.rules}")
            yield Static(plain(intro), id="intro")
            yield _field("Vary", Input(suggested_axis(run.rules), classes="vary", compact=True))
            for example in ("such as min_seats=2,3", ""):
                yield _field("and", Input(placeholder=example, classes="vary", compact=True))
            yield _field("Name", Input(placeholder="for its runs", id="name", compact=True))
            effort = f"{POINT_DEFAULTS['effort']}, for each point"
            yield _field("Effort", Input(placeholder=effort, id="effort", compact=True))
            yield Static(plain(_HELP), id="help")
            yield Static(classes="problem")

    def on_input_submitted(self) -> None:
        vary = [text for box in self.query(".vary").results(Input) if (text := box.value.strip())]
        name, effort = (self.query_one(key, Input).value.strip() for key in ("#name", "#effort"))
        flags = {
            "name": name or None,
            "effort": SETTINGS["effort"].parse(effort) if effort else None,
        }

        def check() -> "SweepRequest":
            from mcpen.services.sweep import SweepRequest, plan_sweep  # Slow to import.

            request = SweepRequest(vary, None, flags, self._db, self._run.run_id)
            plan_sweep(request)
            return request

        self.query_one(".problem", Static).update("Checking…")
        in_background(self, "check", check, self.dismiss, self.show_error)


def _field(label: str, box: Input) -> Horizontal:
    return Horizontal(Label(label), box, classes="field")
