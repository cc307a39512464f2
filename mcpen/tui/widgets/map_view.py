"""A plan on its map: an overview at first, then one view that zooms and pans."""

import threading
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import ClassVar

from rich.segment import Segment
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Size
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from mcpen.errors import McpenError
from mcpen.render.maps.colours import colour_districts, unit_colours
from mcpen.render.maps.legend import legend_lines
from mcpen.render.maps.panels import Panel
from mcpen.render.maps.shade_by import ShadeBy
from mcpen.render.maps.view import View
from mcpen.render.values import format_count
from mcpen.services.shading import Settledness, Shader
from mcpen.tui.background import in_background, notify, plain
from mcpen.tui.session import Drawing

_ZOOM, _MAX_ZOOMS = 1.6, 12
_ARROWS = {
    ("left", "H"): (-1, 0),
    ("right", "L"): (1, 0),
    ("up", "K"): (0, -1),
    ("down", "J"): (0, 1),
}
_PAINTING = threading.Lock()  # Maps keep caches, and several views may share one.

Picture = tuple[list[Panel], list[Strip], list[str]]


class MapView(Widget, can_focus=True):
    """A map with a pointer that names units. It is painted in the background."""

    BINDINGS: ClassVar[list[BindingType]] = [
        *(
            Binding(keys, f"{action}({columns}, {rows})", show=False)
            for (arrow, letter), (columns, rows) in _ARROWS.items()
            for action, keys in (("point", arrow), ("pan", f"shift+{arrow},{letter}"))
        ),
        Binding("h", "shade", "Shade"),
        Binding("plus,equals_sign", f"zoom({_ZOOM})", "Zoom", key_display="+ -"),
        Binding("minus", f"zoom({1 / _ZOOM})", show=False),
        Binding("z", "inset", "City"),
        Binding("0", "reset", "Whole"),
        Binding("enter", "choose", show=False),
    ]

    @dataclass
    class Moved(Message):
        """The view or the pointer has moved."""

        source: "MapView"

    class Shaded(Message):
        """The shading has changed."""

    @dataclass
    class Chosen(Message):
        """A unit was clicked, or chosen with Enter."""

        unit_id: str
        by_mouse: bool

    def __init__(self, id: str | None = None, keeps_pointer: bool = False) -> None:
        super().__init__(id=id)
        self.keeps_pointer = keeps_pointer
        self.drawing: Drawing | None = None
        self.painted: Drawing | None = None
        """The one whose picture is on show."""
        self.unit_colours: dict[str, int] = {}
        self.view: View | None = None
        """None for the overview."""
        self.pointer: tuple[int, int] | None = None
        self.shade_by: ShadeBy | None = None
        self.settledness: Settledness | None = None
        """Given by a screen that has plans to count among."""
        self.when_painted: Callable[[Drawing], None] | None = None
        """Called as a new plan's picture goes on show, to change other widgets in that frame."""
        self._colours: dict[str, int] = {}
        self._marked: Collection[str] = ()
        self._panels: list[Panel] = []
        self._strips: list[Strip] = []
        self._notes: list[str] = []
        self._dragged = False

    def show_plan(
        self, drawing: Drawing, like: dict[str, int] | None = None, marked: Collection[str] = ()
    ) -> None:
        """Show a plan, in the colours that its units last had, or have in `like`."""
        if not self.drawing or self.drawing.terminal_map is not drawing.terminal_map:
            self.view, self.pointer, self._panels = None, None, []
        self.drawing, self._marked = drawing, marked
        self._colours = colour_districts(
            drawing.instance, drawing.boundaries, like or self.unit_colours
        )
        self.unit_colours = unit_colours(drawing.boundaries, self._colours)
        self._repaint()

    def clear(self) -> None:
        """Show nothing."""
        self.workers.cancel_node(self)
        self.drawing, self.painted, self._strips, self._panels = None, None, [], []
        self.border_title = self.border_subtitle = ""
        self.refresh()

    def follow(self, other: "MapView") -> None:
        """Take on another map's view, pointer and shading."""
        self.view, self.pointer, self.shade_by = other.view, other.pointer, other.shade_by
        self._repaint()

    def shade(self, by: ShadeBy | None) -> None:
        """Shade the map, or give the districts their own colours again."""
        self.shade_by = by
        self.post_message(self.Shaded())
        self._changed()

    def action_shade(self) -> None:
        """Go on to the next shading that there is the data for."""
        if self.drawing:
            choices = [None, *self._shader(self.drawing).choices, None]
            self.shade(
                choices[choices.index(self.shade_by) + 1] if self.shade_by in choices else None
            )

    def _shader(self, drawing: Drawing) -> Shader:
        return Shader(
            drawing.boundaries,
            drawing.districts,
            drawing.simulation,
            drawing.today,
            self.settledness,
        )

    @property
    def _room(self) -> Size:
        """The size of the picture, without its legend."""
        return Size(self.size.width, self._panels[0].view.rows) if self._panels else self.size

    def render_line(self, y: int) -> Strip:
        fits = y < len(self._strips) and self._strips[y].cell_length == self.size.width
        return self._strips[y] if fits else Strip.blank(self.size.width, self.rich_style)

    def on_resize(self) -> None:
        self.pointer = None
        self._repaint()

    def on_focus(self) -> None:
        self._centre_pointer()

    def _centre_pointer(self) -> None:
        """Put the pointer on the closest view, if the map has the focus but no pointer."""
        if self.has_focus and not self.pointer and self._panels:
            last = self._panels[-1]
            self.pointer = last.column_offset + last.view.columns // 2, last.view.rows // 2
            self._changed()

    def on_blur(self) -> None:
        self.pointer = self.pointer if self.keeps_pointer else None
        self._changed()

    def on_leave(self) -> None:
        if not self.has_focus:
            self.on_blur()

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if offset := event.get_content_offset(self):
            if event.button and (event.delta_x or event.delta_y):
                self._dragged = True
                self._look(self._single_view().panned(-event.delta_x, -event.delta_y))
            self.pointer = offset.x, offset.y
            self._changed()

    def on_mouse_down(self) -> None:
        self._dragged = False

    def on_click(self, event: events.Click) -> None:
        if (offset := event.get_content_offset(self)) and not self._dragged:
            self.pointer = offset.x, offset.y
            self._changed()
            self.action_choose(by_mouse=True)

    def action_choose(self, by_mouse: bool = False) -> None:
        with _PAINTING:
            unit_id = self._pointed_unit()
        if unit_id:
            self.post_message(self.Chosen(unit_id, by_mouse))

    def cell_of(self, unit_id: str) -> tuple[int, int] | None:
        """Find the unit's cell, in the closest view that shows it."""
        with _PAINTING:
            for offset, view, *_ in reversed(self._panels):
                if self.painted and (cell := self.painted.terminal_map.cell_of(view, unit_id)):
                    return offset + cell[0], cell[1]
        return None

    def point_at(self, unit_id: str) -> None:
        """Point at a unit, zooming in as far as it takes to give it a cell."""
        self.view = self.view if self.cell_of(unit_id) else None
        self.pointer = self.cell_of(unit_id) or self.pointer
        with _PAINTING:
            if self.painted and self.pointer and self._pointed_unit() != unit_id:
                terminal_map, view, cell = (
                    self.painted.terminal_map,
                    self._single_view(),
                    self.pointer,
                )
                for _ in range(_MAX_ZOOMS):
                    view = view.zoomed(_ZOOM, *cell)
                    cell = terminal_map.cell_of(view, unit_id) or cell
                    if terminal_map.unit_at(view, *cell) == unit_id:
                        self.view, self.pointer = view, cell
                        break
        self._changed()

    def on_mouse_scroll_up(self) -> None:
        self.action_zoom(_ZOOM)

    def on_mouse_scroll_down(self) -> None:
        self.action_zoom(1 / _ZOOM)

    def action_point(self, columns: int, rows: int) -> None:
        """Move the pointer; or, at the edge, the map."""
        column, row = self.pointer or (self.size.width // 2, self.size.height // 2)
        if self._room.contains(column + columns, row + rows):
            self.pointer = column + columns, row + rows
            self._changed()
        else:
            self.action_pan(columns, rows)

    def action_pan(self, columns: int, rows: int) -> None:
        self._look(
            self._single_view().panned(
                columns * max(1, self.size.width // 6), rows * max(1, self.size.height // 6)
            )
        )

    def action_zoom(self, factor: float) -> None:
        self._look(self._single_view().zoomed(factor, *(self.pointer or (None, None))))

    def action_inset(self) -> None:
        if self.drawing:
            with _PAINTING:
                view = self.drawing.terminal_map.dense(*self._room)
            self.pointer = self._room.width // 2, self._room.height // 2
            self._look(view)

    def action_reset(self) -> None:
        self._look(None)

    def _look(self, view: View | None) -> None:
        self.view = view if self._panels else None
        self._changed()

    def _changed(self) -> None:
        self._repaint()
        self.post_message(self.Moved(self))

    def _panel_at(self, column: int) -> Panel:
        return next(
            (panel for panel in reversed(self._panels) if panel.column_offset <= column),
            self._panels[0],
        )

    def _single_view(self) -> View:
        """Widen the panel under the pointer to the whole widget, without moving it."""
        if self.view or not self._panels:
            return self.view or View(0, 0, 1, *self.size)
        offset, view, *_ = self._panel_at(self.pointer[0] if self.pointer else self.size.width)
        shift = (self.size.width - view.columns) // 2 - offset
        return view.panned(shift, 0).resized(*self._room)

    def _repaint(self) -> None:
        drawing, size, view, pointer = self.drawing, self.size, self.view, self.pointer
        if not drawing or not size.area:
            return
        colours, marked, background = self._colours, self._marked, self.rich_style
        system = None if self.app.no_color else self.app.console.color_system
        shader, shade_by = self._shader(drawing), self.shade_by

        def paint() -> Picture:
            shading = shader.shading(shade_by) if shade_by else None
            rows = max(size.height // 4, min(2, size.height // 3))  # One row holds half the shades.
            legend = legend_lines(shading, size.width, rows, system) if shading else []
            room = size.width, size.height - len(legend)
            with _PAINTING:
                terminal_map = drawing.terminal_map
                panels = [Panel(0, view.resized(*room), "")] if view else terminal_map.panels(*room)
                lines = terminal_map.draw_panels(
                    panels,
                    drawing.boundaries,
                    colours,
                    colour_system=system,
                    marked=marked,
                    cursor=pointer,
                    shading=shading,
                    base=background,
                )
                notes = terminal_map.notes(drawing.boundaries)
            # The width is given, as measuring every segment would take longer than drawing it.
            margin = size.width - panels[-1].column_offset - panels[-1].view.columns
            strips = [
                Strip([*line, Segment(" " * margin, background)], size.width) for line in lines
            ]
            strips += [
                Strip(line).apply_style(background).adjust_cell_length(size.width, background)
                for line in legend
            ]
            return panels, strips, notes

        def failed(error: McpenError) -> None:
            notify(self, str(error), problem=True)
            self.shade(None)

        def painted(picture: Picture) -> None:
            if self.when_painted and drawing is not self.painted:
                self.when_painted(drawing)
            (self._panels, self._strips, self._notes), self.painted = picture, drawing
            self.border_subtitle = plain(self._caption())
            self.refresh()
            self._centre_pointer()

        in_background(self, "paint", paint, painted, failed)

    def _pointed_unit(self) -> str | None:
        if not (self.painted and self.pointer and self._panels):
            return None
        offset, view, *_ = self._panel_at(self.pointer[0])
        return self.painted.terminal_map.unit_at(view, self.pointer[0] - offset, self.pointer[1])

    def _caption(self) -> str:
        """Name the unit under the pointer, or else what the picture lacks."""
        if self.painted and (unit_id := self._pointed_unit()):
            unit = self.painted.instance.by_id[unit_id]
            district = self.painted.boundaries.assignment.get(unit_id, "none")
            return f"{unit.name}: district {district}, {format_count(unit.population)} people"
        return ". ".join(self._notes)
