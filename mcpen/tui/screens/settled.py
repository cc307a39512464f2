"""What the query's plans agree on, and what is a real choice."""

from collections.abc import Sequence
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container
from textual.widgets import Footer, Static

from mcpen.errors import McpenError
from mcpen.render.maps.shade_by import ShadeBy
from mcpen.render.settled import SETTLED_KEY, UnitTable, overview_tables, unit_tables, units_table
from mcpen.services.browse import Scope
from mcpen.services.settled import SettledPlans, SettledResult
from mcpen.store.records import StoredPlan
from mcpen.support.text import listed
from mcpen.tui.background import in_background, notify, plain
from mcpen.tui.captions import clipped, scope_name
from mcpen.tui.screens.page import Page
from mcpen.tui.session import Drawing, Session
from mcpen.tui.widgets.map_view import MapView
from mcpen.tui.widgets.table import TableView

_MAX_NAMES = 20


class SettledScreen(Page[None]):
    """Tables of the units that share a district, beside a map of how settled each unit is."""

    AUTO_FOCUS = "#agreement"
    DEFAULT_CSS = """
    SettledScreen {
        #panes { height: 1fr; layout: horizontal; }
        #agreement { width: 50; }
        #tabs { height: auto; min-height: 1; padding: 0 1; }
        #row { height: 2; padding: 0 1; }
        &.wide #agreement { width: 64; }
    }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,q,u", "back", "Back"),
        Binding("n", "turn(1)", "Next table"),
        Binding("N", "turn(-1)", show=False),
        Binding("tab", "app.focus_next", "Map"),
        Binding("question_mark", "app.help", "Help"),
    ]

    def __init__(self, session: Session, scope: Scope, text: str, plan: StoredPlan) -> None:
        """The map has the borders of `plan`."""
        super().__init__()
        self._session, self._scope, self._text, self._plan = session, scope, text, plan
        self._table, self._map = TableView("agreement"), MapView()
        self._plans: SettledPlans | None = None
        self._overview: list[UnitTable] = []
        self._tables: list[UnitTable] = []
        """The overview's, or one unit's."""
        self._at = 0
        self._left_at = 0, 0
        """The overview's table and row, while a unit is on show."""

    def compose(self) -> ComposeResult:
        place, text = scope_name(self._scope), self._text or "all stored plans"
        yield Static(plain(f"What is settled · {place} · {text}"), id="headline")
        yield Static(id="tabs")
        yield Container(self._table, self._map, id="panes")
        yield Static(id="row")
        yield Static("Counting…", id="notes")
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        def count() -> tuple[SettledPlans, SettledResult, Drawing]:
            plans = SettledPlans(self._scope, self._text)
            return plans, plans.result(), self._session.drawing(self._plan)

        def failed(error: McpenError) -> None:
            notify(self, str(error), problem=True)
            self.dismiss()

        in_background(self, "settled", count, lambda parts: self._counted(*parts), failed)

    def _counted(self, plans: SettledPlans, result: SettledResult, drawing: Drawing) -> None:
        values = {unit.unit_id: unit.settled for unit in result.settled.units}
        self._plans, self._map.settledness = plans, lambda: values
        self._map.border_title = plain(f"Borders of {self._plan}")
        self._map.shade_by = ShadeBy.SETTLED
        self._map.show_plan(drawing)
        self.query_one("#notes", Static).update(plain(" ".join(result.notes)))
        self._overview = [*overview_tables(result.settled), units_table(result.settled)]
        first = next(at for at, shown in enumerate(self._overview) if shown.table.rows)
        self._show(self._overview, first)

    def _show(self, tables: list[UnitTable], at: int = 0, row: int = 0) -> None:
        self._tables, self._at = tables, at % len(tables)
        table = tables[self._at].table
        self._table.border_title = plain(table.title if table.rows else f"{table.title}: none")
        self._table.border_subtitle = "Enter opens a unit" if table.rows else ""
        tabs = (
            Text(f"▸{name} {len(ids):,}", "bold reverse")
            if number == self._at
            else Text(f"{name} {len(ids):,}")
            for number, (_, ids, name, _) in enumerate(tables)
        )
        self.query_one("#tabs", Static).update(Text("  ").join(tabs))
        self._point_out(())
        self._table.show_table(table)
        self._table.go_to(row)

    def action_turn(self, step: int) -> None:
        if self._tables:
            self._show(self._tables, self._at + step)

    def action_back(self) -> None:
        if self._tables and self._tables is not self._overview:
            self._show(self._overview, *self._left_at)
        else:
            self.dismiss()

    @on(TableView.Highlighted)
    def _follow_cursor(self, event: TableView.Highlighted) -> None:
        if event.at < len(units := self._tables[self._at].unit_ids):
            self._point_out(units[event.at])

    def _point_out(self, unit_ids: Sequence[str]) -> None:
        """Hatch a row's units, and name them if the table may have had no room to."""
        if drawing := self._map.drawing:
            self._map.show_plan(drawing, marked=frozenset(unit_ids))
            names = listed([drawing.instance.by_id[unit].name for unit in unit_ids], _MAX_NAMES)
            line = f"Hatched: {names}." if len(unit_ids) > 2 else SETTLED_KEY
            width = max(1, self.app.size.width - 2)
            self.query_one("#row", Static).update(clipped(self.app.console, line, width, 2))

    @on(TableView.Selected)
    def _open_row(self, event: TableView.Selected) -> None:
        self._open(self._tables[self._at].unit_ids[event.at][0])

    @on(MapView.Chosen)
    def _open_pointed(self, event: MapView.Chosen) -> None:
        self._open(event.unit_id)

    def _open(self, unit_id: str) -> None:
        def show(result: SettledResult) -> None:
            if self._tables is self._overview:
                self._left_at = self._at, self._table.cursor
            self._show(unit_tables(result.settled, result.unit.name if result.unit else ""))

        if self._plans:
            in_background(self, "settled", partial(self._plans.result, unit_id), show)
