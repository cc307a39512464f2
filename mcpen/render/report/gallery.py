"""Which maps a page shows (the paper's Figures 1 to 3)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mcpen.analysis.report.best_plans import BestPlans, best, leaders
from mcpen.analysis.report.picks import ReportedPick
from mcpen.model.criteria import MAL, D
from mcpen.model.plan import Plan
from mcpen.model.reference import CURRENT, PHASE_ONE
from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.colours import colour_districts, unit_colours
from mcpen.render.report.svg_map import SvgMap
from mcpen.render.report.svg_plan import SvgPlan, draw
from mcpen.store.database import Database
from mcpen.store.records import Run, StoredPlan


class Map(NamedTuple):
    captions: Sequence[str]
    plan: StoredPlan
    canvas: SvgMap
    drawing: SvgPlan


class Gallery:
    """Draws maps, and remembers the canvases whose outlines the page must define."""

    def __init__(self, database: Database, run: Run) -> None:
        self.database, self.run = database, run
        self.instance = database.instance(run)
        self.atlas = Atlas(self.instance, database.outlines(run))
        self.canvases: dict[str, SvgMap] = {}
        self._first_colours: dict[str, dict[str, int]] = {}

    def of_region(self, contest: BestPlans) -> list[Map]:
        """A plan that wins several times is drawn once."""
        region = str(contest.region)
        references = self.database.references(self.run, region)
        maps = [
            self._map([caption], references[name], self._reference_layout(name))
            for name, caption in ((CURRENT, "Current plan"), (PHASE_ONE, "Phase I’s grouping"))
            if name in references
        ]
        captions: dict[StoredPlan, list[str]] = {}
        for caption, plan in _winners(contest):
            captions.setdefault(plan, []).append(caption)
        return maps + [self._map(own, p, self.database.layout(p)) for p, own in captions.items()]

    def of_pick(self, pick: ReportedPick, only: str | None) -> list[Map]:
        """A map of each region that the pick divides, with the pick's own district numbers."""
        layout = self.database.layout(pick.plan)
        return [
            self._map([region], part, layout)
            for region in ([only] if only else self.instance.regions)
            if (part := pick.parts.get(region)) and (part.districts > 1 or len(pick.parts) == 1)
        ]

    def _reference_layout(self, name: str) -> Plan:
        """All of it, since a district that counts in one region may reach into another."""
        rows = "run_id = ? AND kind = 'reference' AND name = ? AND region IS NOT NULL"
        parts = self.database.layouts(rows, [self.run.run_id, name]).values()
        return Plan(tuple(district for part in parts for district in part.districts))

    def _map(self, captions: Sequence[str], plan: StoredPlan, layout: Plan) -> Map:
        region = str(plan.region)
        if region not in self.canvases:
            self.canvases[region] = SvgMap(self.atlas, region)
        units = {unit.id for unit in self.instance.regions[region]}
        own = Plan(tuple(district for district in layout.districts if district.units & units))
        colours = colour_districts(self.instance, own, self._first_colours.get(region))
        self._first_colours.setdefault(region, unit_colours(own, colours))
        return Map(captions, plan, self.canvases[region], draw(self.canvases[region], own, colours))


def _winners(contest: BestPlans) -> Iterator[tuple[str, StoredPlan]]:
    for gain in contest.gains:
        yield f"Best {gain.criterion.name}", gain.plan
    tied = leaders(contest.plans, MAL)
    spreads = [plan.scores[D.column] for plan in tied]
    if min(spreads) < (widest := max(spreads)):
        yield "Most compact at the lowest MAL", best(tied, D)
        loosest = [plan for plan in tied if plan.scores[D.column] == widest]
        yield "Least compact at the lowest MAL", best(loosest)
