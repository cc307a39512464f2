"""The maps of a brief: the plan beside today's, wherever a boundary changes."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from mcpen.analysis.brief.contents import Brief
from mcpen.model.plan import Plan
from mcpen.render.brief.language import Language
from mcpen.render.maps.atlas import Atlas
from mcpen.render.web.svg_plan import PageMaps, SvgPlan


class CaptionedMap(NamedTuple):
    """One plan in one region."""

    title: str
    size: str
    drawing: SvgPlan


class RegionMaps(NamedTuple):
    """Today's map of a region if it differs, and then the plan's."""

    name: str
    maps: list[CaptionedMap]

    @property
    def views(self) -> int:
        """Count the views worth showing: not a last one that holds only a district seen before."""
        count = 1
        for each in self.maps:
            seen: set[str] = set()
            for at, labels in enumerate(each.drawing.labels):
                texts = {label.text for label in labels}
                count = max(count, at + 1) if len(texts) > 1 or texts - seen else count
                seen |= texts
        return count


class BriefMaps:
    """A brief's maps, sorted by the room that they need."""

    def __init__(
        self,
        say: Language,
        brief: Brief,
        atlas: Atlas,
        marks: Mapping[str, str],
        moved: Collection[str],
    ) -> None:
        self._say, self._brief, self.page_maps = say, brief, PageMaps(atlas)
        self._marks, self._moved = marks, moved
        self.large: list[RegionMaps] = []
        self.small: list[RegionMaps] = []
        """The regions that keep today's boundaries or, without a comparison, are one district."""
        for region in brief.instance.regions if brief.is_national else brief.regions:
            drawn = self._draw(region)
            is_plain = len(drawn.maps) == 1 and (
                brief.today or len(drawn.maps[0].drawing.districts) == 1
            )
            (self.small if is_plain and len(brief.regions) > 1 else self.large).append(drawn)

    def legend(self) -> Iterator[str]:
        """Say how to read the maps."""
        say, atlas = self._say, self.page_maps.atlas
        drawings = self._drawings()
        is_dotted = not atlas.has_outlines and not all(d.strokes for d in drawings)
        is_filled = atlas.has_outlines or any(d.strokes for d in drawings)
        if is_dotted:
            yield say("maps.dots")
        if is_filled:
            yield say("maps.borders" if atlas.has_outlines else "maps.centroids")
        if not (atlas.has_outlines or atlas.instance.has_centroids):
            yield say("maps.no_coordinates")
        if self._moved:
            keys = {"maps.ringed": is_dotted, "maps.hatched": is_filled}
            yield from (say(key) for key, applies in keys.items() if applies)
        elif self._brief.today:
            yield say("maps.unchanged")
        if any(region.views > 1 for region in (*self.large, *self.small)):
            yield say("maps.closer_note")
        if any(drawing.unassigned for drawing in drawings):
            yield say("maps.unassigned")

    def numbers(self) -> list[tuple[str, str]]:
        """List the labels that the maps show, each with what stands for it."""
        shown = {district.label for drawing in self._drawings() for district in drawing.districts}
        return [(label, mark) for label, mark in self._marks.items() if label in shown]

    def remote_note(self) -> list[str]:
        """Name the units that no map shows."""
        ids = {unit for drawing in self._drawings() for unit in drawing.canvas.remote}
        names = [unit.name for unit in self._brief.instance.largest_first(ids)]
        return [self._say("maps.remote", n=len(ids), units=self._say.listed(names))] if ids else []

    def _drawings(self) -> list[SvgPlan]:
        return [each.drawing for region in (*self.large, *self.small) for each in region.maps]

    def _draw(self, region: str) -> RegionMaps:
        brief = self._brief
        moved = [unit.id for unit in brief.instance.regions[region] if unit.id in self._moved]
        maps = [self._map("today", region, brief.today.whole, ())] if brief.today and moved else []
        maps.append(self._map("plan", region, brief.plan.whole, moved))
        return RegionMaps(region if len(brief.instance.regions) > 1 else brief.run.instance, maps)

    def _map(self, side: str, region: str, plan: Plan, hatched: Collection[str]) -> CaptionedMap:
        say, instance = self._say, self._brief.instance
        seats = [d.seats for d in plan.districts if instance.largest(d.units).region == region]
        size = f"{say('count.districts', n=len(seats))}, {say('count.seats', n=sum(seats))}"
        drawing = self.page_maps.draw(region, plan, self._marks, hatched)
        return CaptionedMap(say(f"column.{side}"), size, drawing)
