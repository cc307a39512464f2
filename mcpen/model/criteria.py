"""The definition of each criterion. The solver's kernels are their fast twin.

A criterion is measured on one region, in *ticks*: whole numbers wherever regions are added up,
so that ties are exact. Its `tick` turns them into the value that users see.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from typing import Literal, NamedTuple

from mcpen.errors import InputError
from mcpen.model.instance import Border
from mcpen.model.plan import Plan
from mcpen.model.seats import Nation
from mcpen.model.shape import Shape
from mcpen.text import fold, suggestion


class RegionView(NamedTuple):
    """The part of a plan that counts in one region. The three lists run in step."""

    nation: Nation
    plan: Plan
    borders: Sequence[Border]
    shapes: Sequence[Shape]
    seats: Sequence[int]
    gaps: Sequence[int]


def _mal(region: RegionView) -> int:
    return sum(abs(gap) for gap in region.gaps)


def _mal_max(region: RegionView) -> int:
    return max(abs(gap) for gap in region.gaps)


def _d(region: RegionView) -> int:
    return sum(shape.spread for shape in region.shapes)


def _g(region: RegionView) -> int:
    largest = [shape.largest.population for shape in region.shapes]
    return sum(abs(a - b) for a, b in combinations(largest, 2))


def _t(region: RegionView) -> int:
    return sum(shape.reach for shape in region.shapes)


def _cut_edges(region: RegionView) -> int:
    district = region.plan.assignment
    return sum(
        district[a] != district[b] for a, b in region.borders if a in district and b in district
    )


def _deviation(region: RegionView) -> float:
    pairs = zip(region.gaps, region.seats, strict=True)
    return max(100 * abs(gap) / (seats * region.nation.people) for gap, seats in pairs)


@dataclass(frozen=True)
class Criterion:
    column: str
    name: str
    gist: str = field(repr=False)
    meaning: str = field(repr=False)
    measure: Callable[[RegionView], float] = field(repr=False)
    unit: Literal["points", "percent", "metres", "count"] = field(repr=False)
    tick: Callable[[Nation], Fraction] = field(default=lambda _: Fraction(1), repr=False)
    sign: Literal[1, -1] = field(default=1, repr=False)
    """1 where less is better, -1 where more is: `sign × value` is always to be minimised."""
    additive: bool = field(default=True, repr=False)
    """Whether the nation's value is the sum of its regions', or else the worst of them."""

    @property
    def whole(self) -> bool:
        """Whether its ticks are whole numbers."""
        return self.unit != "percent"

    @property
    def heading(self) -> str:
        return self.name + {"metres": " (m)", "percent": " (%)"}.get(self.unit, "")

    def national(self, ticks: Iterable[float]) -> float:
        return sum(ticks) if self.additive else max(ticks, key=lambda value: self.sign * value)

    def value(self, ticks: float, nation: Nation) -> float:
        """Ticks as users see them, rounded once, so that equal ticks give equal values."""
        if self.unit == "count":
            return int(ticks)
        tick = self.tick(nation)
        return ticks if tick == 1 else int(ticks) * tick.numerator / tick.denominator

    def show(self, value: float) -> str:
        """A value for reading rather than for typing back."""
        digits = {"points": 6, "percent": 3, "metres": 0, "count": 0}[self.unit]
        return f"{value:,.{digits}f}"


MAL = Criterion(
    "mal",
    "MAL",
    "How unequal votes are, in all",
    "The share of seats, in percent, that would have to move for every vote to weigh the same.",
    _mal,
    "points",
    tick=lambda nation: Fraction(100, 2 * nation.people * nation.seats),
)
MAL_MAX = Criterion(
    "mal_max",
    "MAL_j*",
    "How unequal the worst district is",
    "The largest gap between any district's share of the people and its share of the seats.",
    _mal_max,
    "points",
    tick=lambda nation: Fraction(100, nation.people * nation.seats),
    additive=False,
)
D = Criterion(
    "d",
    "D",
    "How spread out districts are",
    "How far units lie from the centres of their districts, in all; less is more compact.",
    _d,
    "metres",
    tick=lambda _: Fraction(1, 1000),
)
G = Criterion(
    "g",
    "G",
    "How unevenly big cities are shared",
    "How much the districts' largest units differ in people; less spreads the big cities evenly.",
    _g,
    "count",
)
T = Criterion(
    "t",
    "T",
    "How far apart districts' main towns are",
    "How far apart each district's two largest units lie, in all; more makes campaigns travel.",
    _t,
    "metres",
    tick=lambda _: Fraction(1, 1000),
    sign=-1,
)
CUT_EDGES = Criterion(
    "cut_edges",
    "cut_edges",
    "How many borders districts cut",
    "The borders inside a region that lie between two districts; fewer is more compact.",
    _cut_edges,
    "count",
)
DEVIATION = Criterion(
    "deviation",
    "deviation",
    "How far people per seat stray",
    "The furthest that any district's people per seat stray from the nation's, in percent.",
    _deviation,
    "percent",
    additive=False,
)

PAPER_CRITERIA = (MAL, MAL_MAX, D, G, T)
"""What a run optimises by default, and the order in which ties are broken."""
CRITERIA = (*PAPER_CRITERIA, CUT_EDGES, DEVIATION)


def largest_whole(holds: Callable[[int], bool], guess: float) -> int:
    """The largest whole number that passes a test which turns near `guess`."""
    near = math.floor(min(max(guess, -(2.0**53)), 2.0**53))
    return next((n for n in range(near + 2, near - 3, -1) if holds(n)), near - 3)


def find_criterion(name: str) -> Criterion:
    """The criterion with this name or column, in any letter case, with or without a star."""
    for criterion in CRITERIA:
        if fold(name).rstrip("*") in (criterion.column, fold(criterion.name).rstrip("*")):
            return criterion
    names = [criterion.name for criterion in CRITERIA]
    raise InputError(
        f"No criterion '{name}'{suggestion(name, names)}", f"The criteria are {', '.join(names)}."
    )
