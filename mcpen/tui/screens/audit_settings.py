"""The form for an audit's ensemble."""

from typing import Any

from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.widgets import Input, Label, Static

from mcpen.errors import InputError
from mcpen.services.audit import AuditSettings
from mcpen.tui.screens.dialogs import Dialog

_FIELDS: dict[str, tuple[type, str]] = {
    "tolerance": (float, "In percent. By default, the plan's own worst in each region"),
    "require": (str, "Tests that each region's plans must pass, as: splits <= 3"),
    "samples": (int, "By default up to 10,000. Under 1,000, chains may not mix"),
    "seed": (int, "1"),
    "method": (str, "auto, exact or chain"),
    "ensemble": (int, "Or else the number of a stored ensemble to use"),
}


class AuditSettingsDialog(Dialog[AuditSettings]):
    """A field for each flag of `mcpen audit` that defines the ensemble."""

    DEFAULT_CSS = """
    AuditSettingsDialog {
        Horizontal { height: 1; }
        Label { width: 11; }
        Input { width: 1fr; }
    }
    """

    def __init__(self, settings: AuditSettings) -> None:
        super().__init__()
        self._settings = settings

    def compose(self) -> ComposeResult:
        with self.frame("The ensemble", "Enter to audit, Tab for the next field, Esc to cancel"):
            for key, (_, hint) in _FIELDS.items():
                value = getattr(self._settings, key)
                with Horizontal():
                    yield Label(key)
                    yield Input("" if value is None else str(value), hint, id=key, compact=True)
            yield Static(classes="problem")

    def on_input_submitted(self) -> None:
        texts = {str(field.id): field.value.strip() for field in self.query(Input)}
        try:
            self.dismiss(AuditSettings(**{k: _read(k, text) for k, text in texts.items() if text}))
        except InputError as error:
            self.show_error(error)


def _read(key: str, text: str) -> Any:
    """Convert a field's text. What is no number stays text, for the settings to refuse."""
    kind = _FIELDS[key][0]
    try:
        return kind(text.removesuffix("%") if kind is float else text)
    except ValueError:
        return text
