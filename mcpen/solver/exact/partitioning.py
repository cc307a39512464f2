"""The best plan of a region on one objective, by set partitioning under a rising ceiling.

Each pass searches every cover under a ceiling on the goal. One that finds none raises the bound,
and one that finds any finds the optimum.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mcpen.model.plan import Plan
from mcpen.model.subproblem import Objective
from mcpen.solver.exact.column_generation import Duals, best_duals
from mcpen.solver.exact.columns import DistrictColumns
from mcpen.solver.exact.costs import bounds_cover, fold_of
from mcpen.solver.exact.covers import search_covers
from mcpen.solver.exact.work import Allowance
from mcpen.solver.kernels.arrays import Floats, Ints
from mcpen.solver.kernels.exact import cover

_FEW_COLUMNS = 300
"""So many are searched sooner than a linear program is solved."""
_FIRST_PASS, _GROWTH = 1_000, 2
_BEYOND = (0, 0.1, 0.25, 0.5, 1)
_PRICING_SHARE = 0.5


class Optimum(NamedTuple):
    """What is known of the best plan within a subproblem's ceilings."""

    bound: float
    """No plan has fewer ticks. Infinite if there is no plan."""
    plan: Plan | None = None
    """The best that was found, whose ticks are the bound if the search was complete."""


def minimise(columns: DistrictColumns, goal: Objective, work: Allowance) -> Optimum:
    """Find and prove the lowest ticks of the goal, or go as far as the work allows."""
    if not len(columns):
        return Optimum(math.inf)
    bound, passes = _passes(columns, goal, work)
    for narrowed, duals in passes:
        found = search_covers(narrowed, duals, [goal], work)
        if found.plans:
            return Optimum(float(found.values[0, 0]) if found.complete else bound, found.plans[0])
        if not found.complete:
            return Optimum(bound)
        bound = max(bound, goal.just_above(narrowed.ceilings[columns.objectives.index(goal)]))
    return Optimum(math.inf)


def guiding_duals(columns: DistrictColumns, work: Allowance) -> Duals:
    """Price the columns by the ceilings alone, so that a search can skip the hopeless ones."""
    if len(columns) <= _FEW_COLUMNS:
        return Duals.none(columns)
    bounded = zip(columns.objectives, columns.ceilings, strict=True)
    sums = [o for o, most in bounded if fold_of(o) == cover.SUM and most < math.inf]
    return best_duals(columns, sums[0] if sums else None, work.part(_PRICING_SHARE))


def _passes(
    columns: DistrictColumns, goal: Objective, work: Allowance
) -> tuple[float, Iterator[tuple[DistrictColumns, Duals]]]:
    """Give a first bound, and each pass's columns and duals. The last pass leaves out no plan."""
    fold, at = fold_of(goal), columns.objectives.index(goal)
    steps: Iterator[float]
    if fold == cover.SUM and len(columns) > _FEW_COLUMNS:
        duals, ceilings = best_duals(columns, goal, work.part(_PRICING_SHARE)), columns.ceilings
        dearest = columns.subproblem.quota.districts * float(columns.costs(goal).max())
        steps = (duals.ceiling_for(ceilings, at, int(step)) for step in _quantiles(duals.reduced))
        passes = _rising(steps, min(ceilings[at], dearest))
        return duals.ceiling_for(ceilings, at, 0), (
            (columns.capped(goal, c), duals) for c in passes
        )
    steps = _quantiles(columns.costs(goal)) if bounds_cover(goal) else iter(())
    steps = map(math.floor, steps) if goal.criterion.whole else steps
    subsets = (columns.within({goal: most}) for most in _rising(steps, columns.ceilings[at]))
    return -math.inf, ((subset, guiding_duals(subset, work)) for subset in subsets)


def _quantiles(values: Floats | Ints) -> Iterator[float]:
    """Yield the values that ever more of the columns stay within."""
    counts = [_FIRST_PASS * _GROWTH**step for step in range(40)]
    counts = [count for count in counts if count < len(values)]
    yield from np.partition(values, counts)[counts].tolist() if counts else ()
    # A cover may come to more than any one column does.
    highest = values.max().item()
    yield from (highest + abs(highest) * rise for rise in _BEYOND) if counts else ()


def _rising(steps: Iterator[float], last: float) -> Iterator[float]:
    """Yield the distinct steps below the last ceiling, and then that."""
    latest = -math.inf
    for step in steps:
        if latest < step < last:
            yield (latest := step)
    yield last
