"""Two plans side by side."""

from dataclasses import replace
from typing import Any, ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.screen import Screen
from textual.widgets import Footer, Static

from mcpen.analysis.compare import Comparison
from mcpen.errors import InputError
from mcpen.model.reference import CURRENT
from mcpen.render.comparison import brief_matches_table, matches_table, moves_table, regions_table
from mcpen.render.elections import brief_lists_table
from mcpen.services.browse import has_current_plan
from mcpen.services.compare import compare_plans
from mcpen.store.records import Run, StoredPlan
from mcpen.tui.background import open_when_ready, plain
from mcpen.tui.screens.brief import BriefDialog
from mcpen.tui.screens.export import ExportDialog
from mcpen.tui.screens.page import Page
from mcpen.tui.screens.pick import PickDialog
from mcpen.tui.session import Drawing, Session
from mcpen.tui.widgets.changes import ChangesTable
from mcpen.tui.widgets.map_view import MapView
from mcpen.tui.widgets.seats import SeatsLine
from mcpen.tui.widgets.table import TableView

_WIDE = 110
"""From so many columns on, there is room for the whole table of matched districts."""
_NARROW_REGIONS = "Region", "Distr.", "±", "Seats", "±"


class CompareScreen(Page[None]):
    """Both maps, the change in each criterion, and tables of what moves."""

    AUTO_FOCUS = "#changes"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,c,q", "dismiss", "Back"),
        Binding("n", "next_table", "Next table"),
        Binding("tab", "app.focus_next", "Maps"),
        Binding("h", "shade", "Shade"),
        Binding("p", "pick", "Pick"),
        Binding("b", "brief", "Brief"),
        Binding("e", "export", "Export"),
        Binding("question_mark", "app.help", "Help"),
    ]

    def __init__(
        self,
        session: Session,
        run: Run,
        comparison: Comparison,
        new: Drawing,
        old: Drawing,
        query: str | None,
    ) -> None:
        super().__init__()
        self._database, self.comparison, self._new, self._old = (
            session.database,
            comparison,
            new,
            old,
        )
        self._session, self._criteria, self._query = session, run.criteria, query
        is_wide = self.app.size.width >= _WIDE
        matches = matches_table if is_wide else brief_matches_table
        self._tables = [make(comparison) for make in (moves_table, matches, regions_table)]
        if not is_wide:
            self._tables[-1] = replace(self._tables[-1], columns=_NARROW_REGIONS)
        if new.simulation:
            self._tables.append(brief_lists_table(new.simulation))

    @classmethod
    def open(
        cls, node: Screen[Any], session: Session, plan: StoredPlan, query: str | None = None
    ) -> None:
        """Open the plan's comparison with the marked plan, or else with today's.

        A pick made there records `query`.
        """

        def prepare() -> tuple[Run, Comparison, Drawing, Drawing]:
            marked = None if session.is_marked(plan) else session.marked
            if not marked and not has_current_plan(session.database, plan.run_id):
                raise InputError(
                    "This run has no current plan.",
                    "Mark a plan with Space, and compare another with it.",
                )
            result = compare_plans(session.database, plan, marked or CURRENT)
            new = session.drawing_against(plan, result.run, result.plan, result.other)
            old = session.drawing_against(result.other.stored, result.run, result.other, None)
            return result.run, result.comparison, new, old

        open_when_ready(node, prepare, lambda parts: cls(session, *parts, query))

    def compose(self) -> ComposeResult:
        yield Horizontal(MapView("old"), MapView("new"), id="maps")
        yield Horizontal(ChangesTable(self._criteria), TableView("changes"), id="tables")
        yield SeatsLine()
        if self.comparison.notes:
            yield Static(plain(" ".join(self.comparison.notes)), id="notes")
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        comparison, (old, new) = self.comparison, self.query(MapView)
        old.border_title, new.border_title = (
            plain(comparison.other.title),
            plain(f"{comparison.plan.title} · moves are hatched"),
        )
        old.show_plan(self._old)
        new.show_plan(self._new, old.unit_colours, {move.unit_id for move in comparison.moves})
        self.query_one(ChangesTable).show_changes(comparison.criteria)
        self.query_one(SeatsLine).show(self._new.simulation)
        self._show_table()

    def _show_table(self) -> None:
        table = self.query_one("#changes", TableView)
        table.border_title = plain(self._tables[0].title)
        table.show_table(self._tables[0])
        table.go_to(0)

    def action_next_table(self) -> None:
        self._tables.append(self._tables.pop(0))
        self._show_table()

    @on(MapView.Moved)
    def _keep_in_step(self, event: MapView.Moved) -> None:
        for view in self.query(MapView):
            if view is not event.source:
                view.follow(event.source)

    def action_shade(self) -> None:
        self.query_one("#new", MapView).action_shade()

    def action_pick(self) -> None:
        self.app.push_screen(PickDialog(self._database, self._new.plan, self._query))

    def action_brief(self) -> None:
        self.app.push_screen(BriefDialog(self._session, self._new.plan))

    def action_export(self) -> None:
        self.app.push_screen(ExportDialog.of_plan(self._database, self._new.plan))
