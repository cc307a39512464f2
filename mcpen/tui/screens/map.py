"""One map, on the whole screen."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Footer

from mcpen.render.plans import plan_heading
from mcpen.tui.background import plain
from mcpen.tui.screens.page import Page
from mcpen.tui.session import Drawing
from mcpen.tui.widgets.map_view import MapView


class MapScreen(Page[None]):
    """A plan's map, with the colours and the shading of a smaller one."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,m,q", "dismiss", "Back"),
        Binding("question_mark", "app.help", "Help"),
    ]

    def __init__(self, drawing: Drawing, like: MapView) -> None:
        super().__init__()
        self._drawing, self._like = drawing, like

    def compose(self) -> ComposeResult:
        yield MapView()
        yield Footer(compact=True, show_command_palette=False)

    def on_mount(self) -> None:
        view = self.query_one(MapView)
        heading = plan_heading(self._drawing.plan)
        view.border_title = plain(f"{heading} · arrows point")
        view.shade_by, view.settledness = self._like.shade_by, self._like.settledness
        view.show_plan(self._drawing, self._like.unit_colours)
