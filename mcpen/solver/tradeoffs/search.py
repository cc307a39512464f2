"""The search of the trade-offs: rounds of tasks, a few of them under way at a time.

What a round holds depends only on the rounds that were taken in before it was made, never on the
workers or on an interruption. So the same seed and effort give the same fronts.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from mcpen.model.criteria import D, G, T
from mcpen.model.proofs import ProvenBound
from mcpen.model.rules import RegionKey, RegionQuota
from mcpen.solver.budget import Budget
from mcpen.solver.kernels.arrays import Labels
from mcpen.solver.phase2.tasks import moves_per_task
from mcpen.solver.region import draw_seed
from mcpen.solver.resumable import Resumable
from mcpen.solver.runner import Runnable, Runner
from mcpen.solver.tradeoffs.aims import AimChooser, FamilyKey
from mcpen.solver.tradeoffs.annealing import Aim, AnnealedPartitions, FrontAnnealing
from mcpen.solver.tradeoffs.family import Partitions
from mcpen.solver.tradeoffs.fronts import Fronts
from mcpen.solver.tradeoffs.opening import OpenedFamily, Opening
from mcpen.solver.tradeoffs.scope import TradeOffScope
from mcpen.solver.tradeoffs.ties import BrokenTie, TieBreak, TieBreaker
from mcpen.support.interrupts import uninterrupted

_TASKS = 150
"""The work of annealing at effort 1."""
_FIRST_PASS = 0.15
"""The fraction of it that is shared evenly among the families."""
_ROUNDS, _LARGEST_ROUND = 66, 8
"""The rest comes in so many rounds, of at most so many tasks."""
_ROUNDS_UNDER_WAY, _OPENINGS_PER_ROUND = 3, 8
_RUGGEDNESS = {D: 0.4, G: 2, T: 3}
"""Scales a goal's rounds. Every move changes D a little, but G and T rest on a few units."""
_PATIENCE = 36
"""At effort 1, it ends after so many tasks' work in a row has added no plan."""

_Result = OpenedFamily | AnnealedPartitions | BrokenTie


class _FrontRound(NamedTuple):
    tasks: Sequence[tuple[FamilyKey, Opening | FrontAnnealing | TieBreak]]
    work: float = 0


