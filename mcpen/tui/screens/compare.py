"""Two plans side by side."""

from typing import Any, ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.screen import Screen
from textual.widgets import Footer, Static

from mcpen.analysis import compare_sheets
from mcpen.analysis.compare import Comparison, compare_plans
from mcpen.errors import InputError
from mcpen.model.criteria import find_criterion
from mcpen.store.records import StoredPlan
from mcpen.tui.background import in_background, plain
from mcpen.tui.desk import Desk, Drawing
from mcpen.tui.figures import readable, verdict_text
from mcpen.tui.screens.export import ExportDialog
from mcpen.tui.screens.page import Page
from mcpen.tui.screens.pick import PickDialog
from mcpen.tui.widgets.map_view import MapView
from mcpen.tui.widgets.table import Cells, Column, Table


class CompareScreen(Page[None]):
    AUTO_FOCUS = "#changes"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,c,q", "dismiss", "Back"),
        Binding("n", "next_sheet", "Next table"),
        Binding("tab", "app.focus_next", "Maps"),
        Binding("p", "pick", "Pick"),
        Binding("e", "export", "Export"),
        Binding("question_mark", "app.help", "Help"),
    ]

    def __init__(self, desk: Desk, comparison: Comparison, new: Drawing, old: Drawing) -> None:
        super().__init__()
        self._database, self._comparison, self._new, self._old = desk.database, comparison, new, old
        self._sheets = [
            sheet(comparison)
            for sheet in (
                compare_sheets.moves_sheet,
                compare_sheets.matches_sheet,
                compare_sheets.regions_sheet,
            )
        ]

    @classmethod
    def open(cls, node: Screen[Any], desk: Desk, plan: StoredPlan) -> None:
        """Against the marked plan, or else today's."""

        def prepare() -> tuple[Comparison, Drawing, Drawing]:
            marked = None if desk.is_marked(plan) else desk.marked
            if not (other := marked or desk.today(plan.run_id, plan.region)):
                raise InputError(
                    "This run has no current plan.",
                    "Mark a plan with Space, and compare another with it.",
                )
            comparison = compare_plans(desk.database, plan, other, None, None)
            run, region = desk.database.run(comparison.run_id), comparison.region
            return comparison, desk.drawing(plan, run, region), desk.drawing(other, run, region)

        def show(parts: tuple[Comparison, Drawing, Drawing]) -> None:
            if node.app.screen is node:  # Not over whatever has been opened meanwhile.
                node.app.push_screen(cls(desk, *parts))

        in_background(node, "compare", prepare, show)

    def compose(self) -> ComposeResult:
        yield Horizontal(MapView("old"), MapView("new"), id="maps")
        yield Horizontal(Table("criteria"), Table("changes"), id="tables")
        if self._comparison.notes:
            yield Static(plain(" ".join(self._comparison.notes)), id="notes")
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        comparison, (old, new) = self._comparison, self.query(MapView)
        old.border_title, new.border_title = (
            plain(comparison.other.title),
            plain(f"{comparison.plan.title} · moves are hatched"),
        )
        old.show_plan(self._old)
        new.show_plan(self._new, old.unit_colours, {move.unit_id for move in comparison.moves})
        criteria = self.query_one("#criteria", Table)
        criteria.border_title = "✓ better  ✗ worse"
        columns = [Column("", 9, "<"), Column("Was", 9), Column("Is", 9), Column("Change  ", 8)]
        criteria.show_rows(columns, len(comparison.criteria), self._change)
        self._show_sheet()

    def _change(self, row: int) -> Cells:
        change = self._comparison.criteria[row]
        criterion, percent = find_criterion(change.criterion), change.percent
        share = "" if not percent else f"{percent:+.{1 if abs(percent) < 100 else 0}f}%"
        return (
            criterion.name,
            readable(criterion, change.other),
            readable(criterion, change.plan),
            verdict_text(share, change.verdict),
        )

    def _show_sheet(self) -> None:
        table = self.query_one("#changes", Table)
        table.border_title = plain(self._sheets[0].title)
        table.show_sheet(self._sheets[0])
        table.go_to(0)

    def action_next_sheet(self) -> None:
        self._sheets.append(self._sheets.pop(0))
        self._show_sheet()

    @on(MapView.Moved)
    def _keep_in_step(self, event: MapView.Moved) -> None:
        for view in self.query(MapView):
            if view is not event.source:
                view.follow(event.source)

    def action_pick(self) -> None:
        self.app.push_screen(PickDialog(self._database, self._new.plan))

    def action_export(self) -> None:
        self.app.push_screen(ExportDialog.of_plan(self._database, self._new.plan))
