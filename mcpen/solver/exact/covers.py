"""Searching the exact covers of a region's columns."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from mcpen.model.plan import Plan
from mcpen.model.subproblem import LOWEST_MAL, Objective
from mcpen.solver.exact.column_generation import Duals
from mcpen.solver.exact.columns import DistrictColumns
from mcpen.solver.exact.costs import fold_of
from mcpen.solver.exact.work import Allowance, OutOfWorkError
from mcpen.solver.kernels.arrays import Floats
from mcpen.solver.kernels.exact import cover

_MAX_FRONT = 4_000
_MAX_BUDGET = 2**62
_STEPS_PER_SORT, _STEPS_PER_SEARCH = 60, 200_000


class Covers(NamedTuple):
    """The covers that no other beats on the goals, as far as the search went."""

    plans: list[Plan]
    values: Floats
    """A row for each plan, and a column for each goal."""
    complete: bool


def search_covers(
    columns: DistrictColumns, duals: Duals, goals: Sequence[Objective], work: Allowance
) -> Covers:
    """Find the Pareto front of the goals among covers within the ceilings."""
    budget = duals.budget(columns.ceilings)
    if budget >= _MAX_BUDGET:  # The kernel could not add up so much.
        duals, budget = Duals.none(columns), 0
    rows = np.flatnonzero(duals.reduced <= max(budget, -1))
    if not len(rows):
        return Covers([], np.empty((0, len(goals))), complete=True)
    rows = rows[np.argsort(duals.reduced[rows], kind="stable")]
    columns = columns.select(rows)
    work.spend(_STEPS_PER_SEARCH + len(duals.reduced) + _STEPS_PER_SORT * len(rows))
    problem, state = _problem(columns, goals), _state(columns, goals)
    state.candidates["reduced"][: len(rows)] = duals.reduced[rows]
    state.objectives["price"] = duals.prices
    progress = state.progress[0]
    progress["budget"] = budget
    with suppress(OutOfWorkError):
        work.spend(cover.search_covers(problem, state, 1))
        while progress["depth"] >= 0 and progress["found"] < _MAX_FRONT:
            work.spend(cover.search_covers(problem, state, work.next_slice()))
    found = slice(progress["found"])
    values = state.front[found][:, [columns.objectives.index(goal) for goal in goals]]
    return Covers([*map(columns.plan, state.covers[found].tolist())], values, progress["depth"] < 0)


def _problem(columns: DistrictColumns, goals: Sequence[Objective]) -> cover.CoverProblem:
    subproblem, seats, gaps = columns.subproblem, columns.arrays.seats, columns.gaps
    return cover.CoverProblem(
        columns=columns.arrays,
        gaps=gaps,
        people=np.outer([1, -1], [unit.population for unit in subproblem.units]),
        districts=subproblem.quota.districts,
        seats=columns.seats,
        gap=subproblem.gap + (subproblem.quota.seats - columns.seats) * subproblem.nation.people,
        limits=np.array([seats.min(), seats.max(), gaps.min(), gaps.max()]),
        mal=columns.objectives.index(LOWEST_MAL) if LOWEST_MAL in columns.objectives else -1,
        single=len(goals) == 1,
    )


def _state(columns: DistrictColumns, goals: Sequence[Objective]) -> cover.CoverState:
    districts, units = columns.subproblem.quota.districts, len(columns.subproblem.units)
    objectives = np.zeros(len(columns.objectives), cover.COVER_OBJECTIVE)
    objectives["fold"] = [fold_of(objective) for objective in columns.objectives]
    objectives["sign"] = [objective.sign for objective in columns.objectives]
    objectives["whole"] = [objective.criterion.whole for objective in columns.objectives]
    objectives["tracked"] = [objective in goals for objective in columns.objectives]
    objectives["ceiling"], objectives["cheapest"] = columns.ceilings, columns.arrays.costs.min(0)
    nodes = np.zeros(districts + 1, cover.COVER_NODE)
    nodes["rest"][0] = (1 << units) - 1
    # Room for every node on a path to keep every column. Memory is only taken where it is used.
    candidates = np.empty((districts + 1) * len(columns), cover.CANDIDATE)
    candidates["mask"][: len(columns)] = columns.arrays.masks
    candidates["column"][: len(columns)] = np.arange(len(columns))
    progress = np.zeros(1, cover.COVER_PROGRESS)
    progress["depth"] = -1
    return cover.CoverState(
        objectives=objectives,
        nodes=nodes,
        candidates=candidates,
        values=np.zeros((districts + 1, len(objectives))),
        probe=np.empty(len(objectives)),
        counts=np.empty(units, np.int64),
        totals=np.empty(districts + 1),
        front=np.empty((_MAX_FRONT, len(objectives))),
        covers=np.empty((_MAX_FRONT, districts), np.int64),
        progress=progress,
    )
