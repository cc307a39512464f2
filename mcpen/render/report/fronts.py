"""The Pareto front of each pair of criteria, laid out for drawing (the paper's Figure 4)."""

import math
import random
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mcpen.model.criteria import MAL_MAX, Criterion
from mcpen.model.fronts import two_criterion_front
from mcpen.render.web.ticks import round_ticks
from mcpen.store.records import StoredPlan

PlotPoint = tuple[int, int]

# The plotting area, in the units of the template's viewBox.
WIDTH, HEIGHT = 600, 420
_MARGIN = 0.05


class SvgAxis(NamedTuple):
    """The range of one criterion along one side of a plot."""

    criterion: Criterion
    low: float
    high: float

    @classmethod
    def over(cls, criterion: Criterion, plans: Iterable[StoredPlan]) -> "SvgAxis":
        """Span these plans' values, with a margin."""
        values = [plan.scores[criterion.column] for plan in plans]
        low, high = min(values), max(values)
        margin = _MARGIN * (high - low or high or 1)
        return cls(criterion, low - margin, high + margin)

    def along(self, value: float) -> float:
        """Place a value on the axis, from 0 at its low end to 1 at its high end."""
        return (value - self.low) / (self.high - self.low)

    @property
    def title(self) -> str:
        """The criterion, its unit, and which way is better."""
        better = "lower" if self.criterion.sign > 0 else "higher"
        return f"{self.criterion.name}{self._scale[1]}: {better} is better"

    @property
    def ticks(self) -> list[tuple[float, str]]:
        """Round values, each with how far along the axis it lies."""
        smallest_step = 1 if self.criterion.unit == "count" else 0
        values, step = round_ticks(self.low, self.high, smallest_step)
        divisor = self._scale[0]
        digits = max(0, -math.floor(math.log10(step / divisor)))
        return [(self.along(v), f"{v / divisor:,.{digits}f}") for v in values if v >= 0]

    @property
    def _scale(self) -> tuple[int, str]:
        metres = self.criterion.unit == "metres"
        if self.high < 10_000:
            return 1, " (m)" if metres else ""
        return 1000, " (km)" if metres else " (thousands)"


@dataclass(frozen=True)
class FrontPlot:
    """One plot's axes, and its points in the units of the viewBox."""

    x: SvgAxis
    y: SvgAxis
    cloud: list[PlotPoint]
    front: list[PlotPoint]
    """From the best plan on x to the best on y."""
    current: PlotPoint | None
    picks: dict[PlotPoint, list[str]]
    """The marks of the picks at each point."""


def pairs(criteria: Sequence[Criterion]) -> list[tuple[Criterion, Criterion]]:
    """Choose the pairs to plot. As in the paper, MAL_j* is left out: it follows MAL closely."""
    others = [criterion for criterion in criteria if criterion != MAL_MAX]
    return list(combinations(others if len(others) > 1 else criteria, 2))


def sample(plans: Sequence[StoredPlan], limit: int) -> list[StoredPlan]:
    """Draw a seeded sample of the plans, so that a run always gives the same page."""
    return random.Random(0).sample(plans, min(limit, len(plans)))


def front(plans: Sequence[StoredPlan], x: Criterion, y: Criterion) -> list[StoredPlan]:
    """Find the plans that no other beats on these two criteria, one for each pair of values."""
    costs = [[x.sign * p.scores[x.column], y.sign * p.scores[y.column]] for p in plans]
    return [plans[row] for row in two_criterion_front(np.reshape(costs, (-1, 2)))]


def plot(
    pair: tuple[Criterion, Criterion],
    plans: Sequence[StoredPlan],
    cloud: Sequence[StoredPlan],
    current: StoredPlan | None,
    picks: Mapping[str, StoredPlan],
) -> FrontPlot:
    """Lay out the front of `plans` over the `cloud`, with the current plan and picks marked."""
    on_front = front(plans, *pair)
    drawn = [*on_front, *cloud, *picks.values(), *([current] if current else [])]
    x, y = (SvgAxis.over(criterion, drawn) for criterion in pair)

    def point(plan: StoredPlan) -> PlotPoint:
        across, up = (axis.along(plan.scores[axis.criterion.column]) for axis in (x, y))
        return round(WIDTH * across), round(HEIGHT * (1 - up))

    marks: dict[PlotPoint, list[str]] = {}
    for mark, plan in picks.items():
        marks.setdefault(point(plan), []).append(mark)
    return FrontPlot(
        x,
        y,
        cloud=sorted(set(map(point, cloud))),
        front=list(dict.fromkeys(map(point, on_front))),
        current=point(current) if current else None,
        picks=marks,
    )
