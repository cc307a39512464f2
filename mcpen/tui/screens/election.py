"""Past votes, replayed on one plan."""

from dataclasses import replace
from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import Screen
from textual.widgets import Footer, Static

from mcpen.analysis.details import plan_heading
from mcpen.analysis.elections.archive_range import Audit
from mcpen.analysis.elections.simulation import Simulation
from mcpen.analysis.elections.system import RULES, Variation
from mcpen.render import elections as sheets
from mcpen.render.table import TextTable
from mcpen.store.records import StoredPlan
from mcpen.tui.background import in_background, open_when_ready, plain
from mcpen.tui.screens.page import Page
from mcpen.tui.session import Session
from mcpen.tui.widgets.table import TableView

_DRAWS = 1_000
_VIEWS = "lists", "districts", "draws", "archive"


class ElectionScreen(Page[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,v,q", "dismiss", "Back"),
        Binding("n", "next_view", "Next: districts, draws, archive"),
        Binding("r", "next_rule", "Rule"),
        Binding("question_mark", "app.help", "Help"),
    ]

    def __init__(self, desk: Session, plan: StoredPlan) -> None:
        super().__init__()
        self._desk, self._plan, self._view = desk, plan, 0

    @classmethod
    def open(cls, node: Screen[Any], desk: Session, plan: StoredPlan) -> None:
        def check() -> object:
            return desk.replay.election(desk.database.run(plan.run_id), {})

        open_when_ready(node, check, lambda _: cls(desk, plan))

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
        """It holds for every screen from now on."""
        rules, replay = list(RULES), self._desk.replay
        rule = rules[(rules.index(replay.system.rule) + 1) % len(rules)]
        replay.system = replace(replay.system, rule=rule)
        self._load()

    def _load(self) -> None:
        in_background(self, "election", self._sheet, self._show)

    def _sheet(self) -> TextTable:
        view, replay = _VIEWS[self._view], self._desk.replay
        result: Simulation | Audit
        if view == "archive":
            result = replay.audit(self._plan, None, None, {})
            sheet = sheets.audit_table(result)
        else:
            variation = Variation(draws=_DRAWS if view == "draws" else 0)
            result = replay.simulate(self._plan, None, None, variation)
            make = {"lists": sheets.lists_table, "draws": sheets.draws_table}
            sheet = make.get(view, sheets.districts_table)(result)
        return replace(sheet, notes=[*sheet.notes, *result.notes])

    def _show(self, sheet: TextTable) -> None:
        table = self.query_one(TableView)
        table.border_title = plain(sheet.title)
        table.show_table(sheet)
        self.query_one("#notes", Static).update(plain(" ".join(sheet.notes)))
