"""A plan's districts and, while they have the focus, the units of the highlighted one."""

from collections.abc import Iterable
from dataclasses import dataclass

from textual import on
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.message import Message

from mcpen.render.members import members_table
from mcpen.render.plans import districts_table, in_label_order
from mcpen.render.table import TextTable
from mcpen.services.district import district_members
from mcpen.services.show import DistrictDetails
from mcpen.support.text import counted
from mcpen.tui.background import plain
from mcpen.tui.session import Drawing
from mcpen.tui.widgets.table import TableView

_EMPTY = TextTable((), "", ())


class DistrictsTable(TableView):
    """A plan's districts, with the columns that its width has room for."""

    def __init__(self, id: str) -> None:
        super().__init__(id)
        self.rows: list[DistrictDetails] = []

    def show_districts(self, districts: Iterable[DistrictDetails]) -> None:
        self.rows = in_label_order(districts)
        self.show_table(districts_table(self.rows, self.size.width) if self.rows else _EMPTY)

    def on_resize(self) -> None:
        self.show_districts(self.rows)


class DistrictPanes(Horizontal):
    """Two tables. The screen has the class `with-units` while the second is open."""

    @dataclass
    class Opened(Message):
        """A district was chosen, with Enter or a double click."""

        district: DistrictDetails

    def __init__(self) -> None:
        super().__init__(id="district-panes")
        self.districts, self.units = DistrictsTable("details"), TableView("units")
        self._drawing: Drawing | None = None

    def compose(self) -> ComposeResult:
        yield from (self.districts, self.units)

    def show(self, drawing: Drawing | None) -> None:
        """Show a plan's districts, or nothing."""
        self._drawing = drawing
        self.districts.show_districts(drawing.districts if drawing else ())
        title = ""
        if drawing:
            plan = drawing.plan
            title = f"{counted(plan.districts, 'district')}, {counted(plan.seats, 'seat')}"
            if breaches := len(drawing.breaches):
                title += f" · {breaches} {'breach' if breaches == 1 else 'breaches'}"
        self.districts.border_title = title
        self._show_hint_and_units()

    def on_descendant_focus(self) -> None:
        self._open_or_close()

    def on_descendant_blur(self) -> None:
        self._open_or_close()

    def _open_or_close(self) -> None:
        if (is_open := self.screen.focused in self.children) != self._is_open:
            self.screen.set_class(is_open, "with-units")
            self._show_hint_and_units()

    @property
    def _is_open(self) -> bool:
        return self.screen.has_class("with-units")

    def _show_hint_and_units(self) -> None:
        drawing, enter = self._drawing, "Enter lists units"
        if self._is_open:
            enter = (
                "Tab for its units" if drawing and drawing.plan.region else "Enter opens its region"
            )
        self.districts.border_subtitle = f"d redraws · {enter}" if drawing else ""
        self._show_units()

    @on(TableView.Highlighted, "#details")
    def _highlight(self) -> None:
        self._show_units()
        self.units.go_to(0)

    def _show_units(self) -> None:
        if not self._is_open:
            return
        table = _EMPTY
        if (drawing := self._drawing) and self.districts.rows:
            label = self.districts.rows[self.districts.cursor].label
            members = district_members(drawing.instance, drawing.boundaries, drawing.today, label)
            table = members_table(label, members)
        self.units.border_title = plain(table.title)
        self.units.border_subtitle = plain(" ".join(table.notes))
        self.units.show_table(table)

    @on(TableView.Selected, "#details")
    def _choose(self, event: TableView.Selected) -> None:
        self.post_message(self.Opened(self.districts.rows[event.at]))
