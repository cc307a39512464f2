"""The Multi-Criteria Pen: Phase I, then Phase II in each region."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from mcpen.model.criteria import MAL, PAPER_CRITERIA
from mcpen.model.outcome import Brief, FoundArchive, Outcome
from mcpen.model.plan import Plan, Proposal
from mcpen.model.rules import Allocation, Share
from mcpen.model.scoring import ScoredPlan
from mcpen.model.seats import Nation
from mcpen.progress import ArchiveStatus, Observer
from mcpen.settings import Settings
from mcpen.solver.budget import Budget
from mcpen.solver.hybrid import HybridSearch
from mcpen.solver.kernels import layout
from mcpen.solver.kernels.layout import Labels
from mcpen.solver.paper import PaperSearch
from mcpen.solver.phase1 import PhaseOne
from mcpen.solver.phase2 import phase_two
from mcpen.solver.region import Region, score
from mcpen.solver.search import Search
from mcpen.solver.thinning import thin
from mcpen.solver.warm_up import warm_up
from mcpen.solver.workers import Runner, available_cores, local_workers

_ARCHIVE_LIMIT = 20_000
_LARGE_REGION = 500
"""Beyond so many units the default limit falls, as plans grow and share fewer districts."""
_STORING_SECONDS = 2.7e-6  # for each unit of each plan
_GRACE_SECONDS = 3
_ASSIGNMENTS_PER_BATCH = 250_000
_PHASE_ONE_TIME, _RIVAL_TIME = 0.2, 0.15
_RIVAL_EFFORT, _MOST_RIVAL_EFFORT, _MOST_RIVALS = 0.1, 0.3, 40

Key = tuple[str, Share]


def draw(brief: Brief, settings: Settings, observer: Observer) -> Outcome:
    """Run both phases. If Phase II is interrupted, the outcome holds what it had found."""
    warm_up(observer)
    observer.stage("Phase I: sharing districts and seats among the regions")
    pen = _Pen(brief, settings, observer)
    observer.stage(f"Phase II: drawing districts, by the {settings.method} method")
    try:
        with local_workers(settings.workers or available_cores()) as run:
            pen.search(run)
    except KeyboardInterrupt:
        return pen.outcome(interrupted=True)
    return pen.outcome(interrupted=False)


class _Pen:
    """The searches of one run."""

    def __init__(self, brief: Brief, settings: Settings, observer: Observer) -> None:
        self.brief, self.settings, self.observer = brief, settings, observer
        self.nation = Nation(brief.instance.population, settings.rules.seats)
        self.budget = Budget(settings.effort, settings.time_limit)
        self.first = PhaseOne(
            brief.instance,
            settings.rules,
            settings.seed,
            self.budget.part(_PHASE_ONE_TIME),
            brief.anchor,
            brief.fixed,
        )
        self.allocations: list[Allocation] = []
        self.regions: dict[Key, Region] = {}
        self.searches: dict[Key, Search] = {}
        self._take_up(self.first.allocations[: 1 if settings.method == "paper" else None])

    def search(self, run: Runner) -> None:
        settings, budget = self.settings, replace(self.budget, reserve=self._storing_overrun)
        may_switch = (
            settings.method == "hybrid"
            and MAL in settings.goals
            and not (settings.only or settings.require)
        )
        first = budget.part(1 - _RIVAL_TIME) if may_switch else budget
        phase_two(list(self.searches.values()), first, run, self._report)
        if may_switch:
            tied = set(self.searches)
            self._try_rivals(budget, run)
            # A rival that leads deserves a full search. By the clock, all go on to the end.
            leading = set(self._leading().items()) - tied
            again = [s for key, s in self.searches.items() if key in leading or budget.seconds]
            phase_two(
                again, replace(budget, effort=budget.effort / 2), run, lambda _: self._report(1)
            )

    def _try_rivals(self, whole: Budget, run: Runner) -> None:
        """Where contiguity keeps regions from their bounds, another allocation may do better."""
        spent = 0.0
        for _ in range(_MOST_RIVALS):
            budget = whole.next_part(_RIVAL_EFFORT, _RIVAL_TIME / 3)
            if spent >= _MOST_RIVAL_EFFORT or not whole.seconds_left:
                return
            lowest = {key: int(self._lowest_mal(key)) for key in self.regions}
            best = min(sum(map(lowest.__getitem__, shares.items())) for shares in self.allocations)
            if not (rival := self.first.rival(lowest, best)):
                return
            spent += _RIVAL_EFFORT * phase_two(
                self._take_up([rival]), budget, run, lambda _: self._report(1)
            )

    def _take_up(self, allocations: list[Allocation]) -> list[Search]:
        """Add the allocations, and return the searches that they newly need."""
        self.allocations += allocations
        known, instance = len(self.searches), self.brief.instance
        for key in [(name, shares[name]) for name in instance.regions for shares in allocations]:
            if key not in self.regions:
                region = Region(instance, self.settings.rules, *key)
                if region.share.districts > 1 and self.settings.only in (None, region.name):
                    self.searches[key] = self._search(region)
                self.regions[key] = region
        return list(self.searches.values())[known:]

    def _grouping(self, region: Region) -> Labels:
        return self.first.groupings[region.name, region.share].labels

    def _search(self, region: Region) -> Search:
        settings = self.settings
        method = PaperSearch if settings.method == "paper" else HybridSearch
        return method(
            region.problem(settings.goals, self.brief.bounds.get(region.name, ())),
            self._limit(region.name),
            self._grouping(region),
            region.random(settings.seed, "search"),
            self.budget,
        )

    def _limit(self, region: str) -> int:
        size = len(self.brief.instance.regions[region]) / _LARGE_REGION
        return self.settings.archive_limit or max(1, round(_ARCHIVE_LIMIT / max(1, size) ** 1.5))

    def _storing_overrun(self) -> float:
        """The seconds, beyond a grace, that storing what there is now would take."""
        assignments = sum(
            search.size * len(search.problem.units) for search in self.searches.values()
        )
        return max(0, assignments * _STORING_SECONDS - _GRACE_SECONDS)

    def _report(self, spent: float) -> None:
        self.observer.pulse()
        statuses = []
        for key, search in self.searches.items():
            mal = None if search.lowest_mal is None else MAL.value(search.lowest_mal, self.nation)
            statuses.append(ArchiveStatus(*key, search.size, mal, search.finished))
        self.observer.searched(statuses, spent)

    def _lowest_mal(self, key: Key) -> float:
        """In ticks. Phase I's stands in where there is no search."""
        if not (search := self.searches.get(key)):
            return self.first.groupings[key].cost
        if search.lowest_mal is not None:
            return search.lowest_mal
        ticks, _ = score(self.regions[key].problem([MAL]), search.archive.labels)
        return float(ticks[:, layout.MAL].min(initial=math.inf))

    @property
    def _taken_up(self) -> list[Allocation]:
        """An interruption may have come before all of a rival's regions were set up."""
        return [shares for shares in self.allocations if shares.items() <= self.regions.keys()]

    def _leading(self) -> Allocation:
        lowest = {key: self._lowest_mal(key) for key in self.regions}
        return min(self._taken_up, key=lambda shares: sum(map(lowest.__getitem__, shares.items())))

    def outcome(self, interrupted: bool) -> Outcome:
        leading = self._leading()
        return Outcome(
            mal_bound=MAL.value(self.first.bound, self.nation),
            allocations=self._taken_up,
            leading=leading,
            phase1=self._phase_one_plan(leading),
            archives=[archive for key in self.regions if (archive := self._archive(key))],
            evaluations=sum(search.evaluations for search in self.searches.values()),
            interrupted=interrupted,
        )

    def _archive(self, key: Key) -> FoundArchive | None:
        region = self.regions[key]
        if region.share.districts == 1:
            return FoundArchive(
                *key, True, False, partial(_batches, region, self._grouping(region)[None])
            )
        if not (search := self.searches.get(key)):
            return None
        archive = thin(search.problem, search.archive, search.limit)
        ticks, _ = score(region.problem(PAPER_CRITERIA), archive.labels)
        in_order = archive.labels[np.lexsort(ticks.T[::-1])]
        miss = (
            None
            if len(archive) or search.miss is None
            else region.plans(search.miss[None])[0].scores
        )
        exact = search.exhaustive and not archive.thinned
        return FoundArchive(*key, exact, archive.thinned, partial(_batches, region, in_order), miss)

    def _phase_one_plan(self, allocation: Allocation) -> Proposal:
        regions = [self.regions[key] for key in allocation.items()]
        parts = [region.plans(self._grouping(region)[None])[0].plan for region in regions]
        districts = Plan.joined(self.brief.instance, parts).districts
        return Proposal(
            {d.label: d.units for d in districts}, {d.label: d.seats for d in districts}
        )


def _batches(region: Region, labels: Labels) -> Iterator[Sequence[ScoredPlan]]:
    size = max(1, _ASSIGNMENTS_PER_BATCH // len(region.units))
    for start in range(0, len(labels), size):
        yield region.plans(labels[start : start + size])
