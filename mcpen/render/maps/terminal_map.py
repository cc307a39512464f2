"""The terminal map: any plan, at any zoom and position."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property, lru_cache, partial

from rich.segment import Segment
from rich.style import Style

from mcpen.model.plan import Plan
from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.canvas import Line
from mcpen.render.maps.inset import Inset, find_inset
from mcpen.render.maps.painting import Painting
from mcpen.render.maps.panels import Panel, choose_panels
from mcpen.render.maps.scene import Scene
from mcpen.render.maps.shading import Shading
from mcpen.render.maps.unit_arrays import NO_UNIT, UnitArrays
from mcpen.render.maps.view import View
from mcpen.support.text import listed, printable

_CACHED_VIEWS = 16
_DIAGRAM = "A diagram, not a map: the units have no coordinates"


class TerminalMap:
    """A map of some units, on which to draw any plan. Cells are (column, row) within a view."""

    def __init__(self, atlas: Atlas, unit_ids: Iterable[str]) -> None:
        self._unit_arrays = UnitArrays(atlas, unit_ids)
        self._scene = lru_cache(_CACHED_VIEWS)(partial(Scene, self._unit_arrays))
        self._panels = lru_cache(_CACHED_VIEWS)(partial(choose_panels, self._unit_arrays))

    @classmethod
    def of_plan(cls, atlas: Atlas, plan: Plan) -> TerminalMap:
        """Make a map of every region that the plan touches."""
        regions = atlas.instance.regions_of(
            u for district in plan.districts for u in district.units
        )
        return cls(atlas, (u.id for region in regions for u in atlas.instance.regions[region]))

    def home(self, columns: int, rows: int) -> View:
        """Make the view of the whole map."""
        return View.fitting(self._unit_arrays.frame, columns, rows)

    def dense(self, columns: int, rows: int) -> View:
        """Make the view of the inset, or the home view if there is none."""
        return View.fitting(
            self._inset.box if self._inset else self._unit_arrays.frame, columns, rows
        )

    def panels(self, columns: int, rows: int) -> list[Panel]:
        """Choose the views that show the map best, from left to right, at full height."""
        return list(self._panels(self._inset, columns, rows))

    def unit_at(self, view: View, column: int, row: int) -> str | None:
        """Find the id of the unit in a cell, if any."""
        if not view.holds(column, row):
            return None
        unit = self._scene(view).cell_units[row * view.columns + column]
        return None if unit == NO_UNIT else self._unit_arrays.ids[unit]

    def cell_of(self, view: View, unit_id: str) -> tuple[int, int] | None:
        """Find a cell deep inside the unit, or the one it shares if it has none."""
        unit = self._unit_arrays.index.get(unit_id)
        if unit is None or not view.holds(0, 0):
            return None
        if len(cells := self._scene(view).anchors.of(unit)):
            return int(cells[0] % view.columns), int(cells[0] // view.columns)
        return (
            view.cell_at(*self._unit_arrays.points[unit])
            if unit in self._unit_arrays.parts[1]
            else None
        )

    def draw_panels(
        self,
        panels: Sequence[Panel],
        plan: Plan,
        colours: Mapping[str, int],
        *,
        colour_system: str | None,
        marked: Collection[str] = (),
        cursor: tuple[int, int] | None = None,
        shading: Shading | None = None,
        base: Style | None = None,
    ) -> list[Line]:
        """Draw the plan in panels side by side, with their styles laid on `base`.

        Marked units are hatched. The rows end where the last panel does.
        """

        def draw(panel: Panel) -> list[Line]:
            if not panel.view.holds(0, 0):
                return [[] for _ in range(panel.view.rows)]
            painting = Painting(self._scene(panel.view), plan, colours, colour_system, shading)
            own_cursor = cursor and (cursor[0] - panel.column_offset, cursor[1])
            painting.paint(marked, own_cursor, panel.caption if panel.is_framed else None)
            return painting.canvas.lines(colour_system, base)

        pictures = map(draw, panels)
        return [joined(panels, parts, base) for parts in zip(*pictures, strict=True)]

    def notes(self, plan: Plan) -> list[str]:
        """Name the units that are off the home view, and those in no district. Flag a diagram."""
        atlas = self._unit_arrays.atlas
        by_id, label_of = atlas.instance.by_id, plan.assignment
        remote = [
            f"{by_id[u].name} ({label_of.get(u, 'no district')})" for u in self._unit_arrays.remote
        ]
        unassigned = [by_id[u].name for u in self._unit_arrays.ids if u not in label_of]
        kinds = {"Off the map": remote, "In no district": unassigned}
        notes = [printable(f"{kind}: {listed(names, 4)}") for kind, names in kinds.items() if names]
        return notes if atlas.has_outlines or atlas.instance.has_centroids else [_DIAGRAM, *notes]

    @cached_property
    def _inset(self) -> Inset | None:
        return find_inset(self._unit_arrays)


def joined(panels: Sequence[Panel], parts: Iterable[Line], base: Style | None = None) -> Line:
    """Join the panels' parts of one line."""
    line, column = [], 0
    for panel, part in zip(panels, parts, strict=True):
        if gap := panel.column_offset - column:
            line.append(Segment(" " * gap, base))
        line += part
        column = panel.column_offset + panel.view.columns
    return line
