"""The form for the thresholds of a replayed election."""

from dataclasses import replace

from textual.app import ComposeResult
from textual.widgets import Input, Label, Static

from mcpen.errors import InputError
from mcpen.model.voting import ElectoralSystem
from mcpen.tui.screens.dialogs import Dialog


class ThresholdsDialog(Dialog[ElectoralSystem]):
    """Two percentages. It closes with the system that has them."""

    def __init__(self, system: ElectoralSystem) -> None:
        super().__init__()
        self._system = system

    def compose(self) -> ComposeResult:
        fields = {
            "of a district's votes": self._system.threshold,
            "of the nation's votes": self._system.national_threshold,
        }
        with self.frame("Thresholds", "Tab for the next, Enter to apply, Esc to cancel"):
            for place, percent in fields.items():
                yield Label(f"To win a seat, a list needs this percentage {place}")
                yield Input(f"{percent:g}" if percent else "", placeholder="none", compact=True)
            yield Static(classes="problem")

    def on_input_submitted(self) -> None:
        try:
            local, national = (_percent(field.value) for field in self.query(Input))
        except InputError as error:
            self.show_error(error)
        else:
            self.dismiss(replace(self._system, threshold=local, national_threshold=national))


def _percent(text: str) -> float:
    problem = InputError(f"'{text}' is no percentage.", "Type one from 0 to 100, such as 5.")
    try:
        percent = float(text.strip().removesuffix("%").replace(",", ".") or 0)
    except ValueError:
        raise problem from None
    if not 0 <= percent <= 100:
        raise problem
    return percent
