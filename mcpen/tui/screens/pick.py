"""Naming and annotating a pick."""

from textual.app import ComposeResult
from textual.widgets import Input, Label, Static

from mcpen.services import pick as picks
from mcpen.store.database import Database
from mcpen.store.records import Pick, StoredPlan
from mcpen.tui.background import in_background, tell
from mcpen.tui.screens.dialogs import Dialog


class PickDialog(Dialog[Pick]):
    def __init__(self, database: Database, plan: StoredPlan) -> None:
        super().__init__()
        self._database, self._plan = database, plan

    def compose(self) -> ComposeResult:
        old = next(
            (one for one in self._database.picks() if one.plan.plan_id == self._plan.plan_id), None
        )
        with self.frame(f"Pick {self._plan}", "Enter to save, Tab for the note, Esc to cancel"):
            yield Label("Name")
            yield Input(old.name if old else f"plan_{self._plan.plan_id}", id="name", compact=True)
            yield Label("Note")
            yield Input(
                old.note if old else "", placeholder="Why this plan?", id="note", compact=True
            )
            yield Static(classes="problem")

    def on_input_submitted(self) -> None:
        name, note = (field.value for field in self.query(Input))
        self.query_one(".problem", Static).update("Saving…")
        in_background(
            self,
            "save",
            lambda: picks.pick(self._database, self._plan, name, note),
            self._saved,
            self.show_error,
        )

    def _saved(self, pick: Pick) -> None:
        tell(self, f"Saved as {pick.name}.")
        self.dismiss(pick)
