"""Phase I inside one region: how low can MAL go if districts need not be connected?

Regions here are of a merged instance (see `model.pairs`). Costs are MAL in ticks:
the sum of the absolute gaps, as whole numbers.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pulp

from mcpen.model.criteria import MAL
from mcpen.solver import milp
from mcpen.solver.budget import Budget
from mcpen.solver.kernels import arrays
from mcpen.solver.kernels.arrays import Labels, new_state
from mcpen.solver.kernels.grouping import anneal_grouping, branch_and_bound
from mcpen.solver.phase1.colouring import colouring
from mcpen.solver.region import Region, draw_seed, score

_RESTARTS = 6
_MOVES_PER_UNIT = 2_000
_MAX_MOVES = 2_000_000
_MAX_ANNEALED_UNITS = 1_000
"""Among more units there are enough small ones for a greedy grouping to do as well."""


@dataclass(frozen=True)
class Grouping:
    """An assignment of a region's units to districts, connected or not, with its cost."""

    labels: Labels
    cost: int
    bound: int
    """No grouping costs less."""

    @property
    def is_optimal(self) -> bool:
        return self.cost == self.bound


def search(region: Region, bound: int, seed: int, budget: Budget, share: float = 1) -> Grouping:
    """Anneal from random groupings until one meets the bound, with a `share` of the usual moves.

    A large region, or one that there is no time for, is grouped greedily.
    """
    problem, random = region.problem([MAL]), region.random(seed, "grouping")
    units, districts = len(region.units), region.quota.districts
    most = round(_MAX_MOVES * min(1, budget.scale) * share / (1 + districts / 25))
    moves = min(most, _MOVES_PER_UNIT * units)
    tries, colours = [], colouring(region.instance, region.name)
    if units > _MAX_ANNEALED_UNITS or not budget.seconds_left:
        labels = _greedy(region, colours)
        cost = anneal_grouping(problem, new_state(problem), labels, bound, 1)
        return Grouping(labels, cost, cost if _is_forced(region) else bound)
    for _ in range(1 if _is_forced(region) else min(_RESTARTS, most // (moves + 1)) or 1):
        labels = _scattered(region, colours, random)
        cost = anneal_grouping(
            problem, new_state(problem, draw_seed(random)), labels, bound, moves + 1
        )
        tries.append(Grouping(labels, cost, cost if _is_forced(region) else bound))
        if tries[-1].is_optimal:
            break
    return min(tries, key=lambda grouping: grouping.cost)


def _scattered(region: Region, colours: dict[str, int], random: np.random.Generator) -> Labels:
    """Draw a grouping that leaves no district empty, and honours the pairs to keep apart."""
    districts = region.quota.districts
    labels = (random.permutation(len(region.units)) % districts).astype(np.int16)
    for index, unit in enumerate(region.units):
        if unit.id in colours:
            labels[index] = colours[unit.id]
    return _none_empty(labels, districts)


def _greedy(region: Region, colours: dict[str, int]) -> Labels:
    """Give each unit, largest first, to the district that lacks most people for its seats."""
    units, (districts, seats) = region.units, region.quota
    people, (each, larger) = sum(unit.population for unit in units), divmod(seats, districts)
    # A district's people above its due, times the region's seats.
    surplus = [-people * (each + (district < larger)) for district in range(districts)]
    for unit_id, district in colours.items():
        surplus[district] += seats * region.instance.by_id[unit_id].population
    heap, labels = sorted(zip(surplus, range(districts), strict=True)), []
    for unit in units:
        if unit.id in colours:
            labels.append(colours[unit.id])
        else:
            lowest, district = heap[0]
            heapq.heapreplace(heap, (lowest + seats * unit.population, district))
            labels.append(district)
    return _none_empty(np.array(labels, np.int16), districts)


def _none_empty(labels: Labels, districts: int) -> Labels:
    """Give each empty district a unit of the one that has most."""
    for empty in np.setdiff1d(np.arange(districts), labels):
        labels[np.argmax(labels == np.bincount(labels).argmax())] = empty
    return labels


def _is_forced(region: Region) -> bool:
    return region.quota.districts in (1, len(region.units))


def by_branch_and_bound(region: Region, found: Grouping, steps: int) -> Grouping:
    """Solve a small region by branch and bound in whole numbers, if so many steps are enough."""
    problem, labels = region.problem([MAL]), found.labels.copy()
    cost, finished = branch_and_bound(
        problem, new_state(problem), labels, found.cost, found.bound, steps
    )
    return Grouping(labels, cost, cost if finished else found.bound)


def by_milp(region: Region, found: Grouping, nodes: int, seconds: float) -> tuple[Grouping, int]:
    """Improve a grouping by the region's own MILP; also count its nodes.

    The solver works in floating point. So its solution is scored again, and its bound is not used.
    """
    model, assigned = _model(region)
    outcome = milp.minimise(model, mip_max_nodes=nodes, timeLimit=seconds)
    labels, cost = found.labels, found.cost
    if outcome.has_solution:
        solution = np.array([np.argmax([x.value() for x in row]) for row in assigned], np.int16)
        exact = int(score(region.problem([MAL]), solution[None])[0][0, arrays.MAL])
        if exact < cost:
            labels, cost = solution, exact
    return Grouping(labels, cost, found.bound), outcome.nodes


def _model(region: Region) -> tuple[pulp.LpProblem, Sequence[Sequence[pulp.LpVariable]]]:
    """Build the paper's model (6)–(16) for one region, with numbered districts in place of roots.

    Gaps are in seats. Unit i may only join districts 0 to i, which spares most renumberings.
    """
    model, rules = pulp.LpProblem("region", pulp.LpMinimize), region.rules
    districts = range(region.quota.districts)
    assigned = [
        [model.add_variable(f"x_{i}_{j}", 0, 1, "Integer") for j in districts[: i + 1]]
        for i in range(len(region.units))
    ]
    seats = [
        model.add_variable(f"e_{j}", rules.min_seats, rules.max_seats, "Integer") for j in districts
    ]
    sizes = [model.add_variable(f"m_{j}", 0) for j in districts]
    model += pulp.lpSum(sizes)
    model += pulp.lpSum(seats) == region.quota.seats
    for row in assigned:
        model += pulp.lpSum(row) == 1
    for unit, other_unit, _ in region.problem([MAL]).pairs.tolist():
        for one, other in (
            zip(assigned[unit], assigned[other_unit], strict=False) if unit < other_unit else ()
        ):
            model += one + other <= 1
    for j in districts:
        members = list(zip(region.units[j:], assigned[j:], strict=True))
        people = pulp.lpSum(unit.population * row[j] for unit, row in members)
        gap = people * (rules.seats / region.nation.people) - seats[j]
        model += pulp.lpSum(row[j] for _, row in members) >= 1
        model += sizes[j] >= gap
        model += sizes[j] >= -gap
    return model, assigned