class TradeOffs(Resumable):
    """The fronts of every family, and the state of the search for them."""

    def __init__(self, scope: TradeOffScope, budget: Budget, random: np.random.Generator) -> None:
        self.fronts: dict[FamilyKey, Fronts] = {}
        self.whole: dict[RegionKey, Labels] = {}
        """On a map with few quotas, the whole Pareto front of each that was enumerated."""
        self.bounds: list[ProvenBound] = []
        self.evaluations = 0
        self.scope, self._budget, self._random = scope, budget, random
        self._enumerated: set[FamilyKey] = set()
        self._unopened = scope.openings(random)
        self._chooser = AimChooser(scope.centre, scope.solve_input.anchor or {}, random)
        self._ties = TieBreaker(scope.solve_input, scope.settings, budget)
        self._pending: list[_FrontRound] = []
        self._rounds, self._work, self._fruitless_work = 0, 0.0, 0.0

    @property
    def spent(self) -> float:
        """The fraction of the budget that is gone."""
        return self._budget.spent(self._work, _TASKS)

    def is_complete(self, key: FamilyKey) -> bool:
        """Tell whether a family's fronts come from all of its partitions."""
        return key in self._enumerated

    def locate(self, key: RegionKey) -> tuple[Fronts, int] | None:
        """Find a quota's family and the position of its total there, if it has been opened."""
        region, (districts, seats) = key
        fronts = self.fronts.get((region, districts))
        if not fronts or seats not in fronts.family.seats:
            return None
        return fronts, fronts.family.seats.index(seats)

    def lowest_mal(self, key: RegionKey) -> float:
        """Give a quota's lowest MAL in ticks, or infinity if it has no plan here."""
        return place[0].lowest_mal(place[1]) if (place := self.locate(key)) else math.inf

    def run(
        self, runner: Runner, pulse: Callable[[], None], tied: Mapping[RegionKey, float]
    ) -> None:
        """Search until the budget is spent. Ties are broken for `tied`, at or below these MALs."""

        def submit(round_: _FrontRound) -> Iterable[_Result]:
            tasks: list[Runnable[_Result]] = [task for _, task in round_.tasks]
            return runner(tasks)

        under_way = list(map(submit, self._pending))
        while self._budget.seconds_left:
            with uninterrupted():
                if new := len(self._pending) < _ROUNDS_UNDER_WAY and self._next_round(tied):
                    self._pending.append(new)
            if new:
                under_way.append(submit(new))
                continue
            if not self._pending:
                return
            results = []
            for result in under_way.pop(0):
                results.append(result)
                pulse()
                if not self._budget.seconds_left:
                    break
            with uninterrupted():
                self._absorb(self._pending.pop(0), results)

    def _next_round(self, tied: Mapping[RegionKey, float]) -> _FrontRound | None:
        """Make the next round, or None if there is none until others have been taken in."""
        if openings := list(islice(self._unopened.items(), _OPENINGS_PER_ROUND)):
            return _FrontRound([(key, self._unopened.pop(key)) for key, _ in openings])
        if any(isinstance(round_.tasks[0][1], Opening) for round_ in self._pending):
            return None
        ties = [
            ((key[0], key[1].districts), task)
            for key, mal in tied.items()
            if (place := self.locate(key)) and not self.is_complete((key[0], key[1].districts))
            for task in self._ties.tasks(key, place[0].family, min(mal, self.lowest_mal(key)))
        ]
        return _FrontRound(ties) if ties else self._annealing_round()

    def _annealing_round(self) -> _FrontRound | None:
        goals, total = self.scope.annealed_goals, _TASKS * self._budget.scale
        is_stuck = self._fruitless_work >= _PATIENCE * self._budget.scale
        is_first_pass = self._rounds < len(goals)
        if not (goals and self._chooser.starts) or (
            not is_first_pass and (is_stuck or self.spent >= 1)
        ):
            return None
        goal = goals[self._rounds % len(goals)]
        if is_first_pass:
            work = min(_LARGEST_ROUND, total * _FIRST_PASS / len(goals))
            aims = self._chooser.everywhere(self.fronts, goal, work)
        else:
            work = min(_LARGEST_ROUND, total / _ROUNDS) * _RUGGEDNESS.get(self.scope.goals[goal], 1)
            aims = self._chooser.guided(self.fronts, goal, work)
        round_ = self._bundled(aims)
        self._rounds, self._work = self._rounds + 1, self._work + round_.work
        return round_

    def _bundled(self, aims: Iterable[tuple[FamilyKey, Aim]]) -> _FrontRound:
        """Bundle each family's aims into tasks of about the ordinary length."""
        bundles, work = defaultdict[FamilyKey, list[list[Aim]]](lambda: [[]]), 0.0
        for key, aim in aims:
            length = moves_per_task(self.fronts[key].family.problem)
            if sum(other.moves for other in bundles[key][-1]) >= length:
                bundles[key].append([])
            bundles[key][-1].append(aim)
            work += aim.moves / length
        tasks = [
            (key, FrontAnnealing(self.fronts[key].family, tuple(bundle), draw_seed(self._random)))
            for key in bundles
            for bundle in bundles[key]
        ]
        return _FrontRound(tasks, work)

    def _absorb(self, round_: _FrontRound, results: Sequence[_Result]) -> None:
        """Take in a round's results, in their order. Time may have cut them short."""
        self._fruitless_work += round_.work
        for (key, task), result in zip(round_.tasks, results, strict=False):
            if isinstance(result, OpenedFamily):
                self.fronts[key] = result.fronts
                self.evaluations += result.evaluations
                for seats, labels in result.whole.items():
                    self.whole[key[0], RegionQuota(key[1], seats)] = labels
                if result.start is None:
                    self._enumerated.add(key)
                else:
                    self._chooser.starts[key] = result.start
            elif isinstance(result, BrokenTie):
                self._join(key, result.partitions)
                self.bounds += [result.bound] if result.bound else []
            else:
                assert isinstance(task, FrontAnnealing)
                self._join(key, result.partitions)
                self._chooser.note_gain(key, task.aims[0].goal, result.gain, len(task.aims))
                self.evaluations += result.evaluations

    def _join(self, key: FamilyKey, partitions: Partitions) -> None:
        """Offer partitions to a family's fronts."""
        if not len(partitions.labels):
            return
        fronts = self.fronts[key] = self.fronts[key].join(partitions, self.scope.max_points[key])
        if fronts.newcomers:
            self._fruitless_work = 0
