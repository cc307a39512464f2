"""What the search of the trade-offs is to cover in one run."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from mcpen.model.axes import archive_axes
from mcpen.model.criteria import MAL, MAL_MAX, PAPER_CRITERIA, Criterion, D, T, measurable
from mcpen.model.outcome import SolveInput
from mcpen.model.rules import Allocation, RegionKey, RegionQuota
from mcpen.model.settings import Settings
from mcpen.model.tradeoffs import traded_criteria
from mcpen.solver.exact.limits import MAX_UNITS
from mcpen.solver.phase2.search import Search
from mcpen.solver.phase2.thinning import default_limit
from mcpen.solver.region import Region, draw_seed
from mcpen.solver.tradeoffs.aims import FamilyKey
from mcpen.solver.tradeoffs.family import Family
from mcpen.solver.tradeoffs.opening import Opening

_ENUMERATION_TASKS, _SMALL_MAP_ENUMERATION_TASKS = 0.3, 6
"""For a family at effort 1. A map is small if Phase II has enumerated all that it searched."""
_MIN_ENUMERATION_SCALE = 0.1
_MAX_STORED_UNITS, _MIN_POINTS = 30_000_000, 8
"""Fronts that are not whole are thinned, so that all their plans together hold so many units."""
_SHARE, _TIES_SHARE = 0.2, 0.05


def tradeoff_share(solve_input: SolveInput, settings: Settings) -> float:
    """Give the fraction of a run that goes to the trade-offs: 0 if Phase II covers them."""
    instance = solve_input.instance
    if not (traded := traded_criteria(settings, measurable(instance))):
        return 0
    if solve_input.has_choice_of_allocation or set(traded) - set(settings.goals):
        return _SHARE
    is_listable = any(len(units) <= MAX_UNITS for units in instance.regions.values())
    has_ties = MAL in settings.goals and (D in traded or T in traded)
    return _TIES_SHARE if is_listable and has_ties else 0


@dataclass(frozen=True)
class TradeOffScope:
    """The quotas and criteria to cover, and what Phase II has found for them."""

    solve_input: SolveInput
    settings: Settings
    rooms: Mapping[RegionKey, float]
    """Each quota, with the highest MAL in ticks that is of use there."""
    centre: Allocation
    searches: Mapping[RegionKey, Search]
    scale: float

    @cached_property
    def goals(self) -> tuple[Criterion, ...]:
        """MAL, and then the criteria that are traded against it."""
        return MAL, *self._axes(
            traded_criteria(self.settings, measurable(self.solve_input.instance))
        )

    @cached_property
    def archive_goals(self) -> tuple[Criterion, ...]:
        """What the run's archives trade off."""
        return self._axes(self.settings.goals)

    def _axes(self, criteria: Sequence[Criterion]) -> tuple[Criterion, ...]:
        bounds = chain.from_iterable(self.solve_input.bounds.values())
        return archive_axes(self.solve_input.instance, criteria, bounds)

    @cached_property
    def annealed_goals(self) -> list[int]:
        """The positions of the goals that need annealing, beyond that of Phase II."""
        is_covered = all(key in self.searches or key[1].districts == 1 for key in self.rooms)
        skipped = set(self.archive_goals if is_covered else ())
        if set(self.settings.goals) == set(PAPER_CRITERIA):
            skipped.add(MAL_MAX)  # It mostly falls with MAL, so its front comes unsought.
        return [at for at, goal in enumerate(self.goals) if at and goal not in skipped]

    @cached_property
    def max_points(self) -> dict[FamilyKey, float]:
        """For each family, the most plans that a front keeps unless it is whole."""
        sizes = {name: len(units) for name, units in self.solve_input.instance.regions.items()}
        units = sum(sizes[region] for region, _ in self.rooms) * (len(self.goals) - 1)
        return {
            (region, districts): max(
                _MIN_POINTS,
                min(_MAX_STORED_UNITS / units, default_limit(sizes[region], districts) / 4),
            )
            for region, (districts, _) in self.rooms
        }

    def openings(self, random: np.random.Generator) -> dict[FamilyKey, Opening]:
        """Make each family's first task, those nearest to the central allocation first."""
        totals = defaultdict[FamilyKey, list[int]](list)
        for region, (districts, seats) in sorted(self.rooms):
            totals[region, districts].append(seats)
        is_small = all(search.exhaustive for search in self.searches.values())
        tasks = _SMALL_MAP_ENUMERATION_TASKS if is_small else _ENUMERATION_TASKS
        tasks *= min(1, max(_MIN_ENUMERATION_SCALE, self.scale))
        instance, rules = self.solve_input.instance, self.settings.rules
        regions = {
            name: Region(instance, rules, name, quota) for name, quota in self.centre.items()
        }
        keeps_whole, openings = min(self.rooms.values()) == math.inf, {}
        for key in sorted(totals, key=lambda key: abs(key[1] - self.centre[key[0]].districts)):
            quotas = [(key[0], RegionQuota(key[1], seats)) for seats in totals[key]]
            archives = {
                quota[1].seats: self.searches[quota].archive.labels
                for quota in quotas
                if quota in self.searches
            }
            openings[key] = Opening(
                self._family(regions[key[0]], quotas),
                archives,
                tasks,
                keeps_whole,
                self.max_points[key],
                draw_seed(random),
            )
        return openings

    def _family(self, region: Region, quotas: list[RegionKey]) -> Family:
        districts, seats = quotas[len(quotas) // 2][1]
        # Bounds do not bind a region that stays whole.
        bounds = self.solve_input.bounds.get(region.name, ()) if districts > 1 else ()
        return Family(
            region.problem(self.goals, bounds)._replace(districts=districts, seats=seats),
            tuple(quota.seats for _, quota in quotas),
            tuple(self.rooms[key] for key in quotas),
        )
