"""Branch and price. Its bound is the lowest of the Lagrangian bounds of its open nodes."""

import heapq
import math
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from mcpen.solver.exact.relaxations.lagrangian import LagrangianDual, Seating, seatings_within
from mcpen.solver.exact.relaxations.master import Ascent, ascend
from mcpen.solver.exact.relaxations.patterns import COLUMN, DistrictMasks, Patterns, Records
from mcpen.solver.exact.relaxations.region_map import Floats, Ints, RegionMap
from mcpen.solver.exact.relaxations.windows import Windows
from mcpen.solver.exact.work import Allowance
from mcpen.solver.kernels.exact.bits import byte_table
from mcpen.solver.kernels.exact.patterns import keep_connected

_STEPS_PER_CALL = 400_000_000
_STEPS_PER_NODE, _STEPS_PER_PATTERN = 500_000, 60
_FIRST_BOX, _WARM_BOX = 0.2, 0.1
_TOLERANCES, _FINEST = (1e-3, 1e-5, 0), 0.25
"""As shares of the typical prices' total, and the least in ticks."""
_WHOLE = 1e-3
"""Weights so near to 0 or 1 are not branched on."""


class _Decision(NamedTuple):
    """Whether some district has this anchor and holds this unit, which may be the anchor."""

    anchor: int
    unit: int
    holds: bool

    def narrow(self, anchors: Ints, forced: Ints, allowed: Ints) -> tuple[Ints, Ints]:
        """Give the units that districts with these anchors must have, and may."""
        anchored, unit = anchors == self.anchor, 1 << self.unit
        if not self.holds:
            return forced, np.where(anchored, allowed & ~unit, allowed)
        others = allowed & ~(unit | 1 << self.anchor)
        return np.where(anchored, forced | unit, forced), np.where(anchored, allowed, others)


@dataclass(order=True)
class _Node:
    """The plans that follow some decisions, and a bound on them."""

    bound: float
    height: int
    """Its depth negated: among equal bounds the search dives, and so comes upon plans."""
    ascent: Ascent = field(compare=False)
    decisions: tuple[_Decision, ...] = field(default=(), compare=False)
    precision: int = field(default=0, compare=False)
    """How many times its program's solution has been whole, and its tolerance tightened."""


