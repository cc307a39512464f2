"""The fields of a form that starts runs. They come from the table of settings."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, ClassVar, NamedTuple

from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.widgets import Input, Label, Static

from mcpen.model.setting_spec import SettingGroup, SettingSpec
from mcpen.model.settings import SETTINGS, Settings, settings_in
from mcpen.services.solve import default_settings
from mcpen.store.records import Run
from mcpen.support.text import printable
from mcpen.tui.background import in_background, plain

_INSTANCE_HELP = "A folder with units.csv and adjacency.csv, a graph, or a file of outlines."


class FormField(NamedTuple):
    """A line of a form. `key` gives its label, and the id of its `Input`."""

    key: str
    placeholder: str
    meaning: str


class SettingFields(Vertical):
    """The instance and every setting by group, over the meaning of the focused field.

    A form's own fields are `extra`, which come before the instance, and those `after` it.
    The settings start from `run` and its `flags`, if given. A blank one takes the default, in grey.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "app.focus_previous", priority=True),
        Binding("down", "app.focus_next", priority=True),
        Binding("pageup", "jump(-1)", priority=True),
        Binding("pagedown", "jump(1)", priority=True),
    ]
    DEFAULT_CSS = """
    SettingFields {
        height: 1fr;
        margin-top: 1;
        #settings { height: 1fr; }
        .field { height: 1; }
        .field Label { width: 15; }
        .field Input { width: 1fr; }
        .field:focus-within Label { text-style: bold reverse; }
        .group { color: #5fd7ff; text-style: underline; }
        #meaning { height: 3; padding-top: 1; color: #bcbcbc; }
    }
    """

    def __init__(
        self,
        run: Run | None,
        flags: Mapping[str, Any],
        *extra: FormField,
        after: Sequence[FormField] = (),
    ) -> None:
        super().__init__()
        self._run, self._run_flags = run, flags
        instance = FormField("instance", run.source if run else "chile-2017", _INSTANCE_HELP)
        self._groups: dict[str, list[FormField]] = {
            "": [*extra, instance, *after],
            **{str(group): [*map(_setting_field, settings_in(group))] for group in SettingGroup},
        }
        self._meanings = {f.key: f.meaning for fields in self._groups.values() for f in fields}
        self._inherited: dict[str, str] = {}
        """The texts that were filled in from the run."""

    def compose(self) -> ComposeResult:
        with VerticalScroll(id="settings", can_focus=False):
            for heading, fields in self._groups.items():
                if heading:
                    yield Static(plain(heading), classes="group")
                for key, placeholder, _ in fields:
                    box = Input(placeholder=printable(placeholder), id=key, compact=True)
                    yield Horizontal(
                        Label(key.replace("_", " ").capitalize()), box, classes="field"
                    )
        yield Static(id="meaning")

    def on_mount(self) -> None:
        self._read_defaults()

    def text(self, key: str) -> str:
        """Give what a field holds."""
        return self._box(key).value.strip()

    @property
    def instance(self) -> str | None:
        """The INSTANCE to solve; None for the default."""
        return _expand_home(self.text("instance")) or (self._run.source if self._run else None)

    @property
    def flags(self) -> dict[str, Any]:
        """The settings whose fields are not blank, not yet checked."""
        typed = {
            key: spec.parse(_expand_home(text) if spec.names_file else text)
            for key, spec in SETTINGS.items()
            if (text := self.text(key))
        }
        return typed | {key: value for key, value in self._of_run.items() if key not in SETTINGS}

    @property
    def _of_run(self) -> Mapping[str, Any]:
        """The run's flags, for as long as the instance is its map."""
        return self._run_flags if self._run and self.instance == self._run.source else {}

    def _box(self, key: str) -> Input:
        return self.query_one(f"#{key}", Input)

    @on(Input.Changed, "#instance")
    def _read_defaults(self) -> None:
        """Show the instance's defaults, and the run's own settings for as long as it is its map."""
        self._inherit({key: value for key, value in self._of_run.items() if key in SETTINGS})
        read = partial(default_settings, self.instance)
        show, defaults = self._show_defaults, Settings if "no_defaults" in self._of_run else read
        in_background(self, "defaults", defaults, show, lambda _: show(Settings()))

    def _inherit(self, flags: Mapping[str, Any]) -> None:
        """Fill in these settings in place of the last ones, but leave what has been typed."""
        texts = {key: SETTINGS[key].show(value) for key, value in flags.items()}
        for key in texts | self._inherited if texts != self._inherited else ():
            if self.text(key) == self._inherited.get(key, ""):
                self._box(key).value = texts.get(key, "")
        self._inherited = texts

    def _show_defaults(self, defaults: Settings) -> None:
        for key, spec in SETTINGS.items():
            self._box(key).placeholder = printable(spec.show(getattr(defaults, key)))

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        self.query_one("#meaning", Static).update(plain(self._meanings[str(event.widget.id)]))

    def action_jump(self, step: int) -> None:
        """Go to the first field of the next group, or of the one before."""
        groups = [[field.key for field in fields] for fields in self._groups.values()]
        here = next(at for at, keys in enumerate(groups) if self._box_has_focus(keys))
        first = self._box(groups[(here + step) % len(groups)][0])
        first.focus(scroll_visible=False)
        top = max(0, first.region.y - self._box(groups[0][0]).region.y - 1)
        self.query_one("#settings").scroll_to(y=top, animate=False)

    def _box_has_focus(self, keys: list[str]) -> bool:
        return self.screen.focused is not None and self.screen.focused.id in keys


def _setting_field(spec: SettingSpec) -> FormField:
    meaning = spec.description + (" Type yes or no." if spec.kind is bool else "")
    if spec.choices:
        meaning += f" Type {' or '.join(spec.choices)}."
    return FormField(spec.key, spec.show(spec.default), meaning)


def _expand_home(path: str) -> str:
    """Expand `~` as a shell does. Path.expanduser would raise on an unknown user."""
    return os.path.expanduser(path)  # noqa: PTH111
