"""The dialog for exporting plans and tables."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.widgets import Input

from mcpen.model.plan_format import PlanFormat
from mcpen.services.export import (
    export_picks,
    export_plan,
    suggested_file_name,
)
from mcpen.store.database import Database
from mcpen.store.records import StoredPlan
from mcpen.tui.screens.pick import as_picked
from mcpen.tui.screens.save import SaveDialog, radio_lines

Write = Callable[..., object]
"""A service that writes, given the path, the format, whether to overwrite, and any `labels=`."""

_FORMATS = {
    PlanFormat.CSV: "CSV, for spreadsheets",
    PlanFormat.ASSIGNMENT: "id,district only, for Dave's Redistricting and Districtr",
    PlanFormat.GEOJSON: "GeoJSON, for map programs",
}
_LABELS = "Labels, as on the map, in place of numbers (Ctrl+L)"
_ASSIGNMENT_CAVEAT = "Those two import it only if its ids are those of their own units."


class ExportDialog(SaveDialog):
    """A choice of path and format."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+l", "labels")]

    def __init__(self, title: str, name: str, write: Write, is_plan: bool = True) -> None:
        super().__init__(title, name, "format" if is_plan else "")
        self._write = write
        self._formats, self._format = list(_FORMATS) if is_plan else [], PlanFormat.CSV
        self._labels = False

    @classmethod
    def of_plan(cls, database: Database, plan: StoredPlan) -> "ExportDialog":
        """Make the dialog that exports one plan."""
        plan = as_picked(database, plan)
        write = partial(export_plan, database, plan)
        return cls(f"Export {plan}", suggested_file_name(plan), write)

    @classmethod
    def of_picks(cls, database: Database) -> "ExportDialog":
        """Make the dialog that exports every pick."""
        return cls("Export all picks to a folder", "picks", partial(export_picks, database))

    def option_lines(self) -> list[str]:
        if not self._formats:
            return []
        caveat = [_ASSIGNMENT_CAVEAT] if self._format is PlanFormat.ASSIGNMENT else []
        labels = f"[{'x' if self._labels else ' '}] {_LABELS}"
        return [*radio_lines(_FORMATS, self._format), *caveat, labels]

    def on_input_changed(self) -> None:
        """Follow the name's suffix. Textual then calls the base class, which shows the result."""
        suggested = PlanFormat.of_suffix(self.path.suffix)
        if self._formats and suggested and suggested.suffix != self._format.suffix:
            self._format = suggested

    def action_choose(self, step: int) -> None:
        if self._formats:
            field, old = self.query_one(Input), self._format
            self._format = self._formats[(self._formats.index(old) + step) % len(self._formats)]
            stem, dot, suffix = field.value.rpartition(".")
            if PlanFormat.of_suffix(dot + suffix):
                field.value = stem + self._format.suffix
            self.show_options()

    def action_labels(self) -> None:
        self._labels = bool(self._formats) and not self._labels
        self.show_options()

    def writer(self, path: Path, force: bool) -> Callable[[], object]:
        def write() -> object:
            PlanFormat.of(None, path)  # Refuses a name that promises another kind of file.
            flags = {"labels": True} if self._labels else {}
            return self._write(path, self._format, force, **flags)

        return write
