"""A family's first task: enumerate its partitions if they are few, or else find starts."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import NONE, Labels, Problem, new_state
from mcpen.solver.kernels.enumeration import enumerate_partitions, new_enumeration
from mcpen.solver.phase2.annealing import with_steps
from mcpen.solver.phase2.archive import Archive
from mcpen.solver.phase2.enumeration import contraction_of, steps_per_task
from mcpen.solver.phase2.starts import random_start, start_like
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
        start = _start(family.problem, random)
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
        graph = contraction_of(family.problem, new_state(family.problem)).problem
        if len(graph.units) > _MAX_ENUMERATED_UNITS:
            return None
        steps = round(self.enumeration_tasks * steps_per_task(family.problem) / len(family.seats))
        found, evaluations = {}, 0
        for total, seats in enumerate(family.seats):
            problem = family.problem_for(total)
            state, local_archive = start_task(problem, Archive.empty(problem).vectors)
            contraction, enumeration = contraction_of(problem, state), new_enumeration(graph)
            enumerate_partitions(problem, state, local_archive, contraction, enumeration, steps)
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


def _start(problem: Problem, random: np.random.Generator) -> Labels:
    """Make a connected plan: like the one that `moved` counts from, if there is one."""
    baseline = problem.attributes["baseline"]
    if (baseline == NONE).all():
        return random_start(problem, random)
    return start_like(problem, baseline, random)
