"""The form that starts a run. Its fields come from the table of settings."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Input, Label, Static

from mcpen.model.setting_spec import SettingGroup, SettingSpec
from mcpen.model.settings import SETTINGS, Settings, settings_in
from mcpen.support.text import printable
from mcpen.tui.background import in_background, plain
from mcpen.tui.screens.dialogs import Dialog

if TYPE_CHECKING:
    from mcpen.services.solve import PreparedRun

_INTRO = "A blank field takes the value shown in grey."
_INSTANCE_HELP = "A folder with units.csv and adjacency.csv, a graph, or a file of outlines."


class SolveForm(Dialog["PreparedRun"]):
    """A field for each setting. It closes with the run, once the input is found sound."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "app.focus_previous", priority=True),
        Binding("down", "app.focus_next", priority=True),
    ]
    DEFAULT_CSS = """
    SolveForm {
        #form { height: 100vh; max-height: 42; }
        #settings { height: 1fr; margin-top: 1; }
        .field { height: 1; }
        .field Label { width: 15; }
        .field Input { width: 1fr; }
        .group { color: #5fd7ff; text-style: underline; }
        #meaning { height: 3; padding-top: 1; color: #bcbcbc; }
        .problem { max-height: 8; }
    }
    """

    def __init__(self, db: Path, title: str = "New run", intro: str = _INTRO) -> None:
        super().__init__()
        self._db, self._title, self._intro = db, title, intro

    def compose(self) -> ComposeResult:
        with self.frame(self._title, "Enter to solve, ↑↓ to move, Esc to cancel") as frame:
            frame.id = "form"
            yield Static(plain(self._intro))
            with VerticalScroll(id="settings", can_focus=False):
                yield _field("instance", "chile-2017")
                for group in SettingGroup:
                    yield Static(plain(group), classes="group")
                    for spec in settings_in(group):
                        yield _field(spec.key, _placeholder(spec, Settings()))
            yield Static(id="meaning")
            yield Static(classes="problem")

    def on_mount(self) -> None:
        self._read_defaults()

    @property
    def _instance(self) -> str | None:
        return _expand_home(self.query_one("#instance", Input).value.strip()) or None

    @on(Input.Changed, "#instance")
    def _read_defaults(self) -> None:
        """Show in grey what the instance's instance.toml gives, once there is such an instance."""
        instance = self._instance

        def read() -> Settings:
            from mcpen.services.solve import default_settings  # Too slow for the screen's thread.

            return default_settings(instance)

        show = self._show_defaults
        in_background(self, "defaults", read, show, lambda _: show(Settings()))

    def _show_defaults(self, defaults: Settings) -> None:
        for box in self.query(Input):
            if spec := SETTINGS.get(str(box.id)):
                box.placeholder = _placeholder(spec, defaults)

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        spec = SETTINGS.get(str(event.widget.id))
        meaning = spec.description if spec else _INSTANCE_HELP
        if spec and spec.kind is bool:
            meaning += " Type yes or no."
        self.query_one("#meaning", Static).update(plain(meaning))

    def on_input_submitted(self) -> None:
        texts = {str(box.id): box.value.strip() for box in self.query(Input) if box.value.strip()}
        flags = {key: _parse(key, text) for key, text in texts.items() if key in SETTINGS}
        instance = self._instance

        def prepare() -> "PreparedRun":
            from mcpen.services.solve import prepare_run  # Too slow for the screen's thread.

            return prepare_run(instance, flags, self._db)

        in_background(self, "check", prepare, self.dismiss, self.show_error)


def _field(key: str, placeholder: str) -> Horizontal:
    label = Label(key.replace("_", " ").capitalize())
    return Horizontal(label, Input(placeholder=placeholder, id=key, compact=True), classes="field")


def _placeholder(spec: SettingSpec, defaults: Settings) -> str:
    value = getattr(defaults, spec.key)
    if spec.kind is bool:
        return "yes" if value else "no"
    return spec.unset if value is None else printable(spec.spell(value))


def _parse(key: str, text: str) -> Any:
    spec = SETTINGS[key]
    return spec.parse(_expand_home(text) if spec.names_file else text)


def _expand_home(path: str) -> str:
    """Expand `~` as a shell does. Path.expanduser would raise on an unknown user."""
    return os.path.expanduser(path)  # noqa: PTH111
