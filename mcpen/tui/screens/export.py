"""The dialog for writing a file."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Input, Label, Static

from mcpen.errors import McpenError
from mcpen.model.plan_format import PlanFormat
from mcpen.services.common.result import Result
from mcpen.services.export import (
    FileExistsInputError,
    export_picks,
    export_plan,
    suggested_file_name,
)
from mcpen.store.database import Database
from mcpen.store.records import StoredPlan
from mcpen.tui.background import in_background, notify, plain
from mcpen.tui.screens.dialogs import Confirm, Dialog

Write = Callable[..., object]
"""A service that writes, given the path, the format, whether to overwrite, and any `labels=`."""

_FORMATS = {
    PlanFormat.CSV: "CSV, for spreadsheets",
    PlanFormat.ASSIGNMENT: "id,district only, for Dave's Redistricting and Districtr",
    PlanFormat.GEOJSON: "GeoJSON, for map programs",
}
_LABELS = "Labels, as on the map, in place of numbers (Ctrl+L)"
_ASSIGNMENT_CAVEAT = "Those two import it only if its ids are those of their own units."


class ExportDialog(Dialog[None]):
    """A choice of path and format. It shows the full path, and asks before overwriting."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "format(-1)"),
        Binding("down,tab", "format(1)"),
        Binding("ctrl+l", "labels"),
    ]

    def __init__(self, title: str, name: str, write: Write, is_plan: bool = True) -> None:
        super().__init__()
        self._title, self._suggested, self._write = title, name, write
        self._formats, self._format = list(_FORMATS) if is_plan else [], PlanFormat.CSV
        self._labels = False

    @classmethod
    def of_plan(cls, database: Database, plan: StoredPlan) -> "ExportDialog":
        """Make the dialog that exports one plan."""
        write = partial(export_plan, database, plan)
        return cls(f"Export {plan}", suggested_file_name(plan), write)

    @classmethod
    def of_picks(cls, database: Database) -> "ExportDialog":
        """Make the dialog that exports every pick."""
        return cls("Export all picks to a folder", "picks", partial(export_picks, database))

    def compose(self) -> ComposeResult:
        formats = "↑↓ for the format, " if self._formats else ""
        keys = f"Enter to write, {formats}Esc to cancel"
        with self.frame(self._title, keys):
            yield Label("Save as")
            yield Input(self._suggested, compact=True)
            yield Static(id="path")
            yield Static(id="formats")
            yield Static(classes="problem")

    @property
    def _path(self) -> Path:
        # Path.expanduser raises on an unknown user, which half-typed text often is.
        return Path(os.path.abspath(os.path.expanduser(self.query_one(Input).value.strip())))  # noqa: PTH100, PTH111

    def on_input_changed(self) -> None:
        suggested = PlanFormat.of_suffix(self._path.suffix)
        if self._formats and suggested and suggested.suffix != self._format.suffix:
            self._format = suggested
        lines = [
            f"({'●' if form is self._format else ' '}) {_FORMATS[form]}" for form in self._formats
        ]
        if self._format is PlanFormat.ASSIGNMENT:
            lines.append(_ASSIGNMENT_CAVEAT)
        if self._formats:
            lines.append(f"[{'x' if self._labels else ' '}] {_LABELS}")
        self.query_one("#formats", Static).update(plain("\n".join(lines)))
        self.query_one("#path", Static).update(plain(str(self._path)))

    def action_format(self, step: int) -> None:
        if self._formats:
            field, old = self.query_one(Input), self._format
            self._format = self._formats[(self._formats.index(old) + step) % len(self._formats)]
            stem, dot, suffix = field.value.rpartition(".")
            if PlanFormat.of_suffix(dot + suffix):
                field.value = stem + self._format.suffix
            self.on_input_changed()

    def action_labels(self) -> None:
        self._labels = bool(self._formats) and not self._labels
        self.on_input_changed()

    def on_input_submitted(self) -> None:
        self._export(force=False)

    def _export(self, force: bool) -> None:
        path = self._path

        def write() -> object:
            PlanFormat.of(None, path)  # Refuses a name that promises another kind of file.
            flags = {"labels": True} if self._labels else {}
            return self._write(path, self._format, force, **flags)

        def written(result: object) -> None:
            # A folder has a note for each file, which a small screen has no room for.
            notes = result.notes if isinstance(result, Result) and not path.is_dir() else ()
            notify(self, " ".join(notes) or f"Wrote {path}")
            self.dismiss()

        in_background(self, "write", write, written, self._failed)

    def _failed(self, error: McpenError) -> None:
        if isinstance(error, FileExistsInputError):
            question = Confirm(f"{error.cause} Overwrite it?", "Overwrite")
            self.app.push_screen(question, lambda yes: self._export(force=True) if yes else None)
        else:
            self.show_error(error)
