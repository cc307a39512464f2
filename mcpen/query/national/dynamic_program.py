"""Dynamic programming over the regions, keeping only partial combinations that may matter."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import moocore
import numpy as np
from numpy.typing import NDArray

from mcpen.errors import TooHardError
from mcpen.query.national.space import Edge, Floats, Ints, Limit, Measure, Space

_PAIRS_AT_ONCE = 400_000
_PRUNING = 4
"""Times the square of its traits, the work of pruning a partial."""
_MAX_PARTIALS = 1_000_000


class Work:
    """A budget, counted in pairs tried, so that a query fails or succeeds alike on any machine."""

    def __init__(self, pairs: int) -> None:
        self._left: float = pairs

    def spend(self, pairs: float) -> None:
        self._left -= pairs
        if self._left < 0:
            raise TooHardError(
                "Too many combinations of regional plans come close to settle this query exactly.",
                "Pushing a sum up against its own bound, "
                "as in `max D where D <= 20000km` or with `=`,"
                " is the usual cause. Try a wider bound, a smaller `top`, "
                "or one region with --region.",
            )


class Partials(NamedTuple):
    """Combinations of the first few regions that reach one node."""

    options: Ints
    totals: Floats
    """One column for each measure of the sweep."""
    ways: NDArray[Any]
    """How many combinations each stands for, where the sweep counts."""

    def select(self, rows: Ints) -> "Partials":
        return Partials(self.options[rows], self.totals[rows], self.ways[rows])


Prune = Callable[[Partials, Floats, bool], Partials]
"""Given partials, the columns that set them apart, and whether they are complete."""


class DynamicProgram:
    """Builds the combinations of a space that also meet `guide`, a limit that its own imply."""

    def __init__(self, space: Space, guide: Limit, watched: Sequence[Measure], work: Work) -> None:
        self.space, self.guide, self.work = space, guide, work
        self.watched = len(watched)
        self.measures = [*dict.fromkeys([*watched, *(measure for measure, _ in space.limits)])]
        self._limits = [
            (
                self.measures.index(measure),
                bound,
                space.least_to_go(measure),
                space.least_to_go(measure.negated),
            )
            for measure, bound in space.limits
        ]
        self._guide_to_go = space.least_to_go(guide.measure)

    def run(self, prune: Prune) -> Partials:
        """The complete combinations that are left, if `prune` is applied at every node."""
        start = np.array([[*(measure.neutral for measure in self.measures), 0.0]])
        reached = {0: Partials(np.empty((1, 0), np.intp), start, np.ones(1, object))}
        last = self.space.network.nodes - 1
        for layer in self.space.network.layers:
            earlier, reached = reached, {}
            for edge in layer:
                for found in self._extend(earlier.get(edge.source), edge):
                    if edge.target in reached:
                        found = Partials(
                            *map(np.concatenate, zip(reached[edge.target], found, strict=True))
                        )
                    self._charge(len(found.ways))
                    reached[edge.target] = prune(
                        found, self._traits(found, edge.target), edge.target == last
                    )
        none = Partials(
            np.empty((0, len(self.space.network.layers)), np.intp), start[:0], np.ones(0, object)
        )
        return reached.get(last, none)

    def _extend(self, partials: Partials | None, edge: Edge) -> Iterator[Partials]:
        """Each partial with each option of the edge that can still keep within the limits."""
        options = self.space.members(edge.group)
        if partials is None or not len(options):
            return
        options = options[np.argsort(self.guide.measure.values[options], kind="stable")]
        room = self.guide.bound - self._guide_to_go[edge.target] - partials.totals[:, -1]
        fitting = np.searchsorted(self.guide.measure.values[options], room, side="right")
        self.work.spend(int(fitting.sum()))
        for rows, columns in _pairs(fitting):
            added = options[columns]
            for column, bound, least, _ in self._limits:
                total = partials.totals[rows, column] + self.measures[column].values[added]
                fits = total + least[edge.target] <= bound
                rows, added = rows[fits], added[fits]
            if len(rows):
                totals = [
                    measure.fold(partials.totals[rows, column], measure.values[added])
                    for column, measure in enumerate([*self.measures, self.guide.measure])
                ]
                yield Partials(
                    np.column_stack([partials.options[rows], added]),
                    np.column_stack(totals),
                    partials.ways[rows],
                )

    def _charge(self, partials: int) -> None:
        too_many = partials > _MAX_PARTIALS  # For memory, whatever work is left.
        self.work.spend(math.inf if too_many else partials * _PRUNING * len(self.measures) ** 2)

    def _traits(self, partials: Partials, node: int) -> Floats:
        """The totals, but level wherever a limit can no longer be broken."""
        traits = partials.totals[:, :-1].copy()
        for column, bound, _, least_negated in self._limits:
            if column >= self.watched:
                np.maximum(traits[:, column], bound + least_negated[node], out=traits[:, column])
        return traits


def _pairs(counts: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Each row with each column below its count, a manageable number at a time."""
    batch = np.cumsum(counts) // _PAIRS_AT_ONCE
    for rows in np.split(np.arange(len(counts)), np.flatnonzero(np.diff(batch)) + 1):
        own = counts[rows]
        yield np.repeat(rows, own), np.arange(own.sum()) - np.repeat(np.cumsum(own) - own, own)


def unbeaten(traits: Floats, count: int) -> Ints:
    """Rows among which the best `count` lie, by any goal that prefers lower traits.

    A row outside the first `count` layers of fronts has that many rows that are no worse.
    """
    if len(traits) <= count:
        return np.arange(len(traits))
    traits = traits[:, np.ptp(traits, axis=0) > 0]
    if not traits.shape[1]:
        return np.arange(count)
    if traits.shape[1] == 1:
        return np.argsort(traits[:, 0], kind="stable")[:count]
    rest, kept = np.arange(len(traits)), []
    for _ in range(count):
        if len(rest):
            front = moocore.is_nondominated(traits[rest])  # Of equal rows, it passes one.
            kept.append(rest[front])
            rest = rest[~front]
    return np.sort(np.concatenate(kept))


def staircase(traits: Floats) -> Ints:
    """The rows on the front of the first two traits, by the first. Others break ties."""
    order = np.lexsort(traits.T[::-1])
    second = traits[order, 1]
    return order[np.flatnonzero(second < np.minimum.accumulate(np.r_[np.inf, second])[:-1])]
