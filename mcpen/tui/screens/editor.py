"""The pen: redrawing a plan by hand."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import Screen
from textual.widgets import Footer, Static

from mcpen.analysis.details import district_details, districts_table
from mcpen.analysis.dominance import DominanceCount
from mcpen.analysis.elections.simulation import Simulation
from mcpen.errors import McpenError
from mcpen.model.criteria import Criterion
from mcpen.model.editing import Option, RefusedMoveError
from mcpen.model.instance import Unit
from mcpen.model.scoring import ScoredPlan
from mcpen.query.names import RescoredPlan
from mcpen.query.scope import scope_of
from mcpen.render.edits import destinations_table, improvements_table
from mcpen.render.table import TextTable
from mcpen.services.edit import Edit
from mcpen.store.records import StoredPlan
from mcpen.support.text import counted
from mcpen.tui import menus
from mcpen.tui.background import in_background, open_when_ready, plain, tell
from mcpen.tui.screens.dialogs import Confirm
from mcpen.tui.screens.page import Page
from mcpen.tui.session import Drawing, Session
from mcpen.tui.widgets.changes import ChangesTable
from mcpen.tui.widgets.map_view import MapView
from mcpen.tui.widgets.seats import SeatsLine
from mcpen.tui.widgets.status import Status
from mcpen.tui.widgets.table import TableView

_START = "Point at a unit and press Enter, click it, or find it with f. b lists the best moves."


class EditorScreen(Page[StoredPlan | None]):
    """Closes with the new plan, if one was saved."""

    AUTO_FOCUS = "MapView"
    BINDINGS: ClassVar[list[BindingType]] = [
        # With priority they open their list before the next key of a burst is passed on.
        Binding("f", "find", "Find", priority=True),
        Binding("b", "best", "Best moves", priority=True),
        Binding("u,ctrl+z", "undo", "Undo"),
        Binding("r,ctrl+y", "redo", "Redo"),
        Binding("s", "save", "Save"),
        Binding("escape,q", "leave", "Back"),
        Binding("question_mark", "app.help", "Help", show=False),
    ]

    def __init__(self, desk: Session, edit: Edit, drawing: Drawing) -> None:
        super().__init__()
        self.edit, self._desk, self._drawing = edit, desk, drawing
        self.map, self.criteria = MapView(keeps_pointer=True), ChangesTable()
        self.status = Status(id="status")
        self.districts, self.moves = TableView("districts"), TableView("moves")
        self._lifted: Unit | None = None
        self._goal: Criterion | None = None
        """While no unit is lifted, what the listed moves improve."""
        self._offers: list[tuple[Unit, str]] = []
        self._saving, self._judging = False, threading.Lock()

    @classmethod
    def open(
        cls,
        node: Screen[Any],
        desk: Session,
        closed: Callable[[StoredPlan | None], None],
        plan: StoredPlan,
    ) -> None:
        def prepare() -> tuple[Edit, Drawing]:
            return Edit(desk.database, plan), desk.drawing(plan)

        open_when_ready(node, prepare, lambda parts: cls(desk, *parts), closed)

    def compose(self) -> ComposeResult:
        yield Static(id="headline")
        yield Horizontal(self.map, Vertical(self.criteria, self.districts, self.moves), id="panes")
        yield SeatsLine()
        yield self.status
        yield Static(id="notes")
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        self._redraw(" ".join(self.edit.notes) or _START)

    def on_resize(self) -> None:
        self.call_after_refresh(self._show_districts)

    def _redraw(self, message: str) -> None:
        """After any change of the plan."""
        edit, self._lifted = self.edit, None
        details = district_details(edit.state.plan, edit.scorer)
        self._drawing = self._drawing._replace(boundaries=edit.state.plan, districts=details)
        moved = counted(len(edit.moved_units), "unit")
        title = f"Editing {edit.parent} · {edit.parent.region or 'nation'} · {moved} moved"
        self.query_one("#headline", Static).update(plain(title))
        self.criteria.show_changes(edit.changes)
        self.status.say(message)
        self._show_districts()
        self._show_map()
        self._list_moves()
        self.query_one("#notes", Static).update("")
        in_background(self, "verdict", partial(self._verdict, edit.state), self._show_verdict)

    def _show_districts(self) -> None:
        self.districts.border_title = "Districts"
        width = self.criteria.size.width
        self.districts.show_table(districts_table(self._drawing.districts, width))

    def _show_map(self) -> None:
        lifted = self._lifted
        self.map.border_title = plain(f"Moving {lifted.name}" if lifted else "Moves are hatched")
        self.map.show_plan(self._drawing, marked={lifted.id} if lifted else self.edit.moved_units)

    def _verdict(self, state: ScoredPlan) -> tuple[list[DominanceCount], Simulation | None]:
        edit, (plan, scores) = self.edit, state
        own = RescoredPlan(edit.parent, edit.parent.region, plan, scores, edit.scorer)
        before = replace(own, layout=edit.original, scores=edit.parent.scores)
        with self._judging:  # After a burst of moves, only the last state is worth the work.
            if state is not edit.state:
                return [], None
            return edit.standings(state), self._desk.simulation(edit.run, own, before)

    def _show_verdict(self, verdict: tuple[list[DominanceCount], Simulation | None]) -> None:
        standings, simulation = verdict
        self.query_one("#notes", Static).update(plain(" ".join(map(str, standings))))
        self.query_one(SeatsLine).show(simulation, changes_first=True)

    def _list_moves(self) -> None:
        """The lifted unit's destinations, or else the best moves, or else nothing."""
        edit, unit, goal, state = self.edit, self._lifted, self._goal, self.edit.state
        self.workers.cancel_group(self, "moves")
        self.set_class(bool(unit or goal), "choosing")
        if unit:
            criterion = goal or edit.run.criteria[0]
            fates = edit.redrawer.destinations(state.plan, unit, criterion)
            sheet = destinations_table(unit, fates, self._drawing.districts, criterion)
            self._offer(sheet, [(unit, target) for target in fates])
        elif goal:

            def wanted() -> bool:
                return self.is_attached and (edit.state, self._goal) == (state, goal)

            def show(options: list[Option]) -> None:
                self._offer(
                    improvements_table(options, goal), [(o.unit, o.target) for o in options]
                )

            self._offer(TextTable((), "", (), "Weighing every move…"), [])
            in_background(self, "moves", partial(edit.improvements, goal, wanted), show)
        else:
            self._offer(TextTable((), "", ()), [])
            self.map.focus()

    def _offer(self, sheet: TextTable, offers: list[tuple[Unit, str]]) -> None:
        self._offers, self.moves.border_title = offers, plain(sheet.title)
        self.moves.show_table(sheet)
        self.moves.go_to(0)

    @on(MapView.Chosen)
    def _choose_on_map(self, event: MapView.Chosen) -> None:
        """With a unit in hand, a unit of another district says where it goes."""
        district = self.edit.state.plan.assignment
        target = district.get(event.unit_id)
        if self._lifted and target not in (None, district.get(self._lifted.id)):
            self._move(self._lifted, str(target))
        else:
            self._lift(self.edit.instance.by_id[event.unit_id], by_mouse=event.by_mouse)

    def _lift(self, unit: Unit, by_mouse: bool = False) -> None:
        if not self.edit.redrawer.targets(self.edit.state.plan, unit):
            self._put_back()
            self.status.say(f"{unit.name} borders on no other district, so it cannot move.", True)
            return
        self._lifted = unit
        self._show_map()
        self._list_moves()
        how = "Click its new district" if by_mouse else "Choose its new district with Enter"
        self.status.say(f"{unit.name}, {unit.population:,} people. {how}; Esc puts it back.")
        if not by_mouse:
            self.moves.focus()

    @on(TableView.Selected, "#moves")
    def _take_offer(self, event: TableView.Selected) -> None:
        if event.at < len(self._offers):
            self._move(*self._offers[event.at])

    def _move(self, unit: Unit, target: str) -> None:
        if self._saving:
            return
        try:
            message = self.edit.move(unit, target)
        except RefusedMoveError as refusal:
            self._put_back()
            self.status.say(str(refusal), problem=True)
        else:
            self._redraw(message)

    def _put_back(self) -> None:
        self._lifted = None
        self._show_map()
        self._list_moves()

    def action_find(self) -> None:
        def chosen(unit: Unit) -> None:
            self.map.point_at(unit.id)
            self._lift(unit)

        region, instance = self.edit.parent.region, self.edit.instance
        units = instance.regions[region] if region else instance.units
        menus.choose_unit(self.app, units, self.edit.state.plan, chosen)

    def action_best(self) -> None:
        def chosen(criterion: Criterion) -> None:
            self._goal = criterion
            self._put_back()
            self.moves.focus()
            self.status.say("Enter makes the highlighted move. Esc closes the list.")

        scope = scope_of(self.edit.database, self.edit.parent)
        menus.choose_criterion(self.app, scope, "Best moves for", chosen)

    def action_undo(self) -> None:
        self._redraw("Took the move back." if self.edit.undo() else "There is nothing to undo.")

    def action_redo(self) -> None:
        self._redraw("Made the move again." if self.edit.redo() else "There is nothing to redo.")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """While it saves, a second press would store it twice, and a move would be lost."""
        return not self._saving

    def action_save(self) -> None:
        state = self.edit.state

        def saved(plan: StoredPlan) -> None:
            renumbered = self.edit.labelled(state.plan) != state.plan
            tell(self, f"Saved as {plan}." + " Its districts are numbered afresh." * renumbered)
            self.dismiss(plan)

        def failed(error: McpenError) -> None:
            self._saving = False
            self.status.say(f"{error.cause} {error.advice}", problem=True)

        self._saving = True
        self.status.say("Saving…")
        in_background(self, "save", partial(self.edit.save, state), saved, failed)

    def action_leave(self) -> None:
        if self._lifted or self._goal:
            self._goal = self._goal if self._lifted else None
            self._put_back()
            self.status.say(_START)
        else:
            self.unless_unsaved(self.dismiss)

    def unless_unsaved(self, leave: Callable[[], object]) -> None:
        """Leave, but ask first if that would lose moves."""

        def answered(agreed: bool | None) -> None:
            if agreed:
                leave()

        if self.edit.state.plan == self.edit.original:
            leave()
        else:
            self.app.push_screen(Confirm("Leave without saving your moves?", "Discard"), answered)
