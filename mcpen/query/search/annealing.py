"""Looking for a plan that beats a claim, by annealing.

It goes in rounds. `priorities` prices what the regions share and says which quotas matter, tasks
anneal in those, and `incumbent` combines their plans. A round's tasks are all drawn before any
runs, so the result does not depend on the number of workers.
"""

import math
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from mcpen.model.search_settings import SearchSettings
from mcpen.query.proof.claims import Claim
from mcpen.query.search.candidates import Candidate, Candidates
from mcpen.query.search.incumbent import Incumbent
from mcpen.query.search.opening import FamilyOpener
from mcpen.query.search.priorities import LagrangianPricer, Priorities
from mcpen.query.search.recorder import SearchRecorder
from mcpen.solver.exact.work import STEPS_PER_SECOND, Allowance
from mcpen.solver.region import draw_seed
from mcpen.solver.targeted.multilevel import (
    MULTILEVEL_STEPS_PER_MOVE,
    TargetedMultilevel,
    multilevel_moves,
    multilevel_share,
)
from mcpen.solver.targeted.task import TargetedAnnealing, TargetedResult, steps_per_move
from mcpen.solver.targeted.warm_up import warm_up_annealing
from mcpen.support.cores import available_cores
from mcpen.support.interrupts import uninterrupted
from mcpen.support.progress import Observer

_ROUND = 0.3 * STEPS_PER_SECOND
_MIN_TASKS, _MAX_TASKS = 2, 48
_MAX_TASK_SHARE = 1 / 6
_OPENING_SHARE = 0.25
_STEPS_PER_TASK, _STEPS_PER_QUOTA = STEPS_PER_SECOND // 1_000, STEPS_PER_SECOND // 10_000
_STEPS_PER_EDGE, _STEPS_PER_OPENED_UNIT = 300, STEPS_PER_SECOND // 20_000
_PATIENCE = 400
"""In moves, times the cube of the largest region's units."""
_TASKS_PER_QUOTA = 8
"""So many more fit in the patience, however small the regions are."""
_PULSE_SECONDS = 0.1

_Task = TargetedAnnealing | TargetedMultilevel


def anneal(
    claim: Claim,
    recorder: SearchRecorder,
    settings: SearchSettings,
    work: Allowance,
    observer: Observer,
) -> None:
    """Search from the stored plans, and hand what is found to the recorder."""
    candidates = Candidates(claim, recorder.required) if work.left else None
    if not candidates or not candidates.all:
        return
    warm_up_annealing(observer, candidates.instance, settings.workers)
    with ThreadPoolExecutor(settings.workers or available_cores(), "mcpen-search") as pool:
        search = _AnnealingRounds(candidates, np.random.default_rng(settings.seed), work, pool)
        try:
            search.run()
        finally:
            search.stop.set()
            with uninterrupted():
                search.record(recorder)


