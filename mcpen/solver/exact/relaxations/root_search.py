"""A bound on G that tries the sets of districts' largest units, their roots, from the lowest G up.

Branch and price, with no costs, shows that a set has no plan. The first that it cannot rule out
gives the bound, and often a plan that meets it.
"""

import heapq
import math

import numpy as np

from mcpen.solver.exact.relaxations.branch_and_price import BranchAndPrice
from mcpen.solver.exact.relaxations.patterns import DistrictMasks, Patterns, pattern_table
from mcpen.solver.exact.relaxations.windows import Windows
from mcpen.solver.exact.work import Allowance

_STEPS_PER_CALL, _STEPS_PER_SET, _STEPS_PER_PREFIX = 400_000_000, 80_000_000, 20_000
_TYPICAL_PRICE = 1_000.0


class RootSearch:
    """A best-first search over sets of roots for one quota, which can go on where it stopped."""

    def __init__(
        self, windows: Windows, latest: tuple[int, ...], found: list[DistrictMasks]
    ) -> None:
        """`latest` gives the last unit that can be the root at each rank from 1."""
        self._found = found
        self._windows, people, others = windows, windows.region.people.tolist(), len(latest)
        self._terms = [
            [(others - 2 * rank) * count for count in people[: last + 1]]
            for rank, last in enumerate((0, *latest))
        ]
        self._from: list[list[float]] = [[0] * (len(people) + 1)]
        """The least that the terms from each rank on come to, with roots from each unit on."""
        for terms in reversed(self._terms):
            least = [math.inf] * (len(people) + 1)
            for unit in reversed(range(len(terms))):
                least[unit] = min(least[unit + 1], terms[unit] + self._from[0][unit + 1])
            self._from.insert(0, least)
        self._open: list[tuple[float, tuple[int, ...]]] = [(self._from[0][0], ())]
        self._proofs: dict[tuple[int, ...], BranchAndPrice] = {}

    def lowest(self, ceiling: float, work: Allowance) -> float:
        """Rule out sets of roots until one resists, or G passes the ceiling."""
        work = work.part(1, _STEPS_PER_CALL)
        while self._open and self._open[0][0] <= ceiling and work.left:
            _, roots = self._open[0]
            work.spend(_STEPS_PER_PREFIX)
            if len(roots) == len(self._terms) and not self._has_no_plan(roots, work):
                break
            heapq.heappop(self._open)
            if len(roots) < len(self._terms):
                self._extend(roots)
        return self._open[0][0] if self._open else math.inf

    def _extend(self, roots: tuple[int, ...]) -> None:
        rank, so_far = len(roots), sum(self._terms[at][root] for at, root in enumerate(roots))
        for unit in range(max(roots, default=-1) + 1, len(self._terms[rank])):
            bound = so_far + self._terms[rank][unit] + self._from[rank + 1][unit + 1]
            if bound < math.inf:
                heapq.heappush(self._open, (bound, (*roots, unit)))

    def _has_no_plan(self, roots: tuple[int, ...], work: Allowance) -> bool:
        if roots not in self._proofs:
            size, anchors = self._windows.region.size, np.array(roots)
            others = (1 << size) - 1 - sum(1 << root for root in roots)
            allowed = others >> anchors << anchors | 1 << anchors
            table = pattern_table(anchor=anchors, forced=1 << anchors, allowed=allowed)
            patterns = Patterns(
                table, np.zeros((1, size), np.int64), np.full(size, _TYPICAL_PRICE), 0
            )
            self._proofs = {
                roots: BranchAndPrice(self._windows.region, patterns, self._found, least=0)
            }
        # Every plan costs 0, so a bound above that leaves none.
        return self._proofs[roots].lowest(self._windows, 0, work.part(1, _STEPS_PER_SET)) > 0
