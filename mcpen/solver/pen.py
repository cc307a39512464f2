"""The Multi-Criteria Pen: Phase I, then Phase II in each region."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from mcpen.model.criteria import MAL
from mcpen.model.outcome import SolveInput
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
from mcpen.solver.workers.local import Runner
from mcpen.support.interrupts import uninterrupted
from mcpen.support.progress import ArchiveStatus

_ARCHIVE_LIMIT = 20_000
_LARGE_REGION = 500
"""Beyond so many units the default limit falls, as plans grow and share fewer districts."""
_STORED_DISTRICTS = 600_000
"""In an archive at the default limit. Storing more would outlast the search."""
_PHASE_ONE_TIME, _RIVAL_TIME = 0.2, 0.15
_RIVAL_EFFORT, _MAX_RIVAL_EFFORT, _MAX_RIVALS = 0.1, 0.3, 40

Key = tuple[str, RegionQuota]


class Pen:
    """All that a run knows. Making one runs Phase I. It can be saved whenever it is stopped."""

    def __init__(
        self, brief: SolveInput, settings: Settings, seconds_gone: float, pulse: Callable[[], None]
    ) -> None:
        self.brief, self.settings = brief, settings
        self.nation = Nation(brief.instance.population, settings.rules.seats)
        self._budget = budget = Budget(settings.effort, settings.time_limit, Clock(seconds_gone))
        self.first = PhaseOne(
            brief.instance,
            settings.rules,
            settings.seed,
            budget.next_part(1, _PHASE_ONE_TIME),
            brief.anchor,
            brief.fixed,
            pulse,
        )
        self.allocations: list[Allocation] = []
        self.searches: dict[Key, Search] = {}
        self._regions: dict[Key, Region] = {}
        searches = self._take_up(
            self.first.allocations[: 1 if settings.method == "paper" else None]
        )
        self._tied = set(self.searches)
        self._rounds = self._opening = Rounds(
            searches, budget.part(1 - _RIVAL_TIME) if self._may_switch else budget
        )
        self._rivals, self._rival_effort, self._closing = 0, 0.0, False

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_regions": {}}

    def search(self, runner: Runner, pulse: Callable[[], None]) -> None:
        """Phase II, from wherever it stands."""
        self._rounds.run(runner, pulse)
        while not self._closing:
            first = self.first.fork()
            rival = self._find_rival(first)
            with uninterrupted():
                self.first = first
                self._rounds = self._rival_rounds(rival) if rival else self._closing_rounds()
            self._rounds.run(runner, pulse)

    @property
    def spent(self) -> float:
        """The fraction of the budget that is gone."""
        return self._opening.spent if self._rounds is self._opening else 1

    @property
    def _may_switch(self) -> bool:
        settings = self.settings
        restricted = settings.only or settings.require
        return settings.method == "hybrid" and MAL in settings.goals and not restricted

    @property
    def _spent_on_rivals(self) -> float:
        latest = 0 if self._rounds is self._opening else _RIVAL_EFFORT * self._rounds.spent
        return self._rival_effort + latest

    def _find_rival(self, first: PhaseOne) -> Allocation | None:
        """Where contiguity keeps regions from their bounds, another allocation may do better."""
        exhausted = self._rivals >= _MAX_RIVALS or self._spent_on_rivals >= _MAX_RIVAL_EFFORT
        if exhausted or not self._budget.seconds_left:
            return None
        lowest = self._lowest_mals()
        best = min(sum(map(lowest.__getitem__, shares.items())) for shares in self.allocations)
        blocked_by_pairs = best == math.inf and not self.settings.require
        if not (self._may_switch or blocked_by_pairs):
            return None
        rival = first.rival(lowest, best)
        return None if rival in self.allocations else rival

    def _rival_rounds(self, rival: Allocation) -> Rounds:
        self._rivals, self._rival_effort = self._rivals + 1, self._spent_on_rivals
        budget = self._budget.next_part(_RIVAL_EFFORT, _RIVAL_TIME / 3)
        return Rounds(self._take_up([rival]), budget)

    def _closing_rounds(self) -> Rounds:
        """A rival that leads deserves a full search. By the clock, all go on to the end."""
        self._closing, budget = True, self._budget
        leading = set(self.leading().items()) - self._tied
        again = [s for key, s in self.searches.items() if key in leading or budget.seconds]
        return Rounds(again, replace(budget, effort=budget.effort / 2))

    @property
    def keys(self) -> list[Key]:
        """Each region with each share that an allocation gives it."""
        regions = self.brief.instance.regions
        return list(dict.fromkeys((r, shares[r]) for r in regions for shares in self.allocations))

    def region(self, key: Key) -> Region:
        if key not in self._regions:
            self._regions[key] = Region(self.brief.instance, self.settings.rules, *key)
        return self._regions[key]

    def _take_up(self, allocations: list[Allocation]) -> list[Search]:
        """Add the allocations, and return the searches that they newly need."""
        self.allocations += allocations
        known = len(self.searches)
        for name, share in self.keys:
            wanted = share.districts > 1 and self.settings.only in (None, name)
            if wanted and (name, share) not in self.searches:
                self.searches[name, share] = self._new_search(self.region((name, share)))
        return list(self.searches.values())[known:]

    def _new_search(self, region: Region) -> Search:
        settings, size = self.settings, len(region.units) / _LARGE_REGION
        most = min(_ARCHIVE_LIMIT / max(1, size) ** 1.5, _STORED_DISTRICTS / region.share.districts)
        method = PaperSearch if settings.method == "paper" else HybridSearch
        return method(
            region.problem(settings.goals, self.brief.bounds.get(region.name, ())),
            settings.archive_limit or max(1, round(most)),
            self.first.groupings[region.name, region.share].labels,
            region.random(settings.seed, "search"),
            self._budget,
        )

    def statuses(self) -> list[ArchiveStatus]:
        statuses = []
        for key, search in self.searches.items():
            mal = None if search.lowest_mal is None else MAL.value(search.lowest_mal, self.nation)
            statuses.append(ArchiveStatus(*key, search.size, mal, search.finished))
        return statuses

    def leading(self) -> Allocation:
        lowest = self._lowest_mals()
        return min(
            self.allocations, key=lambda shares: sum(map(lowest.__getitem__, shares.items()))
        )

    def _lowest_mals(self) -> dict[Key, float]:
        return {key: self._lowest_mal(key) for key in self.keys}

    def _lowest_mal(self, key: Key) -> float:
        """In ticks. Phase I's stands in where there is no search."""
        if not (search := self.searches.get(key)):
            return self.first.groupings[key].cost
        if search.lowest_mal is not None:
            return search.lowest_mal
        ticks, _ = score(self.region(key).problem([MAL]), search.archive.labels)
        return float(ticks[:, arrays.MAL].min(initial=math.inf))
