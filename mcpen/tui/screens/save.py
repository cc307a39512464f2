"""What the dialogs that write a file share."""

import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Input, Label, Static

from mcpen.errors import McpenError
from mcpen.services.common.result import Result
from mcpen.services.export import FileExistsInputError
from mcpen.tui.background import in_background, notify, plain
from mcpen.tui.screens.dialogs import Confirm, Dialog

Choice = TypeVar("Choice")


def radio_lines(captions: Mapping[Choice, str], chosen: Choice) -> Iterator[str]:
    """Write a line for each choice, and mark the chosen one."""
    return (f"({'●' if key == chosen else ' '}) {text}" for key, text in captions.items())


class SaveDialog(Dialog[None]):
    """A choice of path, with options below. It shows the full path, and asks before overwriting."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "choose(-1)"),
        Binding("down,tab", "choose(1)"),
    ]

    def __init__(self, title: str, name: str, choice: str = "") -> None:
        """Suggest `name` as the path. `choice` names what the arrow keys choose, if anything."""
        super().__init__()
        self._title, self._suggested, self._choice = title, name, choice

    def option_lines(self) -> list[str]:
        """Show the options as they stand."""
        raise NotImplementedError

    def writer(self, path: Path, force: bool) -> Callable[[], object]:
        """Give the work that writes the file, with the options as they stand."""
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        arrows = f"↑↓ for the {self._choice}, " if self._choice else ""
        with self.frame(self._title, f"Enter to write, {arrows}Esc to cancel"):
            yield Label("Save as")
            yield Input(self._suggested, compact=True)
            yield Static(id="path")
            yield Static(id="formats")
            yield Static(classes="problem")

    @property
    def path(self) -> Path:
        # Path.expanduser raises on an unknown user, which half-typed text often is.
        return Path(os.path.abspath(os.path.expanduser(self.query_one(Input).value.strip())))  # noqa: PTH100, PTH111

    def show_options(self) -> None:
        self.query_one("#formats", Static).update(plain("\n".join(self.option_lines())))
        self.query_one("#path", Static).update(plain(str(self.path)))

    def on_input_changed(self) -> None:
        self.show_options()

    def on_input_submitted(self) -> None:
        self._save(force=False)

    def _save(self, force: bool) -> None:
        path = self.path

        def written(result: object) -> None:
            # A folder has a note for each file, which a small screen has no room for.
            notes = result.notes if isinstance(result, Result) and not path.is_dir() else ()
            notify(self, " ".join(notes) or f"Wrote {path}")
            self.dismiss()

        self.query_one(".problem", Static).update("Writing…")
        in_background(self, "write", self.writer(path, force), written, self._failed)

    def _failed(self, error: McpenError) -> None:
        if isinstance(error, FileExistsInputError):
            self.query_one(".problem", Static).update("")
            question = Confirm(f"{error.cause} Overwrite it?", "Overwrite")
            self.app.push_screen(question, lambda yes: self._save(force=True) if yes else None)
        else:
            self.show_error(error)
