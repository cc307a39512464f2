"""Scoring plans on every criterion."""

from collections.abc import Callable, Collection, Iterable
from functools import lru_cache, partial
from typing import NamedTuple

from mcpen.model.criteria import Criterion, measurable, with_terms
from mcpen.model.definitions import RegionView
from mcpen.model.district_stats import DistrictStats, district_stats
from mcpen.model.instance import Instance
from mcpen.model.plan import District, Plan
from mcpen.model.seats import Nation

Scores = dict[str, float]
"""The value of each criterion that the instance has the data for, and of its terms, by column."""


class ScoredPlan(NamedTuple):
    """A plan with its value on each criterion."""

    plan: Plan
    scores: Scores


class Scorer:
    """A scorer for the plans of one instance, with gaps measured against `seats` seats."""

    def __init__(
        self,
        instance: Instance,
        seats: int,
        cache_size: int = 1 << 16,
        criteria: tuple[Criterion, ...] = (),
    ) -> None:
        self.instance = instance
        self.nation = Nation(instance.population, seats)
        self.criteria = criteria or measurable(instance)
        # The plans of an archive share most of their districts.
        self.stats: Callable[[frozenset[str]], DistrictStats] = lru_cache(cache_size)(
            partial(district_stats, instance)
        )

    def by_region(self, plan: Plan) -> dict[str, list[District]]:
        """Group the plan's districts by the region that each counts in."""
        regions: dict[str, list[District]] = {}
        for district in plan.districts:
            regions.setdefault(self.stats(district.units).region, []).append(district)
        return regions

    def score(self, plan: Plan, region: str | None = None) -> Scores:
        """Score the plan on every criterion: as a whole, or in one region."""
        return self._scores(self._views(plan, [region] if region else None).values())

    def parts(self, plan: Plan) -> dict[str, ScoredPlan]:
        """Split the plan by region, and score each part."""
        by_region = self.by_region(plan)
        return {
            region: ScoredPlan(Plan(tuple(by_region[region])), self._scores([view]))
            for region, view in self._views(plan, by_region).items()
        }

    def _scores(self, views: Collection[RegionView]) -> Scores:
        quantities = with_terms(self.criteria)
        return {q.column: q.value(q.measure_together(views), self.nation) for q in quantities}

    def ticks(
        self, plan: Plan, criterion: Criterion, regions: Iterable[str] | None = None
    ) -> dict[str, float]:
        """Measure one criterion in these regions; by default, in all that the plan touches."""
        return {name: criterion.measure(view) for name, view in self._views(plan, regions).items()}

    def _views(self, plan: Plan, regions: Iterable[str] | None) -> dict[str, RegionView]:
        districts, assignment = self.by_region(plan), plan.assignment
        regions = regions or self.instance.regions_of(assignment)
        return {name: self._view(assignment, name, districts.get(name, [])) for name in regions}

    def _view(
        self, assignment: dict[str, str], region: str, districts: list[District]
    ) -> RegionView:
        stats = [self.stats(district.units) for district in districts]
        seats = [district.seats for district in districts]
        gaps = [
            self.nation.gap(district.people, n) for district, n in zip(stats, seats, strict=True)
        ]
        units, borders = self.instance.regions[region], self.instance.inner_borders[region]
        return RegionView(self.nation, assignment, units, borders, stats, seats, gaps)
