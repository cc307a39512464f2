"""The regions and districts of a brief, with their units, and the units that change district."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from mcpen.analysis.brief.contents import Brief, BriefDistrict, BriefPlan
from mcpen.analysis.compare import Move
from mcpen.model.instance import Unit
from mcpen.model.labels import label_order
from mcpen.render.brief.language import Language
from mcpen.render.table import TextTable
from mcpen.render.web.svg_plan import map_marks

_MAX_IN_TABLE = 600
"""More units than this are listed in an annex."""
_MAX_LISTED = 6_000
"""Of more units than this, each district lists only its largest."""
_MAX_MOVERS, _LARGEST_MOVERS = 200, 4
"""Of more moved units than the first, each row names only so many."""


class UnitGroup(NamedTuple):
    """The units that come to a district from one of today's. Those that stay have no `origin`."""

    origin: str
    units: list[tuple[str, str]]
    """Each unit's name and people."""


class DistrictEntry(NamedTuple):
    """One district, worded."""

    label: str
    mark: str
    """Its number on the maps, if that is not its label."""
    cells: list[str]
    summary: str
    groups: list[UnitGroup]
    rest: str
    """What stands for the units that are not listed."""


class DistrictLister:
    """A maker of the tables of regions, districts and moves."""

    def __init__(self, say: Language, brief: Brief) -> None:
        self._say, self._brief = say, brief
        sides = [side for side in (brief.today, brief.plan) if side]
        labels = {label for side in sides for label in side.whole.labels}
        self.marks = map_marks(sorted(labels, key=lambda label: (label_order(label), label)))
        self.is_numbered = any(mark != label for label, mark in self.marks.items())
        """Whether numbers stand for the labels on the maps."""
        self.moves = {m.unit_id: m for m in brief.comparison.moves} if brief.comparison else {}
        self._matches = brief.comparison.districts if brief.comparison else []
        self._todays_seats = {match.label: match.other_seats for match in self._matches}
        self._namesakes = Counter(unit.name for unit in brief.instance.units)
        count = sum(len(district.units) for district in brief.plan.districts)
        self.has_annex = count > _MAX_IN_TABLE
        self._most = count if count <= _MAX_LISTED else _MAX_LISTED // len(brief.plan.districts)
        self._shows_seats = any(d.seats != 1 for side in sides for d in side.districts)
        spread = max(abs(district.deviation) for district in brief.plan.districts)
        self._decimals = 1 if spread >= 5 else 2 if spread >= 0.1 else 4

    def columns(self) -> list[str]:
        """Head the columns of the districts' cells."""
        seats = ["seats", "seats_today"] if self._brief.today else ["seats"]
        keys = ["people", *([*seats, "per_seat"] if self._shows_seats else []), "deviation"]
        return [self._say(f"column.{key}") for key in keys]

    def groups(self) -> Iterator[tuple[str, list[DistrictEntry]]]:
        """Give each region's rows, under its name if there are several."""
        regions = self._brief.regions
        for region in regions:
            rows = [self._row(district) for district in self._brief.plan.in_region(region)]
            yield region if len(regions) > 1 else "", rows

    def notes(self) -> Iterator[str]:
        """Explain the table of districts."""
        say, brief = self._say, self._brief
        nation = brief.plan.scored.scorer.nation
        yield say("districts.average", average=say.number(nation.people / nation.seats))
        if brief.comparison:
            yield say("districts.labels")
            if gone := [str(m.other_label) for m in brief.comparison.districts if not m.label]:
                names = say.listed(sorted(gone, key=label_order), most=40)
                yield say("districts.gone", n=len(gone), labels=names)

    def regions_table(self) -> TextTable:
        """Tabulate each region's people, districts and seats, with the changes from today."""
        say, brief = self._say, self._brief
        rows = [self._region_cells(region) for region in [*brief.regions, None]]
        keys = ["region", "people", "districts", "change", "seats", "change", "per_seat"]
        columns = [say(f"column.{key}") for key in keys]
        return TextTable(columns, "<>>>>>>", rows, say("regions.title")).without_empty_columns()

    def moves_table(self) -> TextTable:
        """Tabulate the people who go from each of today's districts to each new one."""
        say, by_id = self._say, self._brief.instance.by_id
        flows: dict[tuple[str, str], list[Move]] = {}
        for move in self.moves.values():
            flows.setdefault((move.other_label or "", move.label or ""), []).append(move)
        most = _MAX_MOVERS if len(self.moves) <= _MAX_MOVERS else _LARGEST_MOVERS
        rows = [
            (
                *(label or say("moves.none") for label in labels),
                say.listed((self._name(by_id[move.unit_id]) for move in flows[labels]), most),
                say.number(sum(move.population for move in flows[labels])),
            )
            for labels in sorted(flows, key=lambda labels: list(map(label_order, labels)))
        ]
        columns = [say(f"column.{key}") for key in ("from", "to", "units", "people")]
        notes = [say("moves.unassigned")] if any("" in labels for labels in flows) else []
        notes += [
            say("moves.other_label", label=match.label, other=match.other_label)
            for match in self._matches
            if match.label and match.other_label not in (None, match.label)
        ]
        return TextTable(columns, "<<<>", rows, say("moves.title"), notes)

    def _region_cells(self, region: str | None) -> list[str]:
        """Give a region's row, or for None that of them all."""

        def totals(plan: BriefPlan) -> Sequence[int]:
            held = plan.in_region(region) if region else plan.districts
            return sum(d.people for d in held), len(held), sum(d.seats for d in held)

        say, today = self._say, self._brief.today
        people, districts, seats = totals(self._brief.plan)
        return [
            region or say("column.total"),
            say.number(people),
            say.number(districts),
            say.change(districts - totals(today)[1]) if today else "",
            say.number(seats),
            say.change(seats - totals(today)[2]) if today else "",
            say.number(people / seats),
        ]

    def _row(self, district: BriefDistrict) -> DistrictEntry:
        say, label = self._say, district.label
        cells = [say.number(district.people)]
        if self._shows_seats:
            before = self._todays_seats.get(label)
            cells.append(say.number(district.seats))
            if self._brief.today:
                cells.append(say("districts.new") if before is None else say.number(before))
            cells.append(say.number(district.people_per_seat))
        cells.append(say.percent(district.deviation, self._decimals, signed=True))
        counts = {"units": len(district.units), "people": district.people, "seats": district.seats}
        rest = district.units[self._most :]
        rest_people = say("count.people", n=sum(unit.population for unit in rest))
        return DistrictEntry(
            label,
            self.marks[label] if self.is_numbered else "",
            cells,
            " · ".join(say(f"count.{key}", n=count) for key, count in counts.items()),
            self._by_origin(district.units[: self._most]),
            say("districts.rest", n=len(rest), people=rest_people) if rest else "",
        )

    def _by_origin(self, units: Iterable[Unit]) -> list[UnitGroup]:
        say = self._say
        staying: list[tuple[str, str]] = []
        arrivals: dict[str, list[tuple[str, str]]] = {}
        for unit in units:
            move = self.moves.get(unit.id)
            group = arrivals.setdefault(move.other_label or "", []) if move else staying
            group.append((self._name(unit), say.number(unit.population)))
        groups = [UnitGroup("", staying)] if staying else []
        for was in sorted(arrivals, key=label_order):
            origin = say("districts.from", label=was) if was else say("districts.from_none")
            groups.append(UnitGroup(origin, arrivals[was]))
        return groups

    def _name(self, unit: Unit) -> str:
        """Name a unit, with its subdivision or id if another has the same name."""
        if self._namesakes[unit.name] == 1:
            return unit.name
        return f"{unit.name} ({unit.subdivision or unit.id})"
