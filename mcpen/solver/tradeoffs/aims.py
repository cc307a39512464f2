"""Choosing the aims of annealing: mostly where the national fronts are decided."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from mcpen.model.rules import Allocation, RegionKey, RegionQuota
from mcpen.solver.kernels.arrays import Floats, Labels
from mcpen.solver.phase2.tasks import moves_per_task
from mcpen.solver.resumable import Resumable
from mcpen.solver.tradeoffs.annealing import Aim
from mcpen.solver.tradeoffs.fronts import Fronts
from mcpen.solver.tradeoffs.guidance import guide

FamilyKey = tuple[str, int]
"""A region and its number of districts."""

_UNGUIDED = 0.15
"""The fraction of the work that goes to any part of any front."""
_TODAY_WEIGHT = 15
"""In that work, today's quota counts for so many others."""
_MIN_GAIN, _MEMORY = 0.05, 0.7
_DIFFICULTY = 2
"""A family's claim on the work is this power of the logarithm of its partitions, roughly."""
_ANCHORS, _OTHER_STARTS = 6, 6
_AIM_MOVES_PER_UNIT, _AIM_WORK = 100, (1 / 10, 3)
"""An aim takes so many moves, within these multiples of an ordinary task."""


class AimChooser(Resumable):
    """A source of aims for the families that are not enumerated, which learns where gains are."""

    def __init__(self, centre: Allocation, today: Allocation, random: np.random.Generator) -> None:
        self.starts: dict[FamilyKey, Labels] = {}
        """A connected partition for each family that is to be annealed."""
        self._centre, self._today, self._random = centre, today, random
        self._gains: dict[tuple[FamilyKey, int], float] = {}

    def note_gain(self, key: FamilyKey, goal: int, gain: float, aims: int) -> None:
        """Take a family's latest aims into its moving average of gains."""
        memory = _MEMORY**aims
        self._gains[key, goal] = memory * self._gains.get((key, goal), 1) + (1 - memory) * gain

    def everywhere(
        self, fronts: Mapping[FamilyKey, Fronts], goal: int, work: float
    ) -> Iterator[tuple[FamilyKey, Aim]]:
        """Share so many tasks' work among all families, so that each has a rough front."""
        for key in self.starts:
            family = fronts[key].family
            moves = math.ceil(work / len(self.starts) * moves_per_task(family.problem))
            yield key, self._aim(key, fronts[key], int(np.argmax(family.rooms)), goal, None, moves)

    def guided(
        self, fronts: Mapping[FamilyKey, Fronts], goal: int, work: float
    ) -> Iterator[tuple[FamilyKey, Aim]]:
        """Draw aims that come to so many tasks' work."""
        places = [(key, total) for key in fronts for total in range(len(fronts[key].family.seats))]
        slopes, weights = self._weights(fronts, places, goal)
        while work > 0:
            row, column = divmod(self._random.choice(weights.size, p=weights.ravel()), len(slopes))
            key, total = places[row]
            problem = fronts[key].family.problem
            share = np.clip(
                _AIM_MOVES_PER_UNIT * len(problem.units) / moves_per_task(problem), *_AIM_WORK
            )
            work -= share
            moves = math.ceil(share * moves_per_task(problem))
            yield key, self._aim(key, fronts[key], total, goal, slopes[column], moves)

    def _weights(
        self, fronts: Mapping[FamilyKey, Fronts], places: list[tuple[FamilyKey, int]], goal: int
    ) -> tuple[list[float | None], Floats]:
        """Give some slopes and then None, with the chance of each quota at each."""
        points: dict[RegionKey, Floats] = {}
        steps, promise, is_today = [], [], []
        for key, total in places:
            problem, seats = fronts[key].family.problem, fronts[key].family.seats[total]
            region, quota = key[0], RegionQuota(key[1], seats)
            points[region, quota] = fronts[key].points(total, goal)
            steps.append(float(problem.criteria["step"][problem.goals[goal]]))
            size = len(problem.units) * math.log(problem.districts) if key in self.starts else 0
            promise.append(size**_DIFFICULTY * (_MIN_GAIN + self._gains.get((key, goal), 1)))
            is_today.append(self._today.get(region) == quota)
        unguided = (np.where(is_today, _TODAY_WEIGHT, 1) * promise)[:, None]
        unguided /= unguided.sum()
        guidance = guide(points, steps, self._centre, 2 * problem.nation_people, self._random)
        if not guidance or not (guided := guidance.weights * np.array(promise)[:, None]).any():
            return [None], unguided
        weights = np.hstack([(1 - _UNGUIDED) * guided / guided.sum(), _UNGUIDED * unguided])
        return [*guidance.slopes.tolist(), None], weights

    def _aim(
        self, key: FamilyKey, fronts: Fronts, total: int, goal: int, slope: float | None, moves: int
    ) -> Aim:
        """Aim at the part of a front that is best at this slope, or else at any part."""
        random, labels, front = self._random, fronts.partitions.labels, fronts.points(total, goal)
        ranks = random.random(len(front)) if slope is None else slope * front[:, 0] + front[:, 1]
        nearest = np.argsort(ranks, kind="stable")[:_ANCHORS]
        anchors = labels[fronts.rows[total, goal][nearest]]
        sample = random.choice(len(labels), min(_OTHER_STARTS, len(labels)), replace=False)
        others = np.vstack([self.starts[key], labels[sample]])
        return Aim(total, goal, slope, front, anchors, front[nearest, 0], others, moves)