class BranchAndPrice:
    """Bounds on one objective in one region. Asked the same again, it goes on where it stopped."""

    def __init__(
        self,
        region: RegionMap,
        patterns: Patterns,
        found: list[DistrictMasks],
        least: float = -math.inf,
    ) -> None:
        """It adds the partitions that it comes upon to `found`. No plan costs under `least`."""
        self._found, self._least, self._everything = found, least, (1 << region.size) - 1
        masks = [sum(1 << unit for unit in around) for around in region.neighbours]
        self._neighbours = byte_table(masks, np.bitwise_or)
        self._patterns = patterns._replace(table=self._narrowed(patterns.table, ()))
        typical = float(patterns.typical_prices.sum())
        self._tolerances = [max(_FINEST, typical * share) for share in _TOLERANCES]
        self._prices: dict[int, Floats] = {}
        """The last root's, for each number of districts."""
        self._trees: dict[Windows, list[_Node]] = {}

    def lowest(self, windows: Windows, enough: float, work: Allowance) -> float:
        """Bound the cost of every plan within the windows, and stop on passing `enough`."""
        seatings, work = seatings_within(windows), work.part(1, _STEPS_PER_CALL)
        if not seatings:
            return math.inf
        known = max(
            (tree[0].bound for wider, tree in self._trees.items() if wider.include(windows)),
            default=-math.inf,
        )
        if windows not in self._trees:
            prices = np.zeros(windows.region.size + self._patterns.exclusive_rows + 2)
            start = Ascent(
                self._least, self._prices.get(windows.quota.districts, prices), np.empty(0, COLUMN)
            )
            self._trees[windows] = [_Node(start.bound, 0, start)]
        tree = self._trees[windows]
        while work.left and max(known, tree[0].bound) <= enough:
            if tree[0].precision == len(self._tolerances):
                break
            # The node stays in the tree until its children are known, in case `work` raises.
            first, *others = self._expand(tree[0], windows, seatings, enough, work)
            heapq.heapreplace(tree, first)
            for node in others:
                heapq.heappush(tree, node)
            if not first.ascent.converged and first.bound <= enough:
                break
        return max(known, tree[0].bound)

    def _expand(
        self, node: _Node, windows: Windows, seatings: list[Seating], enough: float, work: Allowance
    ) -> list[_Node]:
        """Raise a node's bound, and give the nodes that take its place."""
        work.spend(_STEPS_PER_NODE + _STEPS_PER_PATTERN * len(self._patterns.table))
        patterns = self._patterns._replace(
            table=self._narrowed(self._patterns.table, node.decisions)
        )
        dual = LagrangianDual(
            windows, patterns, seatings, self._neighbours, self._tolerances[node.precision]
        )
        box = _WARM_BOX if node.ascent.prices.any() else _FIRST_BOX
        ascent = ascend(dual, node.ascent, box, enough, work)
        node = replace(node, bound=ascent.bound, ascent=ascent)
        if ascent.bound > enough or not ascent.converged:
            return [node]
        if not node.decisions:
            self._prices[windows.quota.districts] = ascent.prices
        if not (choice := _most_undecided(node, patterns.typical_prices)):
            self._keep_if_whole(ascent.columns, windows.quota.districts)
            return [replace(node, precision=node.precision + 1)]
        children, columns = [], ascent.columns
        for decision in (_Decision(*choice, holds) for holds in (True, False)):
            forced, allowed = decision.narrow(columns["anchor"], columns["units"], columns["units"])
            start = ascent._replace(columns=columns[forced == allowed])
            children.append(
                _Node(ascent.bound, node.height - 1, start, (*node.decisions, decision))
            )
        return children

    def _keep_if_whole(self, columns: Records, districts: int) -> None:
        """Keep the program's solution, if it has so many districts and each unit once."""
        masks = sorted(set(columns["units"][columns["weight"] > 0.5].tolist()))
        is_cover = sum(masks) == reduce(or_, masks, 0) == self._everything
        if is_cover and len(masks) == districts and masks not in self._found:
            self._found.append(masks)

    def _narrowed(self, table: Records, decisions: tuple[_Decision, ...]) -> Records:
        """Keep the patterns that can follow the decisions and be connected."""
        forced, allowed = table["forced"], table["allowed"]
        for decision in decisions:
            forced, allowed = decision.narrow(table["anchor"], forced, allowed)
        possible = forced & ~allowed == 0
        table = table[possible]
        table["forced"], table["allowed"] = forced[possible], allowed[possible]
        keep_connected(self._neighbours, table)
        connected: Records = table[table["forced"] & ~table["allowed"] == 0]
        return connected


def _most_undecided(node: _Node, importance: Floats) -> tuple[int, int] | None:
    """Choose an anchor and a unit to branch on, above all one that defines a pattern."""
    columns, units = node.ascent.columns, np.arange(len(importance))
    anchored = (columns["anchor"] == units[:, None]) * columns["weight"]
    held, defining = (
        anchored @ (columns[name][:, None] >> units & 1) for name in ("units", "forced")
    )
    doubt = np.minimum(held, 1 - held)
    for anchor, unit, _ in node.decisions:
        doubt[anchor, unit] = 0  # The program's slack can leave a decided one in doubt.
    if doubt.max() < _WHOLE:
        return None
    scores = np.where(doubt < _WHOLE, -1, (doubt / 5 + np.minimum(defining, 1 - held)) * importance)
    anchor, unit = divmod(int(scores.argmax()), len(units))
    return anchor, unit
