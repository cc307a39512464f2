"""Scoring plans on every criterion."""

from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from typing import NamedTuple

from mcpen.model.criteria import Criterion, RegionView, measurable
from mcpen.model.district_stats import DistrictStats, district_stats
from mcpen.model.instance import Instance
from mcpen.model.plan import District, Plan
from mcpen.model.seats import Nation

Scores = dict[str, float]
"""Each criterion's value, under its column name, if the instance has the data for it."""


class ScoredPlan(NamedTuple):
    plan: Plan
    scores: Scores


class Scorer:
    """Scores plans of one instance, with gaps measured against `seats` seats."""

    def __init__(self, instance: Instance, seats: int, shapes_kept: int = 1 << 16) -> None:
        self.instance = instance
        self.nation = Nation(instance.population, seats)
        self.criteria = measurable(instance)
        # The plans of an archive share most of their districts.
        self.shape: Callable[[frozenset[str]], DistrictStats] = lru_cache(shapes_kept)(
            partial(district_stats, instance)
        )

    def by_region(self, plan: Plan) -> dict[str, list[District]]:
        """The districts that count in each region."""
        regions: dict[str, list[District]] = {}
        for district in plan.districts:
            regions.setdefault(self.shape(district.units).region, []).append(district)
        return regions

    def score(self, plan: Plan, region: str | None = None) -> Scores:
        """The plan's value on every criterion: as a whole, or in one region."""
        views = self._views(plan, [region] if region else None).values()
        return {
            c.column: c.value(c.national(map(c.measure, views)), self.nation) for c in self.criteria
        }

    def parts(self, plan: Plan) -> dict[str, ScoredPlan]:
        """What counts in each region, with its scores there."""
        return {
            region: ScoredPlan(Plan(tuple(districts)), self.score(plan, region))
            for region, districts in self.by_region(plan).items()
        }

    def ticks(
        self, plan: Plan, criterion: Criterion, regions: Iterable[str] | None = None
    ) -> dict[str, float]:
        """One criterion in each of these regions; by default, in all that the plan touches."""
        return {name: criterion.measure(view) for name, view in self._views(plan, regions).items()}

    def _views(self, plan: Plan, regions: Iterable[str] | None) -> dict[str, RegionView]:
        own, assignment = self.by_region(plan), plan.assignment
        regions = regions or {self.instance.by_id[unit].region for unit in assignment}
        return {name: self._view(assignment, name, own.get(name, [])) for name in regions}

    def _view(self, assignment: dict[str, str], region: str, own: list[District]) -> RegionView:
        shapes = [self.shape(district.units) for district in own]
        seats = [district.seats for district in own]
        gaps = [self.nation.gap(shape.people, n) for shape, n in zip(shapes, seats, strict=True)]
        units, borders = self.instance.regions[region], self.instance.inner_borders[region]
        return RegionView(self.nation, assignment, units, borders, shapes, seats, gaps)
