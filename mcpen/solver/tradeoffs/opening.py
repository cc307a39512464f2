"""A family's first task: enumerate its partitions if they are few, or else find starts."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import NONE, Labels, Problem
from mcpen.solver.kernels.enumeration import enumerate_partitions, new_enumeration
from mcpen.solver.phase2.annealing import with_steps
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.enumeration import steps_per_task
from mcpen.solver.phase2.repair import repair
from mcpen.solver.phase2.tasks import start_task
from mcpen.solver.region import draw_seed
from mcpen.solver.tradeoffs.family import Family
from mcpen.solver.tradeoffs.fronts import Fronts

_MAX_ENUMERATED_UNITS = 100


class OpenedFamily(NamedTuple):
    """A family's first fronts."""

    fronts: Fronts
    start: Labels | None
    """A connected partition, within the bounds or not. None if the fronts are complete."""
    evaluations: int
    whole: dict[int, Labels]
    """By total of seats, the whole Pareto front of all the goals, where it is to be kept."""


@dataclass(frozen=True)
class Opening:
    """A task that makes a family's first fronts."""

    family: Family
    archives: dict[int, Labels]
    """The plans that Phase II has found, by their total of seats."""
    enumeration_tasks: float
    """The work that enumerating may take, in ordinary tasks."""
    keeps_whole: bool
    """Whether an enumeration keeps the front of all goals together, beside those of two."""
    max_points: float
    seed: int

    def run(self) -> OpenedFamily:
        family, random = self.family, np.random.default_rng(self.seed)
        if enumerated := self._enumerate():
            return enumerated
        start = repair(family.problem, _like_baseline(family.problem, random), random)
        family = family._replace(problem=with_steps(family.problem, start, draw_seed(random)))
        starts = [start[None], *(self._best_of(*archive) for archive in self.archives.items())]
        fronts = Fronts.empty(family).join(family.scored(np.concatenate(starts)), self.max_points)
        return OpenedFamily(fronts, start, 1, {})

    def _enumerate(self) -> OpenedFamily | None:
        """Make the whole fronts from every partition, unless that takes too many steps."""
        family, units = self.family, len(self.family.problem.units)
        if family.problem.districts == 1:
            undivided = family.scored(np.zeros((1, units), np.int16))
            return OpenedFamily(Fronts.empty(family).join(undivided), None, 0, {})
        if units > _MAX_ENUMERATED_UNITS:
            return None
        steps = round(self.enumeration_tasks * steps_per_task(family.problem) / len(family.seats))
        found, evaluations = {}, 0
        for total, seats in enumerate(family.seats):
            problem = family.problem_for(total)
            state, local_archive = start_task(problem, Archive.empty(problem).vectors)
            enumeration = new_enumeration(problem)
            enumerate_partitions(problem, state, local_archive, enumeration, steps)
            if enumeration.depth[0]:
                return None
            found[seats] = Archive.found(local_archive).labels
            evaluations += int(state.counters[0]["evaluations"])
        labels = np.unique(np.concatenate(list(found.values())), axis=0)
        fronts = Fronts.empty(family).join(family.scored(labels))
        return OpenedFamily(fronts, None, evaluations, found if self.keeps_whole else {})

    def _best_of(self, seats: int, labels: Labels) -> Labels:
        """Keep the partitions that are on a front of one total, as scoring all totals is dear."""
        alone = Family(self.family.problem, (seats,), (np.inf,))
        return Fronts.empty(alone).join(alone.scored(labels)).partitions.labels


def _like_baseline(problem: Problem, random: np.random.Generator) -> Labels:
    """Turn the plan that `moved` counts from into so many districts, connected or not.

    Small districts merge into a neighbour, or new ones start from single units. Without such a
    plan, the units are scattered.
    """
    baseline, people = problem.attributes["baseline"], problem.units["people"]
    if (baseline == NONE).all():
        return (random.permutation(len(people)) % problem.districts).astype(np.int16)
    labels = np.unique(baseline, return_inverse=True)[1]
    while labels.max() >= problem.districts:
        sizes = np.bincount(labels, people)
        inside, across = labels[problem.borders["unit"]], labels[problem.borders["neighbour"]]
        border = np.where(inside != across, sizes[inside] + sizes[across], np.inf).argmin()
        merged = np.where(labels == inside[border], across[border], labels)
        labels = np.unique(merged, return_inverse=True)[1]
    for new in range(labels.max() + 1, problem.districts):
        labels[random.choice(np.flatnonzero(np.bincount(labels)[labels] > 1))] = new
    return labels.astype(np.int16)
