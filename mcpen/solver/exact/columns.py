"""A subproblem as set partitioning: its possible districts, with their costs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mcpen.model.criteria import MOVED
from mcpen.model.plan import District, Plan
from mcpen.model.subproblem import Ceilings, Objective, Subproblem
from mcpen.solver.exact import costs
from mcpen.solver.exact.costs import Districts
from mcpen.solver.exact.limits import MAX_UNITS
from mcpen.solver.exact.listing import list_districts, windows_of
from mcpen.solver.exact.work import Allowance, OutOfWorkError
from mcpen.solver.kernels.arrays import Flags, Floats, Ints
from mcpen.solver.kernels.exact.pricing import ColumnArrays

MAX_COLUMNS = 12_000_000
"""With their costs and prices, so many take most of a gigabyte."""
_STEPS_PER_COST = 40


@dataclass(frozen=True)
class DistrictColumns:
    """Every district that a plan of the subproblem can have, with a cost on each objective.

    Ceilings that set partitioning cannot express are left out, which only adds plans.
    """

    subproblem: Subproblem
    objectives: tuple[Objective, ...]
    arrays: ColumnArrays
    gaps: Ints
    seats: int
    """What a cover's seats add up to: 0 where no objective depends on seats."""

    def __len__(self) -> int:
        return len(self.gaps)

    @property
    def ceilings(self) -> list[float]:
        return [self.subproblem.ceilings.get(objective, math.inf) for objective in self.objectives]

    def costs(self, objective: Objective) -> Floats:
        return self.arrays.costs[:, self.objectives.index(objective)]

    def select(self, rows: Ints | Flags) -> DistrictColumns:
        arrays = ColumnArrays._make(array[rows] for array in self.arrays)
        return replace(self, arrays=arrays, gaps=self.gaps[rows])

    def capped(self, objective: Objective, ceiling: float) -> DistrictColumns:
        """Lower one ceiling, and keep every column in its place."""
        return replace(self, subproblem=self.subproblem.within({objective: ceiling}))

    def within(self, ceilings: Ceilings) -> DistrictColumns:
        """Lower some ceilings, and drop the districts that then break one alone."""
        subproblem, fits = self.subproblem.within(ceilings), np.ones(len(self), np.bool_)
        for objective, highest in subproblem.ceilings.items():
            if objective in self.objectives and costs.bounds_cover(objective):
                fits &= self.costs(objective) <= highest
        if self.seats:
            windows, nation = windows_of(subproblem), subproblem.nation
            gaps = np.zeros((2, windows.seats().stop), np.int64)
            for seats in windows.seats():
                gaps[:, seats] = [nation.gap(people, seats) for people in windows.people(1, seats)]
            fits &= gaps[0][self.arrays.seats] <= self.gaps
            fits &= self.gaps <= gaps[1][self.arrays.seats]
        return replace(self if fits.all() else self.select(fits), subproblem=subproblem)

    def plan(self, rows: Sequence[int]) -> Plan:
        """Make a plan of a cover. Its districts have 0 seats where the columns have none."""
        masks, ids = self.arrays.masks.item, [unit.id for unit in self.subproblem.units]
        return Plan(
            tuple(
                District(
                    str(number),
                    frozenset(unit for at, unit in enumerate(ids) if masks(row) >> at & 1),
                    self.arrays.seats.item(row),
                )
                for number, row in enumerate(sorted(rows, key=lambda r: masks(r) & -masks(r)), 1)
            )
        )


def list_columns(
    subproblem: Subproblem,
    goals: Sequence[Objective],
    work: Allowance,
    max_columns: float = MAX_COLUMNS,
) -> DistrictColumns:
    """List and cost the possible districts, or raise OutOfWorkError if they are too many."""
    bounded = (o for o, highest in subproblem.ceilings.items() if highest < math.inf)
    objectives = tuple(dict.fromkeys([*goals, *filter(costs.is_supported, bounded)]))
    with_seats = any(objective.criterion.depends_on_seats for objective in objectives)
    districts = list_districts(subproblem, with_seats, work, max_columns)
    matched = next((objective for objective in objectives if objective.criterion == MOVED), None)
    matches, moved = np.zeros(len(districts.masks), np.int64), np.empty(0)
    if matched:
        districts, matches, moved = _with_matches(districts, matched, max_columns)
    table = np.empty((len(matches), len(objectives)))
    for at, objective in enumerate(objectives):
        table[:, at] = moved if objective == matched else costs.costs_of(districts, objective)
        work.spend(_STEPS_PER_COST * len(table))
    arrays = ColumnArrays(districts.masks, districts.seats, matches, table)
    seats = subproblem.quota.seats if with_seats else 0
    return DistrictColumns(subproblem, objectives, arrays, districts.gaps, seats).within({})


def _with_matches(
    districts: Districts, objective: Objective, max_columns: float
) -> tuple[Districts, Ints, Floats]:
    """Repeat each district for each of the baseline's that it may be matched with, and for none.

    The cheapest way to cover a plan is then its best matching, so `moved` becomes a sum.
    """
    subproblem, unmatched = districts.subproblem, costs.moved_unmatched(districts, objective)
    highest, rows, matches, moved = subproblem.ceilings.get(objective, math.inf), [], [], []
    for origin, overlap in enumerate([None, *districts.overlaps(objective)]):
        cost = unmatched if overlap is None else unmatched - overlap
        rows.append(np.flatnonzero((cost <= highest) & (overlap is None or overlap > 0)))
        matches.append(np.full(len(rows[-1]), (1 << origin) >> 1))
        moved.append(cost[rows[-1]])
        if origin > MAX_UNITS or sum(map(len, rows)) > max_columns:
            raise OutOfWorkError
    chosen = np.concatenate(rows)
    repeated = Districts(subproblem, districts.masks[chosen], districts.seats[chosen])
    return repeated, np.concatenate(matches), np.concatenate(moved)
