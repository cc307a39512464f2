"""The screen for redrawing a plan by hand."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import Screen
from textual.widgets import Footer, Static

from mcpen.analysis.dominance import DominanceCount
from mcpen.analysis.elections.simulation import Simulation
from mcpen.errors import McpenError
from mcpen.model.criteria import Criterion
from mcpen.model.editing import MoveOption
from mcpen.model.instance import Unit
from mcpen.model.scoring import ScoredPlan
from mcpen.render.dominance import dominance_line
from mcpen.render.edits import destinations_table, improvements_table
from mcpen.render.table import TextTable
from mcpen.services.drafts import DraftKeeper, EditDraft, replay
from mcpen.services.editor import PlanEditor, RefusedMoveError, SavedEdit, SplitAreaError
from mcpen.store.records import StoredPlan
from mcpen.support.text import counted
from mcpen.tui.background import in_background, notify, open_when_ready, plain
from mcpen.tui.screens import menus
from mcpen.tui.screens.dialogs import Confirm
from mcpen.tui.screens.page import Page
from mcpen.tui.session import Drawing, Session
from mcpen.tui.widgets.changes import ChangesTable
from mcpen.tui.widgets.districts import DistrictsTable
from mcpen.tui.widgets.map_view import MapView
from mcpen.tui.widgets.seats import SeatsLine
from mcpen.tui.widgets.status import Status
from mcpen.tui.widgets.table import TableView

_START = "Lift a unit with the arrows and Enter, a click, or f. b lists the best moves."


class EditorScreen(Page[StoredPlan | None]):
    """A map on which units are moved. It closes with the new plan, if one was saved."""

    AUTO_FOCUS = "MapView"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f", "find", "Find"),
        Binding("b", "best", "Best"),
        Binding("u,ctrl+z", "undo", "Undo"),
        Binding("r,ctrl+y", "redo", "Redo"),
        Binding("s", "save", "Save"),
        Binding("escape,q", "leave", "Back"),
        Binding("question_mark", "app.help", "Help", show=False),
    ]

    def __init__(
        self, session: Session, editor: PlanEditor, drawing: Drawing, draft: DraftKeeper, note: str
    ) -> None:
        super().__init__()
        self._draft, self._first_note = draft, note
        self.editor, self._session, self._drawing = editor, session, drawing
        self.map, self.criteria = MapView(keeps_pointer=True), ChangesTable(editor.run.criteria)
        self.status = Status(id="status")
        self.districts, self.moves = DistrictsTable("districts"), TableView("moves")
        self.districts.border_title = "Districts"
        self._lifted: Unit | None = None
        self._goal: Criterion | None = None
        """While no unit is lifted, what the listed moves improve."""
        self._offers: list[tuple[Unit, str]] = []
        self._saving, self._verdict_lock = False, threading.Lock()

    @classmethod
    def open(
        cls,
        node: Screen[Any],
        session: Session,
        closed: Callable[[StoredPlan | None], None],
        plan: StoredPlan,
        draft: EditDraft | None = None,
    ) -> None:
        """Load the plan and make a draft's moves in the background, and then open the screen."""

        def prepare() -> tuple[PlanEditor, Drawing, DraftKeeper, str]:
            editor = PlanEditor(session.database, plan)
            note = replay(editor, draft) if draft else " ".join(editor.notes) or _START
            # A draft that only partly came back is left as it is.
            is_whole = draft and len(editor.moves_made) == len(draft.moves)
            keeper = DraftKeeper(editor, draft if is_whole else None)
            return editor, session.drawing(plan), keeper, note

        open_when_ready(node, prepare, lambda parts: cls(session, *parts), closed)

    def compose(self) -> ComposeResult:
        yield Static(id="headline")
        yield Horizontal(self.map, Vertical(self.criteria, self.districts, self.moves), id="panes")
        yield SeatsLine()
        yield self.status
        yield Static(id="notes")
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        self._redraw(self._first_note)

    def _redraw(self, message: str) -> None:
        """Show the plan anew, after any change."""
        editor, self._lifted = self.editor, None
        self._drawing = self._drawing._replace(
            boundaries=editor.state.plan, districts=editor.districts, simulation=None
        )
        moved = counted(len(editor.moved_units), "unit")
        place = editor.parent.region or "nation"
        place = place if len(editor.instance.regions) > 1 else editor.instance.name
        title = f"Editing {editor.parent} · {place} · {moved} moved"
        self.query_one("#headline", Static).update(plain(title))
        self.criteria.show_changes(editor.changes)
        try:
            self._draft.update()
            self.status.say(message)
        except McpenError as error:
            self.status.say(f"{message} {error.cause} {error.advice}", problem=True)
        self.districts.show_districts(self._drawing.districts)
        self._show_map()
        self._list_moves()
        self.query_one("#notes", Static).update("")
        in_background(self, "verdict", partial(self._verdict, editor.state), self._show_verdict)

    def _show_map(self) -> None:
        lifted = self._lifted
        self.map.border_title = plain(f"Moving {lifted.name}" if lifted else "Moves are hatched")
        self.map.show_plan(self._drawing, marked={lifted.id} if lifted else self.editor.moved_units)

    def _verdict(self, state: ScoredPlan) -> tuple[list[DominanceCount], Simulation | None]:
        """Set a state against the stored plans, and hold the election on it."""
        editor = self.editor
        with self._verdict_lock:  # After a burst of moves, only the last state is worth the work.
            if state is not editor.state:
                return [], None
            simulation = self._session.simulator.preview(editor.run, *editor.beside_original(state))
            return editor.dominance(state), simulation

    def _show_verdict(self, verdict: tuple[list[DominanceCount], Simulation | None]) -> None:
        counts, simulation = verdict
        self.query_one("#notes", Static).update(plain(" ".join(map(dominance_line, counts))))
        self.query_one(SeatsLine).show(simulation, changes_first=True)

    def _list_moves(self) -> None:
        """List the lifted unit's destinations, or else the best moves, or else nothing."""
        editor, unit, goal, state = self.editor, self._lifted, self._goal, self.editor.state
        self.workers.cancel_group(self, "moves")
        self.set_class(bool(unit or goal), "choosing")
        if unit:
            criterion = goal or editor.run.criteria[0]
            options = editor.destinations(unit, criterion)
            table = destinations_table(unit, options, self._drawing.districts, criterion)
            self._offer(table, [(unit, target) for target in options])
        elif goal:

            def still_wanted() -> bool:
                return self.is_attached and (editor.state, self._goal) == (state, goal)

            def show(options: list[MoveOption]) -> None:
                self._offer(
                    improvements_table(options, goal), [(o.unit, o.target) for o in options]
                )

            self._offer(TextTable((), "", (), "Weighing every move…"), [])
            in_background(self, "moves", partial(editor.improvements, goal, still_wanted), show)
        else:
            self._offer(TextTable((), "", ()), [])
            self.map.focus()

    def _offer(self, table: TextTable, offers: list[tuple[Unit, str]]) -> None:
        self._offers, self.moves.border_title = offers, plain(table.title)
        self.moves.show_table(table)
        self.moves.go_to(0)

    @on(MapView.Chosen)
    def _choose_on_map(self, event: MapView.Chosen) -> None:
        """Lift the chosen unit or, with one in hand, drop that into the chosen district."""
        district = self.editor.state.plan.assignment
        target = district.get(event.unit_id)
        if self._lifted and target not in (None, district.get(self._lifted.id)):
            self._move(self._lifted, str(target))
        else:
            self._lift(self.editor.instance.by_id[event.unit_id], by_mouse=event.by_mouse)

    def _lift(self, unit: Unit, by_mouse: bool = False) -> None:
        if not self.editor.targets(unit):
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

    def _move(self, unit: Unit, target: str, with_area: bool = False) -> None:
        if self._saving:
            return
        try:
            message = self.editor.move(unit, target, with_area)
        except SplitAreaError as refusal:
            self._put_back()
            self._offer_area(unit, target, refusal.cause)
        except RefusedMoveError as refusal:
            self._put_back()
            self.status.say(str(refusal), problem=True)
        else:
            self._redraw(message)

    def _offer_area(self, unit: Unit, target: str, cause: str) -> None:
        def answered(yes: bool | None) -> None:
            if yes:
                self._move(unit, target, with_area=True)

        self.status.say(cause, problem=True)
        question = f"{cause} Move all of the {unit.whole_area}?"
        self.app.push_screen(Confirm(question, "Move all"), answered)

    def _put_back(self) -> None:
        self._lifted = None
        self._show_map()
        self._list_moves()

    def action_find(self) -> None:
        def chosen(unit: Unit) -> None:
            self.map.point_at(unit.id)
            self._lift(unit)

        region, instance = self.editor.parent.region, self.editor.instance
        units = instance.regions[region] if region else instance.units
        menus.choose_unit(self.app, units, self.editor.state.plan, chosen)

    def action_best(self) -> None:
        def chosen(criterion: Criterion) -> None:
            self._goal = criterion
            self._put_back()
            self.moves.focus()
            self.status.say("Enter makes the highlighted move. Esc closes the list.")

        menus.choose_criterion(self.app, self.editor.run, "Best moves for", chosen)

    def action_undo(self) -> None:
        self._redraw("Took the move back." if self.editor.undo() else "There is nothing to undo.")

    def action_redo(self) -> None:
        self._redraw("Made the move again." if self.editor.redo() else "There is nothing to redo.")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Turn the keys off while saving, as a move made then would be lost."""
        return not self._saving

    def action_save(self) -> None:
        state = self.editor.state

        def saved(result: SavedEdit) -> None:
            self._draft.discard()
            notify(self, result.note)
            self.dismiss(result.plan)

        def failed(error: McpenError) -> None:
            self._saving = False
            self.status.say(f"{error.cause} {error.advice}", problem=True)

        self._saving = True
        self.status.say("Saving…")
        in_background(self, "save", partial(self.editor.save, state), saved, failed)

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
                self._draft.discard()
                leave()

        if self.editor.state.plan == self.editor.original:
            leave()
        else:
            self.app.push_screen(Confirm("Leave without saving your moves?", "Discard"), answered)
