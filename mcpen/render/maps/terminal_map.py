"""A map that can be looked at from anywhere, with any plan on it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property, lru_cache, partial

from rich.segment import Segment

from mcpen.model.plan import Plan
from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.inset import Crowd, find_crowd
from mcpen.render.maps.painting import Painting
from mcpen.render.maps.panels import Panel, choose_panels
from mcpen.render.maps.scene import Scene
from mcpen.render.maps.unit_arrays import SEA, Land
from mcpen.render.maps.view import View
from mcpen.support.text import listed, printable

_VIEWS_KEPT = 16


class TerminalMap:
    """A map of some units, on which to draw any plan. Cells are (column, row) within a view."""

    def __init__(self, atlas: Atlas, unit_ids: Iterable[str]) -> None:
        self._land = Land(atlas, unit_ids)
        self._scene = lru_cache(_VIEWS_KEPT)(partial(Scene, self._land))
        self._panels = lru_cache(_VIEWS_KEPT)(partial(choose_panels, self._land))

    @classmethod
    def of_plan(cls, atlas: Atlas, plan: Plan) -> TerminalMap:
        """The whole of each region that the plan touches."""
        regions = {atlas.instance.by_id[unit_id].region for unit_id in plan.assignment}
        return cls(atlas, (u.id for region in regions for u in atlas.instance.regions[region]))

    def home(self, columns: int, rows: int) -> View:
        return View.fitting(self._land.frame, columns, rows)

    def dense(self, columns: int, rows: int) -> View:
        """The area where small units crowd together, or the home view if there is none."""
        return View.fitting(self._crowd.box if self._crowd else self._land.frame, columns, rows)

    def panels(self, columns: int, rows: int) -> list[Panel]:
        """The views that show the map best, from left to right. Each takes all the rows."""
        return list(self._panels(self._crowd, columns, rows))

    def unit_at(self, view: View, column: int, row: int) -> str | None:
        if not view.holds(column, row):
            return None
        unit = self._scene(view).owners[row * view.columns + column]
        return None if unit == SEA else self._land.ids[unit]

    def cell_of(self, view: View, unit_id: str) -> tuple[int, int] | None:
        """A cell in the heart of the unit, or the one it shares if it is too small to have any."""
        unit = self._land.index.get(unit_id)
        if unit is None or not view.holds(0, 0):
            return None
        if len(cells := self._scene(view).spots.of(unit)):
            return int(cells[0] % view.columns), int(cells[0] // view.columns)
        return view.cell_at(*self._land.points[unit]) if unit in self._land.parts[1] else None

    def draw(
        self,
        view: View,
        plan: Plan,
        colours: Mapping[str, int],
        *,
        colour_system: str | None,
        marked: Collection[str] = (),
        cursor: tuple[int, int] | None = None,
    ) -> list[list[Segment]]:
        """One list for each row, exactly as wide as the view. Marked units are hatched."""
        if not view.holds(0, 0):
            return [[] for _ in range(view.rows)]
        painting = Painting(self._scene(view), plan, colours, colour_system)
        painting.paint(marked, cursor)
        return painting.canvas.lines(colour_system)

    def notes(self, plan: Plan) -> list[str]:
        """Printable lines on the units that the home view lacks, and those that the plan lacks."""
        by_id, label_of = self._land.atlas.instance.by_id, plan.assignment
        remote = [f"{by_id[u].name} ({label_of.get(u, 'no district')})" for u in self._remote]
        left_out = [by_id[u].name for u in self._land.ids if u not in label_of]
        kinds = {"Off the map": remote, "In no district": left_out}
        return [printable(f"{kind}: {listed(names, 4)}") for kind, names in kinds.items() if names]

    @cached_property
    def _crowd(self) -> Crowd | None:
        return find_crowd(self._land)

    @cached_property
    def _remote(self) -> list[str]:
        return self._land.atlas.remote(self._land.ids)
