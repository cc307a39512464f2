"""The Multi-Criteria Pen: Phase I, then Phase II in each region."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from mcpen.model.criteria import MAL, PAPER_CRITERIA
from mcpen.model.instance import Instance
from mcpen.model.outcome import FoundArchive, Outcome
from mcpen.model.plan import Plan, Proposal
from mcpen.model.rules import Allocation
from mcpen.model.scoring import ScoredPlan
from mcpen.model.seats import Nation
from mcpen.progress import ArchiveStatus, Observer
from mcpen.settings import Settings
from mcpen.solver.budget import Budget
from mcpen.solver.hybrid import HybridSearch
from mcpen.solver.kernels import layout
from mcpen.solver.kernels.layout import Labels
from mcpen.solver.paper import PaperSearch
from mcpen.solver.phase1 import PhaseOne, phase_one
from mcpen.solver.phase2 import phase_two
from mcpen.solver.region import Region, score
from mcpen.solver.search import Search
from mcpen.solver.thinning import thin
from mcpen.solver.warm_up import warm_up
from mcpen.solver.workers import available_cores, local_workers

_ARCHIVE_LIMIT = 20_000
_MOST_ASSIGNMENTS = 10_000_000
"""Plans times units: on a large map, this lowers the default limit of an archive."""
_ASSIGNMENTS_PER_BATCH = 250_000
_PHASE_ONE_TIME = 0.2


def draw(
    instance: Instance,
    settings: Settings,
    observer: Observer,
    anchor: Allocation | None = None,
    fixed: Allocation | None = None,
) -> Outcome:
    """Run both phases. If Phase II is interrupted, the outcome holds what it had found."""
    warm_up(observer)
    budget = Budget(settings.effort, settings.time_limit)
    observer.stage("Phase I: sharing districts and seats among the regions")
    first = phase_one(
        instance, settings.rules, settings.seed, budget.part(_PHASE_ONE_TIME), anchor, fixed
    )
    pen = _Pen(instance, settings, first)
    observer.stage(f"Phase II: drawing districts, by the {settings.method} method")
    try:
        with local_workers(settings.workers or available_cores()) as run:
            searches = list(pen.searches.values())
            phase_two(searches, budget, run, lambda spent: observer.searched(pen.status(), spent))
    except KeyboardInterrupt:
        return pen.outcome(interrupted=True)
    return pen.outcome(interrupted=False)


class _Pen:
    """The searches of one run."""

    def __init__(self, instance: Instance, settings: Settings, first: PhaseOne) -> None:
        self.instance, self.settings, self.first = instance, settings, first
        self.allocations = first.allocations[: 1 if settings.method == "paper" else None]
        self.regions = {
            (name, allocation[name]): Region(instance, settings.rules, name, allocation[name])
            for name in instance.regions
            for allocation in self.allocations
        }
        self.searches = {
            key: self._search(region)
            for key, region in self.regions.items()
            if region.share.districts > 1 and settings.only in (None, region.name)
        }

    def _grouping(self, region: Region) -> Labels:
        return self.first.groupings[region.name][region.share].labels

    def _search(self, region: Region) -> Search:
        settings = self.settings
        limit = settings.archive_limit or min(
            _ARCHIVE_LIMIT, _MOST_ASSIGNMENTS // len(region.units)
        )
        method = PaperSearch if settings.method == "paper" else HybridSearch
        return method(
            region.problem(settings.goals),
            limit,
            self._grouping(region),
            region.random(settings.seed, "search"),
            Budget(settings.effort, settings.time_limit),
        )

    def status(self) -> list[ArchiveStatus]:
        return [
            ArchiveStatus(*key, search.size, self._mal(search.lowest_mal), search.finished)
            for key, search in self.searches.items()
        ]

    def _mal(self, ticks: float | None) -> float | None:
        nation = Nation(self.instance.population, self.settings.rules.seats)
        return None if ticks is None else MAL.value(ticks, nation)

    def outcome(self, interrupted: bool) -> Outcome:
        archives, lowest = [], {}
        for key, region in self.regions.items():
            lowest[key] = self.first.groupings[region.name][region.share].cost
            if region.share.districts == 1:
                plans = partial(_batches, region, self._grouping(region)[None])
                archives.append(FoundArchive(*key, exact=True, thinned=False, batches=plans))
            elif search := self.searches.get(key):
                archive = thin(search.problem, search.archive, search.limit)
                ticks, _ = score(region.problem(PAPER_CRITERIA), archive.labels)
                lowest[key] = ticks[:, layout.MAL].min(initial=np.inf)
                plans = partial(_batches, region, archive.labels[np.lexsort(ticks.T[::-1])])
                exact = search.exhaustive and not archive.thinned
                archives.append(FoundArchive(*key, exact, archive.thinned, plans))
        leading = min(
            self.allocations, key=lambda shares: sum(map(lowest.__getitem__, shares.items()))
        )
        return Outcome(
            mal_bound=MAL.value(
                self.first.bound, Nation(self.instance.population, self.settings.rules.seats)
            ),
            allocations=self.allocations,
            leading=leading,
            phase1=self._phase_one_plan(leading),
            archives=archives,
            evaluations=sum(search.evaluations for search in self.searches.values()),
            interrupted=interrupted,
        )

    def _phase_one_plan(self, allocation: Allocation) -> Proposal:
        regions = [self.regions[key] for key in allocation.items()]
        parts = [region.plans(self._grouping(region)[None])[0].plan for region in regions]
        districts = Plan.joined(self.instance, parts).districts
        return Proposal(
            {d.label: d.units for d in districts}, {d.label: d.seats for d in districts}
        )


def _batches(region: Region, labels: Labels) -> Iterator[Sequence[ScoredPlan]]:
    size = max(1, _ASSIGNMENTS_PER_BATCH // len(region.units))
    for start in range(0, len(labels), size):
        yield region.plans(labels[start : start + size])
