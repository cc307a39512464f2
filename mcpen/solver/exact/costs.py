"""What each possible district adds to each criterion, in ticks."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np

from mcpen.model import criteria
from mcpen.model.criteria import Aggregation, Criterion
from mcpen.model.district_stats import millimetres
from mcpen.model.subproblem import Objective, Subproblem
from mcpen.solver.kernels.arrays import Floats, Ints
from mcpen.solver.kernels.exact import cover, measures
from mcpen.solver.kernels.exact.bits import byte_table


class Districts:
    """Sets of a region's units with their seats, and the means to measure them all at once."""

    def __init__(self, subproblem: Subproblem, masks: Ints, seats: Ints) -> None:
        self.subproblem, self.masks, self.seats = subproblem, masks, seats
        self.units = subproblem.units

    def total(self, values: Sequence[int]) -> Ints:
        """Add up a value of each unit over each district."""
        return self._measured(measures.sum_sets, byte_table(values))

    def inner_total(self, weights: Iterable[tuple[str, str, int]]) -> Ints:
        """Add up weights of borders, each counted from its first unit, inside each district."""
        number = {unit.id: at for at, unit in enumerate(self.units)}
        matrix = np.zeros((len(number), len(number)), np.int64)
        for a, b, weight in weights:
            matrix[number[a], number[b]] = weight
        return self._measured(
            measures.sum_inner_borders, np.array([*map(byte_table, matrix.tolist())])
        )

    def by_position(self, measure: Callable[[Floats, Ints, Ints], None]) -> Ints:
        return self._measured(measure, np.array([u.point for u in self.units], np.float64))

    def _measured(self, measure: Callable[..., None], data: Ints | Floats) -> Ints:
        values = np.empty(len(self.masks), np.int64)
        measure(data, self.masks, values)
        return values

    @cached_property
    def gaps(self) -> Ints:
        nation, people = self.subproblem.nation, self.total([u.population for u in self.units])
        return people * nation.seats - self.seats * nation.people

    def overlaps(self, objective: Objective) -> Iterable[Ints]:
        """Yield what the districts share with each district that movement is measured from."""
        for origin in sorted({objective.origin(unit) or "" for unit in self.units} - {""}):
            yield self.total(
                [objective.weight(u) * (objective.origin(u) == origin) for u in self.units]
            )


def _absolute_gap(districts: Districts) -> Ints:
    return np.abs(districts.gaps)


def _signed_deviation(districts: Districts) -> Floats:
    return 100 * districts.gaps / (districts.seats * districts.subproblem.nation.people)


def _g_bounds(districts: Districts, sign: int) -> Floats:
    people, count = [sign * u.population for u in districts.units], districts.subproblem.quota[0]
    bounds = np.empty(len(districts.masks))
    measures.bound_g(
        np.array(people, np.int64), count, np.empty(count + 1), districts.masks, bounds
    )
    return bounds


def _cut_edges(districts: Districts) -> Ints:
    """Count each cut border in the district of its first unit."""
    borders = districts.subproblem.instance.inner_borders[districts.subproblem.region]
    firsts = [a for a, _ in borders]
    leaving = districts.total([firsts.count(unit.id) for unit in districts.units])
    return leaving - districts.inner_total((a, b, 1) for a, b in borders)


def _splits(districts: Districts) -> Ints:
    """Count the subdivisions that a district touches without holding their largest unit."""
    members: dict[str, int] = {}
    for at, unit in enumerate(districts.units):
        if unit.subdivision is not None:
            members[unit.subdivision] = members.get(unit.subdivision, 0) | 1 << at
    splits = np.zeros(len(districts.masks), np.int64)
    for units in members.values():
        splits += (districts.masks & units != 0) & (districts.masks & units & -units == 0)
    return splits


def _polsby_popper(districts: Districts) -> Floats:
    subproblem, units = districts.subproblem, districts.units
    lengths = subproblem.instance.lengths
    inner = districts.inner_total(
        (a, b, 2 * millimetres(lengths.get((a, b), 0)))
        for a, b in subproblem.instance.inner_borders[subproblem.region]
    )
    perimeter = (districts.total([millimetres(u.perimeter or 0) for u in units]) - inner) / 1000
    area = 4 * math.pi * districts.total([round(unit.area or 0) for unit in units])
    scores = np.ones(len(area))
    np.divide(area, perimeter * perimeter, out=scores, where=perimeter > 0)
    return scores


def _minority(districts: Districts) -> Ints:
    group = districts.total([unit.minority or 0 for unit in districts.units])
    base = districts.total([unit.minority_base or 0 for unit in districts.units])
    return np.where(group > 0, (group * (districts.seats + 1) - 1) // np.maximum(1, base), 0)


_COSTS: dict[Criterion, Callable[[Districts], Ints | Floats]] = {
    criteria.MAL: _absolute_gap,
    criteria.MAL_MAX: _absolute_gap,
    criteria.D: lambda districts: districts.by_position(measures.measure_d),
    criteria.T: lambda districts: districts.by_position(measures.measure_t),
    criteria.CUT_EDGES: _cut_edges,
    criteria.DEVIATION: lambda districts: np.abs(_signed_deviation(districts)),
    criteria.SPLITS: _splits,
    criteria.POLSBY_POPPER: _polsby_popper,
    criteria.MINORITY: _minority,
    criteria.DEVIATION_HIGH: _signed_deviation,
    criteria.DEVIATION_LOW: _signed_deviation,
    criteria.DEVIATION_RANGE: _signed_deviation,
}
"""For the criteria whose districts combine as their regions do."""


def is_supported(objective: Objective) -> bool:
    """Tell whether set partitioning can bound the objective."""
    if objective.criterion == criteria.MOVED:
        return not objective.is_reversed
    return objective.criterion in (*_COSTS, criteria.G)


def fold_of(objective: Objective) -> int:
    """Give the way in which the costs of a cover's districts make the objective's value."""
    if objective.criterion == criteria.G:
        return cover.ROOTS
    worst = cover.LOWEST if objective.is_reversed else cover.HIGHEST
    folds = {Aggregation.SUM: cover.SUM, Aggregation.WORST: worst, Aggregation.RANGE: cover.SPAN}
    return folds[objective.criterion.aggregation]


def bounds_cover(objective: Objective) -> bool:
    """Tell whether one district's cost is a lower bound on the value of any plan that has it."""
    return fold_of(objective) in (cover.HIGHEST, cover.ROOTS)


def costs_of(districts: Districts, objective: Objective) -> Floats:
    """Measure each district. For `moved` this is a lower bound, as no matching is made."""
    if objective.criterion == criteria.MOVED:
        most_staying = np.max([0 * districts.masks, *districts.overlaps(objective)], axis=0)
        return np.asarray(moved_unmatched(districts, objective) - most_staying, np.float64)
    if objective.criterion == criteria.G:
        return _g_bounds(districts, objective.sign)
    return np.asarray(objective.sign * _COSTS[objective.criterion](districts), np.float64)


def moved_unmatched(districts: Districts, objective: Objective) -> Floats:
    """Give what moves into each district if it is matched with none of the baseline's."""
    covered = any(objective.origin(unit) for unit in districts.units)
    weights = [objective.weight(unit) if covered else 0 for unit in districts.units]
    return districts.total(weights).astype(np.float64)
