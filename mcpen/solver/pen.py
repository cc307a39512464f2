"""The Multi-Criteria Pen: Phase I, Phase II in each region, and then the trade-offs."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from mcpen.model.axes import archive_axes
from mcpen.model.criteria import MAL
from mcpen.model.outcome import SolveInput
from mcpen.model.progress import ArchiveStatus
from mcpen.model.rules import Allocation, RegionKey
from mcpen.model.seats import Nation
from mcpen.model.settings import Settings
from mcpen.solver.budget import Budget, Clock
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Labels, Problem
from mcpen.solver.phase1.decomposition import PhaseOne
from mcpen.solver.phase2.hybrid import HybridSearch
from mcpen.solver.phase2.paper import PaperSearch
from mcpen.solver.phase2.references import reference_starts
from mcpen.solver.phase2.rounds import Rounds
from mcpen.solver.phase2.search import Search
from mcpen.solver.phase2.thinning import default_limit
from mcpen.solver.region import Region, score
from mcpen.solver.resumable import Resumable
from mcpen.solver.runner import Runner
from mcpen.solver.split_bounds import split_bounds
from mcpen.solver.tradeoffs.completion import on_cheapest_nations
from mcpen.solver.tradeoffs.quotas import good_quotas
from mcpen.solver.tradeoffs.scope import TradeOffScope, tradeoff_share
from mcpen.solver.tradeoffs.search import TradeOffs
from mcpen.support.interrupts import uninterrupted

_PHASE_ONE_TIME, _ALTERNATIVE_TIME = 0.2, 0.15
"""Fractions of a time limit: for Phase I, and for alternative allocations."""
_ALTERNATIVE_EFFORT, _MAX_ALTERNATIVE_EFFORT, _MAX_ALTERNATIVES = 0.1, 0.3, 40
"""Fractions of the effort, for one alternative and for all; and how many are tried."""
_EFFORT_BESIDE_TRADEOFFS = 0.9
"""The fraction of its effort that Phase II keeps, where the fronts of other quotas add to it."""
_LATE_LEADER_EFFORT = 0.25
"""The fraction of the effort for an allocation that the trade-offs show to be the best."""
_FEW_REGIONS, _REGIONS_PER_SHARE = 20, 4
"""Beyond the first number of regions, a search plans for a share of a time limit only."""
_DISTRICTS_KEPT_A_SECOND, _MIN_LIMIT = 12_000, 50
"""For each second of a time limit, an archive's plans may hold so many districts by default."""
_METHODS = {"hybrid": HybridSearch, "paper": PaperSearch}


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
        self._whole_budget = Budget(settings.effort, settings.time_limit, Clock(seconds_gone))
        self._tradeoff_share = tradeoff_share(solve_input, settings)
        self._budget = budget = self._whole_budget.part(1 - self._tradeoff_share)
        self.tradeoffs: TradeOffs | None = None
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
        self.searches: dict[RegionKey, Search] = {}
        self._regions: dict[RegionKey, Region] = {}
        searches = self._add_allocations(
            self.phase_one.allocations[: 1 if settings.method == "paper" else None]
        )
        self._tied = set(self.searches)
        self.split_bounds = split_bounds(solve_input, settings, [*self.searches], budget, pulse)
        if self.covers_tradeoffs and solve_input.has_choice_of_allocation:
            budget = replace(budget, effort=budget.effort * _EFFORT_BESIDE_TRADEOFFS)
        self._rounds = self._main_rounds = Rounds(
            searches, budget.part(1 - _ALTERNATIVE_TIME) if self._tries_alternatives else budget
        )
        self._alternatives, self._alternative_effort, self._closing = 0, 0.0, False

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_regions": {}}

    def search(self, runner: Runner, pulse: Callable[[], None]) -> None:
        """Run Phase II from wherever it stands, calling `pulse` after each task."""
        self._rounds.run(runner, pulse, self._is_solved)
        while not (self._closing or self._is_solved()):
            phase_one = self.phase_one.fork()
            alternative = self._find_alternative(phase_one)
            with uninterrupted():
                self.phase_one = phase_one
                if alternative:
                    self._rounds = self._alternative_rounds(alternative)
                else:
                    self._rounds = self._closing_rounds()
            self._rounds.run(runner, pulse, self._is_solved)

    def _is_solved(self) -> bool:
        """Tell whether MAL is the only criterion, and the nation has reached its bound."""
        if not (self._tries_alternatives and self.settings.goals == (MAL,)):
            return False
        lowest, inversions = self._lowest_mals(), self.phase_one.allocator.inversions
        best = min(self._standing(lowest, allocation) for allocation in self.allocations)
        return best <= (self.phase_one.bound, inversions(self.allocations[0]))

    @property
    def covers_tradeoffs(self) -> bool:
        """Whether `search_tradeoffs` has anything to do."""
        return self._tradeoff_share > 0

    def search_tradeoffs(self, runner: Runner, pulse: Callable[[], None]) -> None:
        """After `search`, find the fronts of every good quota, from wherever that stands."""
        self.tradeoffs = tradeoffs = self.tradeoffs or self._new_tradeoffs()
        while True:
            leading_first = dict.fromkeys([*tradeoffs.scope.centre.items(), *self.searches])
            tied = {
                key: search.lowest_mal
                for key in leading_first
                if (search := self.searches.get(key))
                and search.lowest_mal is not None
                and not search.exhaustive
            }
            tradeoffs.run(runner, pulse, tied)
            if not (better := self._better_allocation(tradeoffs)):
                return
            with uninterrupted():
                self._adopt(better, tradeoffs)
            self._rounds.run(runner, pulse)

    def _new_tradeoffs(self) -> TradeOffs:
        solve_input, settings, budget = self.solve_input, self.settings, self._whole_budget
        leading = self.leading()
        allocations = [leading, *self.allocations]
        rooms = good_quotas(self.phase_one.allocator, solve_input, allocations, budget.scale)
        rooms = {key: room for key, room in rooms.items() if settings.only in (None, key[0])}
        scope = TradeOffScope(
            solve_input, settings, rooms, leading, dict(self.searches), budget.scale
        )
        return TradeOffs(scope, budget, self.region(self.keys[0]).random(settings.seed, "fronts"))

    def _better_allocation(self, tradeoffs: TradeOffs) -> Allocation | None:
        """Find an allocation to which the fronts give a lower MAL than the leading one has."""
        lowest, leading = self._lowest_mals(), self.leading()
        costs = {key: tradeoffs.lowest_mal(key) for key in tradeoffs.scope.rooms} | lowest
        if self.settings.only:
            return None
        cheapest = on_cheapest_nations(costs, leading, below=_total(lowest, leading))
        return self.phase_one.allocator.cheapest_of(cheapest).allocations[0] if cheapest else None

    def _adopt(self, allocation: Allocation, tradeoffs: TradeOffs) -> None:
        """Add an allocation, and start its new archives from the best plans of their fronts."""
        for key in allocation.items():
            if (mal := tradeoffs.lowest_mal(key)) < math.inf and (place := tradeoffs.locate(key)):
                fronts, total = place
                labels = fronts.partitions.labels[fronts.rows[total, 1][0]]
                self.phase_one.adopt(key, labels, int(mal))
        budget = self._whole_budget.next_part(_LATE_LEADER_EFFORT, 1)
        self._rounds = Rounds(self._add_allocations([allocation]), budget)

    @property
    def spent(self) -> float:
        """The fraction of the budget that is gone."""
        share = self._tradeoff_share
        if not self.tradeoffs:
            return (1 - share) * (
                self._main_rounds.spent if self._rounds is self._main_rounds else 1
            )
        spent = self.tradeoffs.spent
        return spent if self._budget.seconds else 1 - share * (1 - spent)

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
        best = min(self._standing(lowest, allocation) for allocation in self.allocations)
        blocked_by_pairs = best[0] == math.inf and not self.settings.require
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
    def keys(self) -> list[RegionKey]:
        """Each region with each quota that an allocation gives it."""
        regions = self.solve_input.instance.regions
        keys = ((name, allocation[name]) for name in regions for allocation in self.allocations)
        return list(dict.fromkeys(keys))

    def region(self, key: RegionKey) -> Region:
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

    def problem(self, region: Region) -> Problem:
        """Build the problem that a region's archive is the front of."""
        bounds = self.solve_input.bounds.get(region.name, ())
        return region.problem(archive_axes(region.instance, self.settings.goals, bounds), bounds)

    def limit(self, key: RegionKey) -> int:
        """Give the most plans that an archive keeps."""
        by_size = default_limit(len(self.solve_input.instance.regions[key[0]]), key[1].districts)
        return self.settings.archive_limit or round(min(by_size, self.storable(key)))

    def storable(self, key: RegionKey) -> float:
        """Give the most plans of an archive that there is time to store, whatever they are."""
        seconds = self.settings.time_limit
        if not seconds or self.settings.archive_limit:
            return math.inf
        return max(_MIN_LIMIT, round(_DISTRICTS_KEPT_A_SECOND * seconds / key[1].districts))

    def _new_search(self, region: Region) -> Search:
        problem = self.problem(region)
        extra_regions = max(0, len(self.solve_input.instance.regions) - _FEW_REGIONS)
        grouping = self.phase_one.groupings[region.name, region.quota]
        search = _METHODS[self.settings.method](
            problem,
            self.limit((region.name, region.quota)),
            grouping.labels,
            region.random(self.settings.seed, "search"),
            self._budget.part(1 / (1 + extra_regions / _REGIONS_PER_SHARE)),
            self.references(region, problem),
        )
        if self.settings.method == "hybrid":
            search.floor = grouping.bound
            search.end_at_floor()
        return search

    def references(self, region: Region, problem: Problem) -> Labels:
        """List the reference plans that fit a region's quota, or can be mended to."""
        proposals = self.solve_input.proposals.values()
        return reference_starts(region, problem, proposals, self.settings.seed)

    def statuses(self) -> list[ArchiveStatus]:
        """Report each archive's progress."""
        statuses = []
        for key, search in self.searches.items():
            mal = None if search.lowest_mal is None else MAL.value(search.lowest_mal, self.nation)
            finished = search.finished or bool(
                self.tradeoffs and key in self.tradeoffs.scope.searches
            )
            statuses.append(ArchiveStatus(*key, search.size, mal, finished))
        return statuses

    def leading(self) -> Allocation:
        """Find the first allocation with the lowest MAL so far, and then the fewest inversions."""
        lowest = self._lowest_mals()
        return min(self.allocations, key=lambda allocation: self._standing(lowest, allocation))

    def _standing(self, mals: dict[RegionKey, float], allocation: Allocation) -> tuple[float, int]:
        return _total(mals, allocation), self.phase_one.allocator.inversions(allocation)

    def _lowest_mals(self) -> dict[RegionKey, float]:
        lowest = {key: self._lowest_mal(key) for key in self.keys}
        if tradeoffs := self.tradeoffs:
            return {key: min(mal, tradeoffs.lowest_mal(key)) for key, mal in lowest.items()}
        return lowest

    def _lowest_mal(self, key: RegionKey) -> float:
        """Find an archive's lowest MAL in ticks. Phase I's stands in where there is no search."""
        if not (search := self.searches.get(key)):
            return self.phase_one.groupings[key].cost
        if search.lowest_mal is not None:
            return search.lowest_mal
        ticks, _ = score(self.region(key).problem([MAL]), search.archive.labels)
        return float(ticks[:, arrays.MAL].min(initial=math.inf))


def _total(mals: dict[RegionKey, float], allocation: Allocation) -> float:
    return sum(mals[key] for key in allocation.items())
