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
    off_pair_front: Flags | None = None
    """Plans known to be on no two-criterion front. No join can bring one back onto it."""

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
        return replace(self, explored=explored, off_pair_front=self._known_off_front())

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
            return replace(union, off_pair_front=self._known_off_front())
        tree = new_tree(union.vectors, alive=np.arange(len(union)) < len(self))
        add_preloaded(tree, len(self))
        off_front = np.zeros(len(union), np.bool_)
        off_front[: len(self)] = self._known_off_front()
        return replace(
            union.select(tree.alive),
            newcomers=int(tree.alive[len(self) :].sum()),
            off_pair_front=off_front[tree.alive],
        )

    @cached_property
    def on_pair_front(self) -> Flags:
        """Whether each plan is on the two-criterion front of some pair of criteria."""
        on_front = ~self._known_off_front()
        on_front[on_front] = _on_pair_front(self.vectors[on_front])
        return on_front

    def _known_off_front(self) -> Flags:
        """Flag the plans that are on no two-criterion front, as far as that has been worked out."""
        if "on_pair_front" in vars(self):
            return ~self.on_pair_front
        return np.zeros(len(self), np.bool_) if self.off_pair_front is None else self.off_pair_front


def _on_pair_front(vectors: Floats) -> Flags:
    """Flag the rows that, for some pair of columns, no other row dominates."""
    rows, width = vectors.shape
    on_front = np.full(rows, width <= 2)
    for first in range(width - 1 if rows and width > 2 else 0):
        order = np.argsort(vectors[:, first])
        keys, values = vectors[order, first], vectors[order, first + 1 :]
        opens_tie = np.concatenate([[True], keys[1:] != keys[:-1]])
        best = np.minimum.reduceat(values, np.flatnonzero(opens_tie))
        is_record = np.ones(best.shape, np.bool_)
        is_record[1:] = best[1:] < np.minimum.accumulate(best)[:-1]
        tie = opens_tie.cumsum() - 1
        on_front[order] |= (is_record[tie] & (values == best[tie])).any(axis=1)
    return on_front


def goal_column(problem: Problem, vectors: Floats, criterion: int) -> Floats | None:
    """Pick out each plan's ticks on a criterion. Returns None if that is not a goal."""
    goals = problem.goals.tolist()
    return vectors[:, goals.index(criterion)] if criterion in goals else None
