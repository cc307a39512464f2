"""Dynamic programming over the regions, keeping only partial combinations that may matter."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcpen.query.national.measures import Floats, Ints, Limit, Measure
from mcpen.query.national.space import Space
from mcpen.query.national.work import Work

_PAIRS_AT_ONCE = 200_000
_PRUNING = 4
"""Times the square of its traits, the work of pruning a partial."""
_MAX_PARTIALS = 1_000_000


class Partials(NamedTuple):
    """Combinations of the first few regions."""

    node: Ints
    parent: Ints
    """The row, among the partials of one region fewer, that `option` extends."""
    option: Ints
    totals: Floats
    """One column for each of the program's measures, and a last one for its guide."""
    ways: NDArray[Any]
    """How many combinations each stands for, where the program counts."""

    def select(self, rows: Ints) -> Partials:
        """Keep these rows."""
        return Partials._make(column[rows] for column in self)

    @classmethod
    def joined(cls, parts: Sequence[Partials]) -> Partials:
        """Put several sets of partials into one."""
        return parts[0] if len(parts) == 1 else cls(*map(np.concatenate, zip(*parts, strict=True)))


Prune = Callable[[Partials, Floats, bool], Partials]
"""Given partials, the columns that set those of one node apart, and whether they are complete."""


class DynamicProgram:
    """A builder of the combinations that keep a space's limits on sums, and `guide` too.

    The guide is the limit that prunes most. `watched` measures are the first columns of the traits.
    """

    def __init__(self, space: Space, guide: Limit, watched: Sequence[Measure], work: Work) -> None:
        self.space, self.guide, self.work = space, guide, work
        self.watched = len(watched)
        unwatched = [measure for measure, _ in space.limits if measure not in watched]
        self.measures = [*watched, *unwatched]
        self._room = {
            self.measures.index(measure): bound - space.least_to_go(measure)
            for measure, bound in space.limits
        }
        """For a limit's column, the highest total at each node that can still keep the limit."""
        self._safe = {
            column: space.bound_on(measure) + space.least_to_go(measure.negated)
            for column, measure in enumerate(unwatched, self.watched)
        }
        """Likewise, the highest total that can no longer break it."""
        network, values = space.network, guide.measure.values[space.options]
        minima = space.group_minima(values)
        self._guide_to_go = network.least_to_go(minima)
        self._edges = _SortedLists(
            network.source, minima[network.group] + self._guide_to_go[network.target]
        )
        self._options = _SortedLists(network.group_of[space.options], values)

    def run(self, prune: Prune, counting: bool = False) -> tuple[Ints, NDArray[Any]]:
        """Find the complete combinations that survive `prune` at every layer, and their ways."""
        start, totals = np.zeros(1, np.intp), [[*(m.neutral for m in self.measures), 0.0]]
        ways = np.ones(1, object if counting else np.int8)
        partials, trail = Partials(start, start, start, np.array(totals), ways), []
        for layer in range(1, self.space.regions + 1):
            partials = self._next_layer(partials, prune, complete=layer == self.space.regions)
            if not len(partials.node):
                return np.empty((0, self.space.regions), np.intp), ways[:0]
            trail.append((partials.parent, partials.option))
        rows, columns = np.arange(len(partials.node)), []
        for parent, option in reversed(trail):
            columns.append(option[rows])
            rows = parent[rows]
        return np.column_stack(columns[::-1]), partials.ways

    def _next_layer(self, partials: Partials, prune: Prune, complete: bool) -> Partials:
        def pruned(parts: Sequence[Partials]) -> Partials:
            joined = Partials.joined(parts)
            too_many = len(joined.node) > _MAX_PARTIALS  # For memory, whatever work is left.
            cost = len(joined.node) * _PRUNING * max(1, len(self.measures)) ** 2
            self.work.spend(math.inf if too_many else cost)
            return prune(joined, self._traits(joined), complete)

        parts: list[Partials] = []
        for batch in self._extend(partials):
            if sum(len(part.node) for part in parts[1:]) > _PAIRS_AT_ONCE:
                parts = [pruned(parts)]
            parts.append(batch)
        return pruned(parts) if parts else partials.select(partials.node[:0])

    def _extend(self, partials: Partials) -> Iterator[Partials]:
        """Pair each partial with each next option that can still keep within the limits."""
        network, room = self.space.network, self.guide.bound - partials.totals[:, -1]
        for parents, edges in self._edges.pairs(partials.node, room, self.work):
            targets = network.target[edges]
            left = room[parents] - self._guide_to_go[targets]
            for pairs, places in self._options.pairs(network.group[edges], left, self.work):
                rows, nodes, options = parents[pairs], targets[pairs], self.space.options[places]
                for column, highest in self._room.items():
                    total = partials.totals[rows, column] + self.measures[column].values[options]
                    fits = np.flatnonzero(total <= highest[nodes])
                    rows, nodes, options = rows[fits], nodes[fits], options[fits]
                if len(rows):
                    totals = partials.totals[rows]
                    for column, measure in enumerate([*self.measures, self.guide.measure]):
                        totals[:, column] = measure.fold(totals[:, column], measure.values[options])
                    yield Partials(nodes, rows, options, totals, partials.ways[rows])

    def _traits(self, partials: Partials) -> Floats:
        """Give the totals, levelled wherever a limit can no longer be broken."""
        traits = partials.totals[:, :-1].copy()
        for column, safe in self._safe.items():
            traits[:, column] = np.maximum(traits[:, column], safe[partials.node])
        return traits


class _SortedLists:
    """For each owner, its items in the order of their costs."""

    def __init__(self, owners: Ints, costs: Floats) -> None:
        self._order = np.lexsort((costs, owners))
        self._owners = owners[self._order]
        self._keys = _lexical(self._owners, costs[self._order])

    def pairs(self, owners: Ints, budgets: Floats, work: Work) -> Iterator[tuple[Ints, Ints]]:
        """Pair each row with each item of its owner that its budget covers, in batches."""
        starts = self._owners.searchsorted(owners)
        counts = self._keys.searchsorted(_lexical(owners, budgets), side="right") - starts
        ends = counts.cumsum()
        work.spend(total := int(counts.sum()))
        cuts = ends.searchsorted(np.arange(_PAIRS_AT_ONCE, total, _PAIRS_AT_ONCE)).tolist()
        for first, last in zip([0, *cuts], [*cuts, len(owners)], strict=True):
            rows = np.arange(first, last).repeat(counts[first:last])
            if len(rows):
                numbers = np.arange(ends[first] - counts[first], ends[last - 1])
                yield rows, self._order[numbers + (starts + counts - ends)[rows]]


def _lexical(owners: Ints, costs: Floats) -> NDArray[np.complex128]:
    """Pack pairs into complex numbers, which numpy orders by real part and then imaginary."""
    keys = owners.astype(np.complex128)
    keys.imag = costs
    return keys
