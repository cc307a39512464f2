"""The Multi-Criteria Pen: Phase I, then Phase II in each region."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from mcpen.model.axes import archive_axes
from mcpen.model.criteria import MAL
from mcpen.model.outcome import SolveInput
from mcpen.model.progress import ArchiveStatus
from mcpen.model.rules import Allocation, RegionQuota
from mcpen.model.seats import Nation
from mcpen.model.settings import Settings
from mcpen.solver.budget import Budget, Clock
from mcpen.solver.kernels import arrays
from mcpen.solver.phase1.decomposition import PhaseOne
from mcpen.solver.phase2.hybrid import HybridSearch
from mcpen.solver.phase2.paper import PaperSearch
from mcpen.solver.phase2.rounds import Rounds
from mcpen.solver.phase2.search import Search
from mcpen.solver.region import Region, score
from mcpen.solver.resumable import Resumable
from mcpen.solver.workers.runner import Runner
from mcpen.support.interrupts import uninterrupted

_ARCHIVE_LIMIT = 20_000
_LARGE_REGION = 500
"""Beyond so many units the default limit falls, as plans grow and share fewer districts."""
_STORED_DISTRICTS = 600_000
"""In an archive at the default limit. Storing more would outlast the search."""
_PHASE_ONE_TIME, _ALTERNATIVE_TIME = 0.2, 0.15
"""Fractions of a time limit: for Phase I, and for alternative allocations."""
_ALTERNATIVE_EFFORT, _MAX_ALTERNATIVE_EFFORT, _MAX_ALTERNATIVES = 0.1, 0.3, 40
"""Fractions of the effort, for one alternative and for all; and how many are tried."""
_METHODS = {"hybrid": HybridSearch, "paper": PaperSearch}

ArchiveKey = tuple[str, RegionQuota]
"""A region and its quota."""


class Pen(Resumable):
    """The state of a run. Making one runs Phase I, and it can be saved whenever it is stopped."""

    def __init__(
        self,
        solve_input: SolveInput,
        settings: Settings,
        seconds_gone: float,
        pulse: Callable[[], None],
    ) -> None:
        self.solve_input, self.settings = solve_input, settings
        self.nation = Nation(solve_input.instance.population, settings.rules.seats)
        self._budget = budget = Budget(settings.effort, settings.time_limit, Clock(seconds_gone))
        self.phase_one = PhaseOne(
            solve_input.instance,
            settings.rules,
            settings.seed,
            budget.next_part(1, _PHASE_ONE_TIME),
            solve_input.anchor,
            solve_input.fixed,
            pulse,
        )
        self.allocations: list[Allocation] = []
        self.searches: dict[ArchiveKey, Search] = {}
        self._regions: dict[ArchiveKey, Region] = {}
        searches = self._add_allocations(
            self.phase_one.allocations[: 1 if settings.method == "paper" else None]
        )
        self._tied = set(self.searches)
        self._rounds = self._main_rounds = Rounds(
            searches, budget.part(1 - _ALTERNATIVE_TIME) if self._tries_alternatives else budget
        )
        self._alternatives, self._alternative_effort, self._closing = 0, 0.0, False

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_regions": {}}

    def search(self, runner: Runner, pulse: Callable[[], None]) -> None:
        """Run Phase II from wherever it stands, calling `pulse` after each task."""
        self._rounds.run(runner, pulse)
        while not self._closing:
            phase_one = self.phase_one.fork()
            alternative = self._find_alternative(phase_one)
            with uninterrupted():
                self.phase_one = phase_one
                if alternative:
                    self._rounds = self._alternative_rounds(alternative)
                else:
                    self._rounds = self._closing_rounds()
            self._rounds.run(runner, pulse)

    @property
    def spent(self) -> float:
        """The fraction of the budget that is gone."""
        return self._main_rounds.spent if self._rounds is self._main_rounds else 1

    @property
    def _tries_alternatives(self) -> bool:
        settings = self.settings
        restricted = settings.only or settings.require
        return settings.method == "hybrid" and MAL in settings.goals and not restricted

    @property
    def _spent_on_alternatives(self) -> float:
        latest = (
            0 if self._rounds is self._main_rounds else _ALTERNATIVE_EFFORT * self._rounds.spent
        )
        return self._alternative_effort + latest

    def _find_alternative(self, phase_one: PhaseOne) -> Allocation | None:
        """Find an allocation that may do better, as contiguity keeps regions from their bounds."""
        exhausted = (
            self._alternatives >= _MAX_ALTERNATIVES
            or self._spent_on_alternatives >= _MAX_ALTERNATIVE_EFFORT
        )
        if exhausted or not self._budget.seconds_left:
            return None
        lowest = self._lowest_mals()
        best = min(_total(lowest, allocation) for allocation in self.allocations)
        blocked_by_pairs = best == math.inf and not self.settings.require
        if not (self._tries_alternatives or blocked_by_pairs):
            return None
        alternative = phase_one.alternative(lowest, best)
        return None if alternative in self.allocations else alternative

    def _alternative_rounds(self, alternative: Allocation) -> Rounds:
        self._alternatives += 1
        self._alternative_effort = self._spent_on_alternatives
        budget = self._budget.next_part(_ALTERNATIVE_EFFORT, _ALTERNATIVE_TIME / 3)
        return Rounds(self._add_allocations([alternative]), budget)

    def _closing_rounds(self) -> Rounds:
        """Search a leading alternative in full. With a time limit, continue every search."""
        self._closing, budget = True, self._budget
        leading = set(self.leading().items()) - self._tied
        again = [s for key, s in self.searches.items() if key in leading or budget.seconds]
        return Rounds(again, replace(budget, effort=budget.effort / 2))

    @property
    def keys(self) -> list[ArchiveKey]:
        """Each region with each quota that an allocation gives it."""
        regions = self.solve_input.instance.regions
        keys = ((name, allocation[name]) for name in regions for allocation in self.allocations)
        return list(dict.fromkeys(keys))

    def region(self, key: ArchiveKey) -> Region:
        if key not in self._regions:
            self._regions[key] = Region(self.solve_input.instance, self.settings.rules, *key)
        return self._regions[key]

    def _add_allocations(self, allocations: list[Allocation]) -> list[Search]:
        """Add the allocations, and return the searches that they newly need."""
        self.allocations += allocations
        known = len(self.searches)
        for name, quota in self.keys:
            wanted = quota.districts > 1 and self.settings.only in (None, name)
            if wanted and (name, quota) not in self.searches:
                self.searches[name, quota] = self._new_search(self.region((name, quota)))
        return list(self.searches.values())[known:]

    def _new_search(self, region: Region) -> Search:
        settings, size = self.settings, len(region.units) / _LARGE_REGION
        default_limit = min(
            _ARCHIVE_LIMIT / max(1, size) ** 1.5, _STORED_DISTRICTS / region.quota.districts
        )
        bounds = self.solve_input.bounds.get(region.name, ())
        return _METHODS[settings.method](
            region.problem(archive_axes(region.instance, settings.goals, bounds), bounds),
            settings.archive_limit or max(1, round(default_limit)),
            self.phase_one.groupings[region.name, region.quota].labels,
            region.random(settings.seed, "search"),
            self._budget,
        )

    def statuses(self) -> list[ArchiveStatus]:
        """Report each archive's progress."""
        statuses = []
        for key, search in self.searches.items():
            mal = None if search.lowest_mal is None else MAL.value(search.lowest_mal, self.nation)
            statuses.append(ArchiveStatus(*key, search.size, mal, search.finished))
        return statuses

    def leading(self) -> Allocation:
        """Find the first allocation with the lowest MAL so far."""
        lowest = self._lowest_mals()
        return min(self.allocations, key=lambda allocation: _total(lowest, allocation))

    def _lowest_mals(self) -> dict[ArchiveKey, float]:
        return {key: self._lowest_mal(key) for key in self.keys}

    def _lowest_mal(self, key: ArchiveKey) -> float:
        """Find an archive's lowest MAL in ticks. Phase I's stands in where there is no search."""
        if not (search := self.searches.get(key)):
            return self.phase_one.groupings[key].cost
        if search.lowest_mal is not None:
            return search.lowest_mal
        ticks, _ = score(self.region(key).problem([MAL]), search.archive.labels)
        return float(ticks[:, arrays.MAL].min(initial=math.inf))


def _total(mals: dict[ArchiveKey, float], allocation: Allocation) -> float:
    return sum(mals[key] for key in allocation.items())
