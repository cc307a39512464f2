"""Scoring plans on every criterion."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

from mcpen.model.criteria import RegionView, measurable
from mcpen.model.instance import Instance
from mcpen.model.plan import District, Plan
from mcpen.model.seats import Nation
from mcpen.model.shape import Shape, shape_of

Scores = dict[str, float]
"""Each criterion's value, under its column name, if the instance has the data for it."""


class ScoredPlan(NamedTuple):
    plan: Plan
    scores: Scores


class Scorer:
    """Scores plans of one instance, with gaps measured against `seats` seats."""

    def __init__(self, instance: Instance, seats: int) -> None:
        self.instance = instance
        self.nation = Nation(instance.population, seats)
        self.criteria = measurable(instance)
        # The plans of an archive share most of their districts.
        self.shape: Callable[[frozenset[str]], Shape] = lru_cache(maxsize=1 << 16)(
            partial(shape_of, instance)
        )

    def by_region(self, plan: Plan) -> dict[str, list[District]]:
        """The districts that count in each region."""
        regions: dict[str, list[District]] = {}
        for district in plan.districts:
            regions.setdefault(self.shape(district.units).region, []).append(district)
        return regions

    def score(self, plan: Plan, region: str | None = None) -> Scores:
        """The plan's value on every criterion: as a whole, or in one region."""
        own, assignment = self.by_region(plan), plan.assignment
        regions = [region] if region else {self.instance.by_id[u].region for u in assignment}
        views = [self._view(assignment, name, own.get(name, [])) for name in regions]
        return {
            c.column: c.value(c.national(map(c.measure, views)), self.nation) for c in self.criteria
        }

    def _view(self, assignment: dict[str, str], region: str, own: list[District]) -> RegionView:
        shapes = [self.shape(district.units) for district in own]
        seats = [district.seats for district in own]
        gaps = [self.nation.gap(shape.people, n) for shape, n in zip(shapes, seats, strict=True)]
        units, borders = self.instance.regions[region], self.instance.inner_borders[region]
        return RegionView(self.nation, assignment, units, borders, shapes, seats, gaps)
