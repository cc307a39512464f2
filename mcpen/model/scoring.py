"""Scoring plans on every criterion."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

from mcpen.model.criteria import CRITERIA, RegionView
from mcpen.model.instance import Instance
from mcpen.model.plan import District, Plan
from mcpen.model.seats import Nation
from mcpen.model.shape import Shape, shape_of

Scores = dict[str, float]
"""Each criterion's value, under its column name."""


class ScoredPlan(NamedTuple):
    plan: Plan
    scores: Scores


class Scorer:
    """Scores plans of one instance, with gaps measured against `seats` seats."""

    def __init__(self, instance: Instance, seats: int) -> None:
        self.instance = instance
        self.nation = Nation(instance.population, seats)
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
        views = [
            self._view(plan, name, districts)
            for name, districts in self.by_region(plan).items()
            if region in (None, name)
        ]
        return {c.column: c.value(c.national(map(c.measure, views)), self.nation) for c in CRITERIA}

    def _view(self, plan: Plan, region: str, districts: list[District]) -> RegionView:
        shapes = [self.shape(district.units) for district in districts]
        seats = [district.seats for district in districts]
        gaps = [self.nation.gap(shape.people, n) for shape, n in zip(shapes, seats, strict=True)]
        return RegionView(
            self.nation, plan, self.instance.inner_borders[region], shapes, seats, gaps
        )
