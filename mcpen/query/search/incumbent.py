"""The best answer that annealing has found, and the plans that are worth storing."""

import math
from collections.abc import Iterator

import numpy as np

from mcpen.model.rules import RegionQuota
from mcpen.model.seats import apportion
from mcpen.model.subproblem import Ceilings, tightest
from mcpen.query.proof.bound_set import BoundSet, Points
from mcpen.query.proof.combination import Combinations
from mcpen.query.search.candidates import Candidate, Candidates
from mcpen.query.search.priorities import Priorities
from mcpen.query.search.recorder import SearchRecorder
from mcpen.solver.kernels.arrays import Labels
from mcpen.solver.results import packed

_MAX_RUNNERS_UP, _MAX_LABELS = 200, 200_000


class Incumbent:
    """The best combination of the candidates' plans that meets a claim's conditions."""

    def __init__(self, candidates: Candidates) -> None:
        self._candidates, self._goal = candidates, candidates.claim.goal
        self.ticks = math.inf
        self.points: Points | None = None
        self._plans: dict[Candidate, Labels] = {}

    @property
    def to_beat(self) -> Ceilings:
        """The shared ceilings of a better answer than this one, and than the claim's."""
        best = min(self.ticks, self._candidates.claim.best)
        better = {self._goal: self._goal.just_below(best)} if best < math.inf else {}
        return tightest(self._candidates.shared, better)

    def update(self) -> bool:
        """Combine the candidates' plans afresh, and tell whether that gives a better answer."""
        candidates = self._candidates
        filled = [candidate for candidate in candidates.all if len(candidate.points)]
        better = {self._goal: self._goal.just_below(self.ticks)} if self._plans else {}
        ceilings = tightest(candidates.shared, better)
        if {candidate.region for candidate in filled} != {c.region for c in candidates.all}:
            return False
        if candidates.is_regional:
            ticks, places, points = float(filled[0].points[0, 0]), [0], filled[0].points
            if ticks > ceilings.get(self._goal, math.inf):
                return False
        else:
            sets = [BoundSet(c.bound_set.subproblem, candidates.axes) for c in filled]
            for bound_set, candidate in zip(sets, filled, strict=True):
                bound_set.points = candidate.points
            found = Combinations(sets, candidates.total, ceilings).lowest(self._goal)
            if not (found and found[1]):
                return False
            ticks, places, points = found
        self.ticks, self.points, self._plans = ticks, points, {}
        for place, point in zip(places, points, strict=True):
            if population := filled[place].population:
                row = (population.points == point).all(axis=1).argmax()
                self._plans[filled[place]] = population.front.labels[row]
        return True

    def record(self, recorder: SearchRecorder, priorities: Priorities | None) -> None:
        """Hand the recorder the answer's plans, and those that came nearest to being in it."""
        seats = self._seats()
        for candidate, labels in [*self._plans.items(), *self._runners_up(priorities)]:
            assert candidate.population
            plans = candidate.population.target.measured(labels.reshape(-1, labels.shape[-1]))
            quota = RegionQuota(
                candidate.quota.districts, seats.get(candidate, candidate.quota.seats)
            )
            region = self._candidates.region(candidate.region, quota)
            recorder.add_packed(region.name, packed(region, plans.labels[plans.shortfalls == 0]))

    def _runners_up(self, priorities: Priorities | None) -> Iterator[tuple[Candidate, Labels]]:
        """Yield the annealed plans with which the nation is cheapest, for later searches."""
        if not priorities or self._candidates.ignores_seats:
            return
        costs = {}
        for candidate, regret in zip(self._candidates.all, priorities.regrets, strict=True):
            if candidate.tasks and len(candidate.points) and math.isfinite(regret):
                own = (candidate.points * priorities.direction.prices).sum(axis=1)
                costs[candidate] = regret + own - own.min()
        largest = max(map(len, self._candidates.instance.regions.values()))
        most = min(_MAX_RUNNERS_UP, _MAX_LABELS // largest)
        ranked = sorted(
            (c, at, row) for at, each in enumerate(costs.values()) for row, c in enumerate(each)
        )
        for at, candidate in enumerate(costs):
            assert candidate.population
            if rows := [row for _, place, row in ranked[:most] if place == at]:
                yield candidate, candidate.population.front.labels[rows]

    def _seats(self) -> dict[Candidate, int]:
        """Give out the nation's seats among the answer's districts, if the search ignored them."""
        candidates = self._candidates
        if not (candidates.ignores_seats and self._plans):
            return {}
        people, kept, owners = [], [], []
        for candidate, labels in self._plans.items():
            problem = candidates.target(candidate).problem
            people += np.bincount(labels, problem.units["people"]).astype(np.int64).tolist()
            kept += np.bincount(labels, problem.attributes["kept_seats"]).astype(np.int64).tolist()
            owners += [candidate] * candidate.quota.districts
        nation, totals = candidates.claim.scope.run.nation, dict.fromkeys(self._plans, 0)
        given = apportion(people, nation.seats, nation, candidates.rules, kept)
        for owner, seats in zip(owners, given, strict=True):
            totals[owner] += seats
        return totals
