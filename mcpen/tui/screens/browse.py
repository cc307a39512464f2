"""The main screen: its layout, and the panes that show the highlighted plan."""

from functools import partial
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Grid, Horizontal
from textual.widgets import Static

from mcpen.model.criteria import Criterion
from mcpen.render.maps.shade_by import MEANINGS, ShadeBy
from mcpen.render.plans import extent
from mcpen.services import browse
from mcpen.services.browse import Listing, Scope
from mcpen.services.shading import settledness
from mcpen.tui import keys
from mcpen.tui.background import in_background, plain
from mcpen.tui.captions import scope_name
from mcpen.tui.screens import menus
from mcpen.tui.screens.listing import ListingScreen
from mcpen.tui.screens.map import MapScreen
from mcpen.tui.session import Drawing, Session
from mcpen.tui.widgets.districts import DistrictPanes
from mcpen.tui.widgets.footer import FittedFooter
from mcpen.tui.widgets.map_view import MapView
from mcpen.tui.widgets.plot import TradeOffPlot
from mcpen.tui.widgets.run_line import RunLine
from mcpen.tui.widgets.seats import SeatsLine
from mcpen.tui.widgets.table import TableView

_GAP_UNITS = " The table gives it in points of all seats."


class BrowseScreen(ListingScreen):
    """A listing of plans, with the highlighted one's map, districts and seats."""

    AUTO_FOCUS = "#plans"
    BINDINGS: ClassVar[list[BindingType]] = [*keys.KEYS]

    def __init__(self, session: Session, scope: Scope) -> None:
        super().__init__(session, scope)
        self.district_panes = DistrictPanes()
        self.run_line = RunLine("n shows more")
        self.map, self.plot, self.seats = MapView("map"), TradeOffPlot(), SeatsLine()
        self.map.when_painted = self._fill_panes

    def compose(self) -> ComposeResult:
        yield Static(id="headline")
        with Horizontal(id="bar"):
            yield Static(id="scope")
            yield self.bar
        yield self.status
        yield self.search
        yield self.run_line
        yield Grid(self.table, self.map, self.district_panes, self.plot, id="panes")
        yield self.seats
        yield FittedFooter(essential=("app.help", "app.quit"))

    def on_mount(self) -> None:
        self.open(self.scope)
        self.offer_drafts()

    def on_resize(self) -> None:
        self.call_after_refresh(self._highlight)

    def on_screen_resume(self) -> None:
        """Read the plans' names again, as picks may have changed meanwhile."""
        self.table.show_listing(self.table.listing.reloaded())
        self._highlight()
        self._load_plot()

    def _listed(self, before: Scope) -> None:
        scope = self.scope
        if scope.run.run_id != before.run.run_id:
            self.plot.axes = None
        if (scope.run.run_id, str(scope.archive)) != (before.run.run_id, str(before.archive)):
            self.plot.blank()
        self.query_one("#headline", Static).update(plain(browse.run_headline(scope)))
        self.query_one("#scope", Static).update(plain(f"{scope_name(scope)} ▸"))
        self.map.settledness = settledness(scope, self.table.listing.text)
        self._load_plot()
        if not self.table.plan:
            self.workers.cancel_group(self, "drawing")
            self.map.clear()
            self.seats.show(None)
            self.district_panes.show(None)

    @on(TableView.Highlighted, "#plans")
    def _highlight(self) -> None:
        if plan := self.table.plan:
            in_background(self, "drawing", partial(self.session.drawing, plan), self._draw)

    def _draw(self, drawing: Drawing) -> None:
        self.map.show_plan(drawing)
        if not self.map.size.area:
            self._fill_panes(drawing)

    def _fill_panes(self, drawing: Drawing) -> None:
        """Show a plan around its map. This waits for the map, as a second frame would cost more."""
        plan = drawing.plan
        self.district_panes.show(drawing)
        place = extent(plan).removeprefix("the ")
        place = place if len(drawing.instance.regions) > 1 else drawing.instance.name
        self.map.border_title = plain(f"{plan.title} · {place}")
        self.plot.highlight(plan)
        self.seats.show(drawing.simulation)

    @on(TableView.Selected, "#plans")
    def _enter_details(self) -> None:
        if not self.district_panes.display:
            self.action_plot()
        self.district_panes.districts.focus()

    @on(DistrictPanes.Opened)
    def _enter_region(self, event: DistrictPanes.Opened) -> None:
        drawing = self.map.drawing
        if drawing and not drawing.plan.region:
            self.visit(browse.regional_part(self.database, drawing.plan, event.district.region))

    def action_shade(self) -> None:
        self.map.action_shade()

    @on(MapView.Shaded)
    def _explain_shading(self) -> None:
        if self.map.shade_by:
            caveat = _GAP_UNITS if self.map.shade_by is ShadeBy.GAP else ""
            self.status.say(MEANINGS[self.map.shade_by] + caveat)
        else:
            self._describe()

    def action_moved_curve(self) -> None:
        def show(listing: Listing) -> None:
            self._history.append((self.table.listing, self.table.plan))
            self.plot.axes = None
            self.add_class("plotting")
            self._show(listing)

        in_background(self, "listing", partial(browse.list_moved_curve, self.scope), show)

    def action_map(self) -> None:
        if self.map.drawing:
            self.app.push_screen(MapScreen(self.map.drawing, self.map))

    def action_plot(self) -> None:
        self.toggle_class("plotting")
        self._load_plot()
        if self.has_class("plotting"):
            self.status.say(
                "[ and ] step along the best plans. x chooses the axes, and t hides the plot."
            )
        else:
            self._describe()

    def action_zoom_plot(self) -> None:
        if self.has_class("plotting"):
            self.plot.zoom()

    def action_axes(self) -> None:
        def chosen(across: Criterion, up: Criterion) -> None:
            self.plot.axes = across, up
            self.add_class("plotting")
            self._load_plot()

        choose = partial(menus.choose_criterion, self.app, self.scope.run)
        choose("Across", lambda across: choose("Up", partial(chosen, across)))

    def _load_plot(self) -> None:
        self.plot.trade_off = None
        if self.has_class("plotting"):
            self.plot.load(self.table.listing, self._today)

    def action_step(self, forward: bool) -> None:
        trade_off, plan = self.plot.trade_off, self.table.plan
        if not self.has_class("plotting"):
            self.action_plot()
        elif trade_off and plan and (following := trade_off.step(plan, forward)):
            if (row := self.table.listing.row_of(following)) is None:
                self._history.append((self.table.listing, plan))
                self._show(trade_off.plans, following)
            else:
                self.table.go_to(row)
