"""The screen that replays past votes on one plan."""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import Screen
from textual.widgets import Footer, Static

from mcpen.analysis.elections.simulation import Simulation
from mcpen.errors import McpenError
from mcpen.model.voting import ElectoralSystem, VoteVariation
from mcpen.render.elections import (
    archive_range_table,
    districts_table,
    draws_table,
    swung_lists_table,
)
from mcpen.render.plans import plan_heading
from mcpen.render.table import TextTable
from mcpen.services.common.lookup import find_run
from mcpen.store.records import StoredPlan
from mcpen.tui.background import copy, in_background, notify, open_when_ready, plain
from mcpen.tui.screens.page import Page
from mcpen.tui.screens.thresholds import ThresholdsDialog
from mcpen.tui.session import Session
from mcpen.tui.widgets.seat_bars import SeatBars
from mcpen.tui.widgets.table import TableView

_DRAWS, _MAX_SWING = 1_000, 100
_VIEWS = "lists", "districts", "draws", "archive"


class _Pane(NamedTuple):
    """What one view shows: its table, with the caveats among the notes."""

    table: TextTable
    simulation: Simulation | None = None


class ElectionScreen(Page[None]):
    """Seats by list, by district, over random draws, and over the stored plans.

    A wide screen shows all four, and a narrow one each in turn.
    """

    DEFAULT_CSS = """
    ElectionScreen {
        Horizontal { height: 1fr; }
        #notes { height: auto; max-height: 11; }
        .hidden { display: none; }
        &.wide #districts { height: 2fr; }
    }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,v,q", "dismiss", "Back"),
        Binding("n", "next_view", "Next table"),
        Binding("r", "next_rule", "Rule"),
        Binding("t", "thresholds", "Thresholds"),
        Binding("plus,equals_sign", "swing(1)", "Swing list", key_display="+ -"),
        Binding("minus", "swing(-1)", show=False),
        Binding("0", "reset", "Reset"),
        Binding("y", "copy", "Command"),
        Binding("question_mark", "app.help", "Help", show=False),
    ]

    def __init__(self, session: Session, plan: StoredPlan) -> None:
        super().__init__()
        self._simulator, self._plan, self._view = session.simulator, plan, _VIEWS[0]
        self._swings = session.swings[plan.run_id]
        self._tables, self._bars = {view: TableView(view) for view in _VIEWS}, SeatBars()
        self._panes: dict[str, _Pane] = {}
        """Those that are up to date."""
        self._lists: Sequence[str] = ()
        """The lists' names, in the order of their rows."""
        self._lock = threading.Lock()

    @classmethod
    def open(cls, node: Screen[Any], session: Session, plan: StoredPlan) -> None:
        """Open the screen, or say why not if there are no votes."""

        def check() -> None:
            session.simulator.check_votes(find_run(session.database, plan.run_id))

        open_when_ready(node, check, lambda _: cls(session, plan))

    def compose(self) -> ComposeResult:
        lists, districts, draws, archive = self._tables.values()
        yield Static(plain(plan_heading(self._plan)), id="headline")
        yield Horizontal(Vertical(lists, self._bars, draws), Vertical(districts, archive))
        yield Static(id="notes")
        yield Footer(compact=True, show_command_palette=False)

    def on_resize(self) -> None:
        self.call_after_refresh(self._arrange)

    def on_descendant_focus(self) -> None:
        if self.has_class("wide") and self.focused and self.focused.id in _VIEWS:
            self._view = str(self.focused.id)
            self._show_notes()

    @property
    def _shown(self) -> Sequence[str]:
        return _VIEWS if self.has_class("wide") else (self._view,)

    def _arrange(self) -> None:
        for view, table in self._tables.items():
            table.set_class(view not in self._shown, "hidden")
        self._bars.set_class("lists" not in self._shown, "hidden")
        for column in self.query(Vertical):
            column.set_class(all(part.has_class("hidden") for part in column.children), "hidden")
        self.set_focus(self._tables[self._view])
        self._load()

    def action_next_view(self) -> None:
        self._view = _VIEWS[(_VIEWS.index(self._view) + 1) % len(_VIEWS)]
        self._arrange()

    def action_next_rule(self) -> None:
        self._use(self._simulator.system.with_next_rule())

    def action_thresholds(self) -> None:
        self.app.push_screen(ThresholdsDialog(self._simulator.system), self._use)

    def action_swing(self, points: int) -> None:
        """Add points to the highlighted list's share of the vote."""
        if "lists" not in self._shown or not self._lists:
            notify(self, "A swing is for the highlighted row of the seats by list. n turns to it.")
            return
        name = self._lists[self._tables["lists"].cursor]
        if swing := max(-_MAX_SWING, min(self._swings.pop(name, 0) + points, _MAX_SWING)):
            self._swings[name] = swing
        self._use(self._simulator.system)

    def action_reset(self) -> None:
        self._swings.clear()
        self._use(ElectoralSystem())

    def action_copy(self) -> None:
        if self._plan.plan_id or self._plan.name:
            command = self._simulator.command(self._plan, self._swings)
            copy(self, "the command for this election", lambda: command)
        else:
            notify(self, "This plan has no id for a command to name.", problem=True)

    def _use(self, system: ElectoralSystem | None) -> None:
        """Count again under a system, which holds on every screen from now on."""
        if system:
            self._simulator.system, self._panes = system, {}
            self._load()

    def _load(self) -> None:
        """Work out the next view that is on show and out of date, the quickest first."""
        self._show_notes()
        panes, swings = self._panes, dict(self._swings)
        if not (stale := [view for view in self._shown if view not in panes]):
            return
        view = stale[0]
        for table in map(self._tables.__getitem__, stale):
            table.border_subtitle = "Counting…"

        def work() -> _Pane | None:
            with self._lock:  # After a burst of keys, only the last state is worth the work.
                return self._pane(view, swings) if panes is self._panes else None

        def failed(error: McpenError) -> None:
            self._show(view, _Pane(TextTable((), "", (), error.cause, [str(error)])))

        in_background(self, "election", work, partial(self._show, view), failed)

    def _pane(self, view: str, swings: Mapping[str, float]) -> _Pane:
        simulator, plan = self._simulator, self._plan
        if view == "archive":
            on_archive = simulator.on_archive(plan, swings)
            return _Pane(_noted(archive_range_table(on_archive.ranges), on_archive.notes))
        result = simulator.on_plan(plan, VoteVariation(swings, _DRAWS if view == "draws" else 0))
        if view == "lists":
            as_cast = simulator.on_plan(plan, VoteVariation()) if swings else result
            table = swung_lists_table(result.simulation, as_cast.simulation)
        else:
            table = (draws_table if view == "draws" else districts_table)(result.simulation)
        return _Pane(_noted(table, result.notes), result.simulation)

    def _show(self, view: str, pane: _Pane | None) -> None:
        if not pane:
            return
        self._panes[view], table = pane, self._tables[view]
        table.border_title, table.border_subtitle = plain(pane.table.title), ""
        highlighted = self._lists[self._tables["lists"].cursor] if self._lists else None
        table.show_table(pane.table)
        if view == "lists" and pane.simulation:
            self._bars.show(pane.simulation)
            self._lists = [result.list for result in pane.simulation.lists]
            table.go_to(self._lists.index(highlighted) if highlighted else 0)  # It may overtake.
        self._load()

    def _show_notes(self) -> None:
        if pane := self._panes.get(self._view):
            self.query_one("#notes", Static).update(plain(" ".join(pane.table.notes)))


def _noted(table: TextTable, notes: Sequence[str]) -> TextTable:
    return replace(table, notes=[*table.notes, *notes])
