"""A family's two-criterion fronts: of MAL against each other goal, for each total of seats."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mcpen.model.fronts import spread_along, two_criterion_front
from mcpen.solver.kernels.arrays import Floats, Labels
from mcpen.solver.tradeoffs.family import Family, Partitions

Rows = NDArray[np.intp]


@dataclass(frozen=True)
class Fronts:
    """The partitions that are on some front of a family."""

    family: Family
    partitions: Partitions
    rows: Mapping[tuple[int, int], Rows]
    """By the positions of a total and a goal: the partitions on that front, lowest MAL first."""
    newcomers: int = 0
    """How many partitions came in by the join that made these fronts."""

    @classmethod
    def empty(cls, family: Family) -> Fronts:
        none = family.scored(np.empty((0, len(family.problem.units)), np.int16))
        totals, goals = range(len(family.seats)), range(1, len(family.problem.goals))
        return cls(family, none, {(t, g): np.empty(0, np.intp) for t in totals for g in goals})

    def points(self, total: int, goal: int) -> Floats:
        """Give one front as rows of MAL and the goal."""
        return self.partitions.ticks[:, total, : goal + 1 : goal][self.rows[total, goal]]

    def labels(self, total: int, goals: Iterable[int]) -> Labels:
        """Give the partitions on these fronts of one total, each once."""
        rows = [np.empty(0, np.intp), *(self.rows[total, goal] for goal in goals)]
        return self.partitions.labels.take(np.unique(np.concatenate(rows)), axis=0)

    def lowest_mal(self, total: int) -> float:
        """Give the lowest MAL of a total, or infinity if it has no plan."""
        return float(self.partitions.ticks[self.rows[total, 1][:1], total, 0].min(initial=math.inf))

    def join(self, new: Partitions, max_points: float = math.inf) -> Fronts:
        """Offer partitions to every front. One with over `max_points` keeps an even spread."""
        known = len(self.partitions.labels)
        labels, ticks = Partitions.joined([self.partitions, new])
        fronts = dict(self.rows)
        for (total, goal), rows in self.rows.items():
            mal, value = ticks[:, total, 0], ticks[:, total, goal]
            room = max(self.family.rooms[total], mal[rows[0]] if len(rows) else math.inf)
            to_beat = np.append(value[rows], np.inf)[
                mal[rows].searchsorted(mal[known:], "right") - 1
            ]
            better = known + np.flatnonzero((value[known:] < to_beat) & (mal[known:] <= room))
            if len(better):
                rows = np.concatenate([rows, better])
                order = [0, goal, *(g for g in range(1, ticks.shape[2]) if g != goal)]
                rows = rows[two_criterion_front(ticks[rows, total][:, order])]
                rows = rows[mal[rows] <= max(self.family.rooms[total], mal[rows[0]])]
                fronts[total, goal] = rows[spread_along(mal[rows], value[rows], max_points)]
        kept = np.unique(np.concatenate(list(fronts.values())))
        return Fronts(
            self.family,
            Partitions(labels[kept], ticks[kept]),
            {key: kept.searchsorted(rows) for key, rows in fronts.items()},
            newcomers=int((kept >= known).sum()),
        )
