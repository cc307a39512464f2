"""The maps that a page shows (the paper's Figures 1 to 3)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mcpen.analysis.report.best_plans import BestPlans
from mcpen.analysis.report.maps import ReportMaps
from mcpen.analysis.report.picks import ReportedPick
from mcpen.model.plan import Plan
from mcpen.model.reference import CURRENT, PHASE_ONE
from mcpen.render.maps.atlas import Atlas
from mcpen.render.web.svg_plan import PageMaps, SvgPlan
from mcpen.store.records import StoredPlan


class MapFigure(NamedTuple):
    """One plan in one region, with its captions."""

    captions: Sequence[str]
    plan: StoredPlan
    drawing: SvgPlan


class Gallery:
    """A chooser of the plans to map."""

    def __init__(self, maps: ReportMaps) -> None:
        self.instance, self._maps = maps.instance, maps
        self.page_maps = PageMaps(Atlas(maps.instance, maps.outlines))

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
        """Draw each region that the pick divides."""
        plan = self._maps.plans[pick.plan.plan_id]
        return [
            self._map([region], part, plan)
            for region in ([only] if only else self.instance.regions)
            if (part := pick.parts.get(region)) and (part.districts > 1 or len(pick.parts) == 1)
        ]

    def _map(self, captions: Sequence[str], stored: StoredPlan, plan: Plan) -> MapFigure:
        """Draw the districts that touch the stored plan's region, coloured like its first map."""
        return MapFigure(captions, stored, self.page_maps.draw(str(stored.region), plan))


def _winners(group: BestPlans) -> Iterator[tuple[str, StoredPlan]]:
    """Choose the plans to map, each with the reason."""
    for gain in group.gains:
        yield f"Best {gain.criterion.name}", gain.plan
    if extremes := group.compactness_extremes:
        yield "Most compact at the lowest MAL", extremes[0]
        yield "Least compact at the lowest MAL", extremes[1]
