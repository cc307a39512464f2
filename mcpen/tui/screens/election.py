"""The screen that replays past votes on one plan."""

from dataclasses import replace
from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import Screen
from textual.widgets import Footer, Static

from mcpen.model.voting import VoteVariation
from mcpen.render.elections import archive_range_table, districts_table, draws_table, lists_table
from mcpen.render.plans import plan_heading
from mcpen.render.table import TextTable
from mcpen.services.common.lookup import find_run
from mcpen.store.records import StoredPlan
from mcpen.tui.background import in_background, open_when_ready, plain
from mcpen.tui.screens.page import Page
from mcpen.tui.session import Session
from mcpen.tui.widgets.table import TableView

_DRAWS = 1_000
_PLAN_TABLES = {"lists": lists_table, "districts": districts_table, "draws": draws_table}
_VIEWS = *_PLAN_TABLES, "archive"


class ElectionScreen(Page[None]):
    """Seats by list, by district, over random draws, and over the stored plans, in turn."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,v,q", "dismiss", "Back"),
        Binding("n", "next_view", "Next: districts, draws, archive"),
        Binding("r", "next_rule", "Rule"),
        Binding("question_mark", "app.help", "Help"),
    ]

    def __init__(self, session: Session, plan: StoredPlan) -> None:
        super().__init__()
        self._simulator, self._plan, self._view = session.simulator, plan, 0

    @classmethod
    def open(cls, node: Screen[Any], session: Session, plan: StoredPlan) -> None:
        """Open the screen, or say why not if there are no votes."""

        def check() -> None:
            session.simulator.check_votes(find_run(session.database, plan.run_id))

        open_when_ready(node, check, lambda _: cls(session, plan))

    def compose(self) -> ComposeResult:
        yield Static(plain(plan_heading(self._plan)), id="headline")
        yield TableView()
        yield Static(id="notes")
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        self._load()

    def action_next_view(self) -> None:
        self._view = (self._view + 1) % len(_VIEWS)
        self._load()

    def action_next_rule(self) -> None:
        """Turn to the next counting rule, on every screen from now on."""
        self._simulator.system = self._simulator.system.with_next_rule()
        self._load()

    def _load(self) -> None:
        in_background(self, "election", self._table, self._show)

    def _table(self) -> TextTable:
        view = _VIEWS[self._view]
        if view == "archive":
            on_archive = self._simulator.on_archive(self._plan, {})
            table, notes = archive_range_table(on_archive.ranges), on_archive.notes
        else:
            variation = VoteVariation(draws=_DRAWS if view == "draws" else 0)
            on_plan = self._simulator.on_plan(self._plan, variation)
            table, notes = _PLAN_TABLES[view](on_plan.simulation), on_plan.notes
        return replace(table, notes=[*table.notes, *notes])

    def _show(self, table: TextTable) -> None:
        view = self.query_one(TableView)
        view.border_title = plain(table.title)
        view.show_table(table)
        self.query_one("#notes", Static).update(plain(" ".join(table.notes)))