class _AnnealingRounds:
    """The rounds of annealing for one claim."""

    def __init__(
        self,
        candidates: Candidates,
        random: np.random.Generator,
        work: Allowance,
        pool: ThreadPoolExecutor,
    ) -> None:
        self._candidates, self._random, self._work, self._pool = candidates, random, work, pool
        self._pricer, self._incumbent = LagrangianPricer(candidates, random), Incumbent(candidates)
        self._priorities: Priorities | None = None
        self._longest_task = _MAX_TASK_SHARE * work.left
        self._has_gained = True
        self.stop = threading.Event()

    def run(self) -> None:
        """Anneal until the work is spent, or until the answer has long stood still."""
        work, last_gain = self._work, 0.0
        self._open(work.part(_OPENING_SHARE))
        unseen = [c for c in self._candidates.all if not c.is_settled]
        patience = max((_patience(candidate) for candidate in unseen), default=0)
        patience += _TASKS_PER_QUOTA * _STEPS_PER_TASK * (2 + len(unseen))
        while work.left and work.spent - last_gain < max(patience, last_gain):
            last_gain = work.spent if self._combine() else last_gain
            self._priorities = self._pricer.prioritise(
                self._incumbent.to_beat, self._incumbent.points
            )
            if not self._priorities.shares.any():
                return
            self._run(list(self._draw_round(self._priorities, min(_ROUND, patience / 4))))

    def record(self, recorder: SearchRecorder) -> None:
        self._combine()
        self._incumbent.record(recorder, self._priorities)

    def _combine(self) -> bool:
        has_gained, self._has_gained = self._has_gained, False
        return has_gained and self._incumbent.update()

    def _open(self, work: Allowance) -> None:
        """Open the families that have stored plans, and others as far as the work allows.

        Those whose districts are nearest to the nation's average size go first.
        """
        candidates = self._candidates
        opener, instance = FamilyOpener(candidates, self._random), candidates.instance
        size = instance.population / candidates.rules.districts
        fair = {
            name: sum(u.population for u in units) / size
            for name, units in instance.regions.items()
        }
        for key in sorted(candidates.families, key=lambda key: abs(key[1] - fair[key[0]])):
            family, (region, districts) = candidates.families[key], key
            is_needed = candidates.is_regional or abs(districts - fair[region]) <= 1
            if self._work.left and (work.left or is_needed or opener.has_stored(family)):
                opener.open(family)
                work.spend(_STEPS_PER_OPENED_UNIT * len(instance.regions[region]))

    def _draw_round(
        self, priorities: Priorities, steps: float
    ) -> Iterator[tuple[Candidate, _Task, float]]:
        """Draw tasks that come to about so many steps, each with its own."""
        chances, left = priorities.shares / priorities.shares.sum(), self._work.left
        for count in range(_MAX_TASKS):
            if left <= 0 or (count >= _MIN_TASKS and steps <= 0):
                return
            candidate = self._candidates.all[self._random.choice(len(chances), p=chances)]
            share = left / max(1, _MIN_TASKS - count)
            task, cost = self._draw_task(candidate, priorities, min(self._longest_task, share))
            steps, left = steps - cost, left - cost
            yield candidate, task, cost

    def _draw_task(
        self, candidate: Candidate, priorities: Priorities, most_steps: float
    ) -> tuple[_Task, float]:
        """Draw a task for one quota, with the steps that it takes."""
        population, random = candidate.population, self._random
        assert population
        target, direction, starts = population.target, priorities.direction, population.starts
        share = multilevel_share(target, has_plan=bool(len(population.points)))
        task: _Task
        if share and random.random() < share:
            per_move: float = MULTILEVEL_STEPS_PER_MOVE
            moves = math.ceil(min(multilevel_moves(target.units), most_steps / per_move))
            task = TargetedMultilevel(
                target, direction, starts, moves, draw_seed(random), self.stop
            )
        else:
            per_move = steps_per_move(target.problem)
            moves = math.ceil(min(_moves_per_task(target.units), most_steps / per_move))
            task = TargetedAnnealing(
                target, direction, starts, population.points, moves, draw_seed(random), self.stop
            )
        return task, moves * per_move + _STEPS_PER_TASK

    def _run(self, tasks: Sequence[tuple[Candidate, _Task, float]]) -> None:
        """Run a round's tasks, and take in their results in order.

        If it is stopped, the tasks hand in what they have first.
        """
        futures, done = [self._pool.submit(task.run) for _, task, _ in tasks], 0
        try:
            for (candidate, _, cost), future in zip(tasks, futures, strict=True):
                while wait([future], _PULSE_SECONDS).not_done:
                    self._work.spend(0)
                    if not self._work.left:
                        self.stop.set()
                with uninterrupted():
                    self._take_in(candidate, future.result())
                    done += 1
                self._work.spend(cost)
        except KeyboardInterrupt:
            self.stop.set()
            for (candidate, _, _), future in zip(tasks[done:], futures[done:], strict=True):
                self._take_in(candidate, future.result())
            raise
        quotas, edges = len(self._candidates.all), len(self._pricer.network.group)
        self._work.spend(_STEPS_PER_QUOTA * quotas + _STEPS_PER_EDGE * edges)

    def _take_in(self, candidate: Candidate, result: TargetedResult) -> None:
        """Add a task's plans to its quota, and offer the new ones to the other totals of seats."""
        population = candidate.population
        assert population
        assert self._priorities
        prices = self._priorities.direction.prices
        population.remember(result.bests)
        candidate.tasks += 1
        candidate.idle_tasks += 1
        candidate.confirmations += result.confirmations
        found = result.front if len(result.front.labels) else result.bests
        for other in self._candidates.families[candidate.region, candidate.quota.districts]:
            assert other.population
            if other is candidate:
                has_gained = population.join(found, prices)
            elif len(result.front.labels):
                plans = other.population.target.measured(found.labels)
                has_gained = other.population.join(plans, prices)
            else:
                continue
            self._has_gained |= has_gained
            if has_gained:
                other.idle_tasks, other.confirmations = (
                    other.idle_tasks // 2,
                    other.confirmations // 2,
                )


def _moves_per_task(units: int) -> int:
    """Choose enough moves for a few runs; for one, in a large region."""
    return min(40 * units**2, max(800 * units, 200_000))


def _patience(candidate: Candidate) -> float:
    """Give the steps without a gain after which a quota's best is taken to have been found."""
    assert candidate.population
    target = candidate.population.target
    return _PATIENCE * target.units**3 * steps_per_move(target.problem)
