"""An archive: non-dominated plans, one for each distinct vector of criteria."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mcpen.solver.kernels.arrays import Flags, Floats, Labels, Problem
from mcpen.solver.kernels.dominance_tree import add_preloaded, new_tree
from mcpen.solver.kernels.local_archive import LocalArchive


@dataclass(frozen=True)
class Archive:
    """Non-dominated plans, as rows of arrays that run in step."""

    vectors: Floats
    """The signed ticks of the run's criteria, one plan a row."""
    labels: Labels
    explored: Flags
    """Whether Pareto local search has taken up each plan."""
    thinned: bool = False
    newcomers: int = 0
    """How many plans, at the end, came in by the join that made this archive."""

    @classmethod
    def empty(cls, problem: Problem) -> Archive:
        return cls.of(
            np.empty((0, len(problem.goals))), np.empty((0, len(problem.units)), np.int16)
        )

    @classmethod
    def of(cls, vectors: Floats, labels: Labels) -> Archive:
        """Make an archive of plans that do not dominate each other."""
        return cls(vectors, labels, np.zeros(len(vectors), np.bool_))

    @classmethod
    def found(cls, local_archive: LocalArchive) -> Archive:
        """Collect the plans that a task added to its local archive."""
        tree = local_archive.tree
        new = tree.alive[tree.preloaded :]
        return cls.of(tree.vectors[tree.preloaded :][new], local_archive.labels[new])

    def __len__(self) -> int:
        return len(self.vectors)

    def select(self, rows: Flags) -> Archive:
        return Archive(self.vectors[rows], self.labels[rows], self.explored[rows], self.thinned)

    def mark_explored(self, rows: Iterable[int]) -> Archive:
        explored = self.explored.copy()
        explored[list(rows)] = True
        return replace(self, explored=explored)

    def join(self, others: Iterable[Archive]) -> Archive:
        """Join other archives to this one, as in the paper: *add* each of their plans in turn.

        Plans keep their order, and of equal ones the first stays.
        """
        parts = [self, *others]
        union = Archive(
            np.concatenate([part.vectors for part in parts]),
            np.concatenate([part.labels for part in parts]),
            np.concatenate([part.explored for part in parts]),
            any(part.thinned for part in parts),
        )
        if len(union) == len(self):
            return union
        tree = new_tree(union.vectors, alive=np.arange(len(union)) < len(self))
        add_preloaded(tree, len(self))
        return replace(union.select(tree.alive), newcomers=int(tree.alive[len(self) :].sum()))

    @cached_property
    def on_pair_front(self) -> Flags:
        """Whether each plan is on the two-criterion front of some pair of criteria."""
        width = self.vectors.shape[1]
        on_front = np.full(len(self), width <= 2)
        for first in range(width - 1 if len(self) and width > 2 else 0):
            order = np.argsort(self.vectors[:, first])
            _, starts, group = np.unique(self.vectors[order, first], True, True)
            for second in range(first + 1, width):
                values = self.vectors[order, second]
                best = np.minimum.reduceat(values, starts)
                record = best < np.r_[np.inf, np.minimum.accumulate(best)[:-1]]
                on_front[order] |= record[group] & (values == best[group])
        return on_front


def goal_column(problem: Problem, vectors: Floats, criterion: int) -> Floats | None:
    """Pick out each plan's ticks on a criterion. Returns None if that is not a goal."""
    goals = problem.goals.tolist()
    return vectors[:, goals.index(criterion)] if criterion in goals else None
