"""Naming and annotating a pick."""

from textual.app import ComposeResult
from textual.widgets import Input, Label, Static

from mcpen.services.pick import PickResult, pick_of, pick_plan
from mcpen.store.database import Database
from mcpen.store.records import Pick, StoredPlan
from mcpen.support.text import printable
from mcpen.tui.background import in_background, notify, plain
from mcpen.tui.screens.dialogs import Dialog


def as_picked(database: Database, plan: StoredPlan) -> StoredPlan:
    """Give a plan the name of its pick, which may be newer than the screen that shows it."""
    pick = pick_of(database, plan)
    return pick.plan if pick else plan


class PickDialog(Dialog[Pick]):
    """A form for a pick's name and note. It closes with the saved pick."""

    def __init__(self, database: Database, plan: StoredPlan, query: str | None = None) -> None:
        super().__init__()
        self._database, self._plan, self._query = database, plan, query
        self._stored = f"plan_{plan.plan_id}", ""

    def compose(self) -> ComposeResult:
        if old := pick_of(self._database, self._plan):
            self._stored = old.name, old.note
        name, note = map(printable, self._stored)
        with self.frame(f"Pick {self._plan}", "Enter to save, Tab for the note, Esc to cancel"):
            yield Label("Name")
            yield Input(name, id="name", compact=True)
            yield Label("Note")
            yield Input(note, placeholder="Why this plan?", id="note", compact=True)
            yield Static(plain(f"Fingerprint {self._plan.fingerprint}", "dim"))
            if query := (old and old.query) or self._query:
                yield Static(plain(f"From the query: {query}", "dim"))
            yield Static(classes="problem")

    def on_input_submitted(self) -> None:
        # A field that was left alone keeps its text, though that was shown with escapes.
        name, note = (
            stored if field.value == printable(stored) else field.value
            for field, stored in zip(self.query(Input), self._stored, strict=True)
        )
        self.query_one(".problem", Static).update("Saving…")
        in_background(
            self,
            "save",
            lambda: pick_plan(
                self._database, self._plan, name, note, rename=True, listed_by=self._query
            ),
            self._saved,
            self.show_error,
        )

    def _saved(self, result: PickResult) -> None:
        notify(self, " ".join([f"Saved as {result.pick.name}. b writes its brief.", *result.notes]))
        self.dismiss(result.pick)
