"""The picks, side by side."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

from rich.table import Table
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import HorizontalScroll, Vertical
from textual.widgets import Footer, Static

from mcpen.model.criteria import scored
from mcpen.services.browse import Scope
from mcpen.services.pick import PickResult, list_picks, nation_around, unpick
from mcpen.store.records import Pick, PlanKind, StoredPlan
from mcpen.tui.background import in_background, notify, plain
from mcpen.tui.figures import marked
from mcpen.tui.screens.compare import CompareScreen
from mcpen.tui.screens.dialogs import Confirm
from mcpen.tui.screens.export import ExportDialog
from mcpen.tui.screens.page import Page
from mcpen.tui.screens.pick import PickDialog
from mcpen.tui.session import Session
from mcpen.tui.widgets.map_view import MapView

_NARROWEST_CARD = 26


class Card(Vertical, can_focus=True, can_focus_children=False):
    """One pick: its criteria, its note and its map."""

    def __init__(self, session: Session, pick: Pick) -> None:
        super().__init__()
        self.session, self.pick, self.chosen = session, pick, False

    def compose(self) -> ComposeResult:
        plan, today = (
            self.pick.plan,
            self.session.today(self.pick.plan.run_id, self.pick.plan.region),
        )
        figures = Table.grid("", "", expand=True)
        figures.columns[1].justify = "right"
        for c in scored(plan.scores):
            figures.add_row(
                c.short_name,
                marked(c, plan.scores[c.column], today.scores[c.column] if today else None),
            )
        yield Static(
            plain(f"{plan.region or 'Nation'} {plan.districts}/{plan.seats}"), classes="line"
        )
        yield Static(figures)
        yield Static(plain(self.pick.note, "italic"), classes="note")
        yield MapView()

    def on_mount(self) -> None:
        self.choose(False)
        self.border_subtitle = f"plan {self.pick.plan.plan_id}, run {self.pick.plan.run_id}"
        in_background(
            self,
            "drawing",
            partial(self.session.drawing, self.pick.plan),
            self.query_one(MapView).show_plan,
        )

    def choose(self, chosen: bool) -> None:
        """Tick the card, or clear its tick."""
        self.chosen = chosen
        self.border_title = plain(f"{'[x]' if chosen else '★'} {self.pick.name}")


class PicksScreen(Page[StoredPlan | tuple[Scope, str] | None]):
    """A card for each pick. It closes with a plan to visit, or a national query to ask."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,q,P", "dismiss", "Back"),
        Binding("left,h", "app.focus_previous", show=False),
        Binding("right,l", "app.focus_next", show=False),
        Binding("enter", "visit", "Open"),
        Binding("space", "choose", "Tick"),
        Binding("a", "assemble", "Assemble"),
        Binding("c", "compare", show=False),
        Binding("p", "edit", "Rename"),
        Binding("d,delete", "unstar", "Unstar"),
        Binding("e", "export", "Export"),
        Binding("E", "export_all", "All"),
        Binding("question_mark", "app.help", "Help"),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.database = session, session.database

    def compose(self) -> ComposeResult:
        cards = [Card(self.session, pick) for pick in list_picks(self.database).picks]
        hint = (
            "Tick one pick a region, and Assemble builds a nation around them."
            if cards
            else "None yet. Go back, and press p on a plan."
        )
        yield Static(f"Picks: {len(cards)} · {hint}" if cards else f"Picks · {hint}", id="headline")
        yield HorizontalScroll(*cards, can_focus=False)
        yield Footer(compact=True, show_command_palette=False)

    def on_resize(self) -> None:
        cards, room = self.query(Card), max(1, self.size.width // _NARROWEST_CARD)
        for card in cards:
            card.styles.width = self.size.width // min(max(2, len(cards)), room)

    def _with_pick(self, action: Callable[[Pick], object]) -> None:
        if isinstance(self.focused, Card):
            action(self.focused.pick)

    async def _reload(self, changed: Pick | None) -> None:
        if changed:
            await self.recompose()
            self.on_resize()
            cards = list(self.query(Card))
            self.set_focus(
                next((card for card in cards if card.pick == changed), cards[0] if cards else None)
            )

    def action_visit(self) -> None:
        self._with_pick(lambda pick: self.dismiss(pick.plan))

    def action_compare(self) -> None:
        self._with_pick(lambda pick: CompareScreen.open(self, self.session, pick.plan))

    def action_edit(self) -> None:
        self._with_pick(
            lambda pick: self.app.push_screen(PickDialog(self.database, pick.plan), self._reload)
        )

    def action_export(self) -> None:
        self._with_pick(
            lambda pick: self.app.push_screen(ExportDialog.of_plan(self.database, pick.plan))
        )

    def action_export_all(self) -> None:
        self.app.push_screen(ExportDialog.of_picks(self.database))

    def action_unstar(self) -> None:
        def removed(result: PickResult) -> None:
            self.call_later(self._reload, result.pick)

        def answered(pick: Pick, yes: bool | None) -> None:
            if yes:
                in_background(self, "unstar", partial(unpick, self.database, pick.name), removed)

        self._with_pick(
            lambda pick: self.app.push_screen(
                Confirm(f"Unstar {pick.name}? Its note is lost; the plan stays.", "Unstar"),
                partial(answered, pick),
            )
        )

    def action_choose(self) -> None:
        if not isinstance(card := self.focused, Card):
            return
        if card.pick.plan.kind not in (PlanKind.ARCHIVE, PlanKind.FOUND):
            notify(
                self, "Only a pick from a region's archive can be part of a nation.", problem=True
            )
            return
        for other in self.query(Card):
            if other.pick.plan.region == card.pick.plan.region:
                other.choose(other is card and not card.chosen)

    def action_assemble(self) -> None:
        if not any(card.chosen for card in self.query(Card)):
            self.action_choose()
        if chosen := [card.pick for card in self.query(Card) if card.chosen]:
            self.dismiss(nation_around(self.database, chosen))
