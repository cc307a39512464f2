"""The maps that a page shows (the paper's Figures 1 to 3)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mcpen.analysis.report.best_plans import BestPlans
from mcpen.analysis.report.maps import ReportMaps
from mcpen.analysis.report.picks import ReportedPick
from mcpen.model.plan import Plan
from mcpen.model.reference import CURRENT, PHASE_ONE
from mcpen.render.maps.atlas import Atlas
from mcpen.render.maps.colours import colour_districts, unit_colours
from mcpen.render.report.svg_map import SvgMap
from mcpen.render.report.svg_plan import SvgPlan, draw
from mcpen.store.records import StoredPlan


class MapFigure(NamedTuple):
    """One plan in one region, with its captions."""

    captions: Sequence[str]
    plan: StoredPlan
    canvas: SvgMap
    drawing: SvgPlan


class Gallery:
    """A maker of maps, which keeps the canvases whose outlines the page must define."""

    def __init__(self, maps: ReportMaps) -> None:
        self.instance, self._maps = maps.instance, maps
        self.atlas = Atlas(maps.instance, maps.outlines)
        self.canvases: dict[str, SvgMap] = {}
        self._first_colours: dict[str, dict[str, int]] = {}

    def of_region(self, group: BestPlans) -> list[MapFigure]:
        """Draw a region's reference plans and best plans. One that wins twice is drawn once."""
        region = str(group.region)
        maps = [
            self._map([caption], row, self._maps.plans[row.plan_id])
            for name, caption in ((CURRENT, "Current plan"), (PHASE_ONE, "Phase I’s grouping"))
            if (row := self._maps.references[name].get(region))
        ]
        captions: dict[StoredPlan, list[str]] = {}
        for caption, plan in _winners(group):
            captions.setdefault(plan, []).append(caption)
        return maps + [
            self._map(titles, plan, self._maps.plans[plan.plan_id])
            for plan, titles in captions.items()
        ]

    def of_pick(self, pick: ReportedPick, only: str | None) -> list[MapFigure]:
        """Draw each region that the pick divides, with the pick's own district numbers."""
        plan = self._maps.plans[pick.plan.plan_id]
        return [
            self._map([region], part, plan)
            for region in ([only] if only else self.instance.regions)
            if (part := pick.parts.get(region)) and (part.districts > 1 or len(pick.parts) == 1)
        ]

    def _map(self, captions: Sequence[str], stored: StoredPlan, plan: Plan) -> MapFigure:
        """Draw the districts that touch the stored plan's region, coloured like its first map."""
        region = str(stored.region)
        if region not in self.canvases:
            self.canvases[region] = SvgMap(self.atlas, region)
        canvas = self.canvases[region]
        units = canvas.units.index.keys()
        shown = Plan(tuple(d for d in plan.districts if not units.isdisjoint(d.units)))
        colours = colour_districts(self.instance, shown, self._first_colours.get(region))
        if region not in self._first_colours:
            self._first_colours[region] = unit_colours(shown, colours)
        return MapFigure(captions, stored, canvas, draw(canvas, shown, colours))


def _winners(group: BestPlans) -> Iterator[tuple[str, StoredPlan]]:
    """Choose the plans to map, each with the reason."""
    for gain in group.gains:
        yield f"Best {gain.criterion.name}", gain.plan
    if extremes := group.compactness_extremes:
        yield "Most compact at the lowest MAL", extremes[0]
        yield "Least compact at the lowest MAL", extremes[1]
