"""A region with one number of districts and several totals of seats, which share partitions."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import Floats, Labels, Problem
from mcpen.solver.region import score


class Partitions(NamedTuple):
    """Connected partitions of a region, scored for each of a family's totals of seats."""

    labels: Labels
    ticks: Floats
    """By partition, total and goal. Infinite where the plan breaks a bound or a pair."""

    @classmethod
    def joined(cls, parts: Iterable[Partitions]) -> Partitions:
        labels, ticks = zip(*parts, strict=True)
        return cls(np.concatenate(labels), np.concatenate(ticks))


class Family(NamedTuple):
    """The quotas of a region that differ only in seats."""

    problem: Problem
    """For any one of them. Its first goal is MAL, and the others are traded against that."""
    seats: tuple[int, ...]
    rooms: tuple[float, ...]
    """For each total, the MAL at which its fronts end, unless they begin above it."""

    def problem_for(self, total: int) -> Problem:
        """Give the problem for the total of seats at this position."""
        return self.problem._replace(seats=self.seats[total])

    def scored(self, labels: Labels) -> Partitions:
        """Give out each total of seats among the districts of these partitions, and score them."""
        problem, pairs = self.problem, self.problem.pairs
        together = labels[:, pairs["unit"]] == labels[:, pairs["other"]]
        keeps_pairs = (together == pairs["together"]).all(axis=1)
        ticks = np.full((len(labels), len(self.seats), len(problem.goals)), np.inf)
        for total in range(len(self.seats) if len(labels) else 0):
            scores, _ = score(self.problem_for(total), labels)
            within = (problem.criteria["floor"] <= scores) & (scores <= problem.criteria["ceiling"])
            legal = keeps_pairs & within.all(axis=1)
            ticks[legal, total] = scores[legal][:, problem.goals]
        return Partitions(labels, ticks)
