"""Phase I inside one region: how low can MAL go if districts need not be connected?

Costs are MAL in ticks: the sum of the absolute gaps, as whole numbers.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pulp

from mcpen.model.criteria import MAL
from mcpen.solver import highs
from mcpen.solver.kernels import layout
from mcpen.solver.kernels.balance import balance
from mcpen.solver.kernels.layout import Labels, new_state
from mcpen.solver.region import Region, draw_seed, score

_RESTARTS = 6
_MOVES_PER_UNIT = 2_000
_MOST_MOVES = 2_000_000


@dataclass(frozen=True)
class Grouping:
    labels: Labels
    cost: int
    bound: int
    """No grouping costs less."""

    @property
    def settled(self) -> bool:
        return self.cost == self.bound


def search(region: Region, bound: int, seed: int) -> Grouping:
    """Anneal from random groupings until one meets the bound."""
    problem, random = region.problem([MAL]), region.random(seed, "grouping")
    moves = min(_MOST_MOVES, _MOVES_PER_UNIT * len(region.units))
    best: Grouping | None = None
    for _ in range(_RESTARTS if moves < _MOST_MOVES else 1):
        labels = (random.permutation(len(region.units)) % region.share.districts).astype(np.int16)
        cost = balance(problem, new_state(problem, draw_seed(random)), labels, bound, moves)
        if best is None or cost < best.cost:
            best = Grouping(labels, cost, cost if _is_forced(region) else bound)
        if best.settled:
            break
    assert best
    return best


def _is_forced(region: Region) -> bool:
    return region.share.districts in (1, len(region.units))


def prove(region: Region, found: Grouping, nodes: int, seconds: float) -> tuple[Grouping, int]:
    """Improve a grouping or raise its bound by the region's own MILP; also count its nodes."""
    model, assigned = _model(region)
    outcome = highs.minimise(model, mip_max_nodes=nodes, timeLimit=seconds)
    labels, cost = found.labels, found.cost
    if outcome.has_solution:
        solution = np.array([np.argmax([x.value() for x in row]) for row in assigned], np.int16)
        # The solver works in floating point, so its solution is scored again in whole numbers.
        exact = int(score(region.problem([MAL]), solution[None])[0][0, layout.MAL])
        if exact < cost:
            labels, cost = solution, exact
    claimed = outcome.bound * region.rules.seats
    doubt = 1e-9 * region.nation.people * region.rules.seats
    if outcome.optimal and abs(claimed - cost) <= max(0.5, doubt):
        return Grouping(labels, cost, cost), outcome.nodes
    raised = math.floor(claimed - doubt)
    return Grouping(
        labels, cost, raised if found.bound < raised < cost else found.bound
    ), outcome.nodes


def _model(region: Region) -> tuple[pulp.LpProblem, Sequence[Sequence[pulp.LpVariable]]]:
    """The paper's model (6)–(16) for one region, with numbered districts in place of roots.

    Gaps are in people. Unit i may only join districts 0 to i, which spares most renumberings.
    """
    model, rules = pulp.LpProblem("region", pulp.LpMinimize), region.rules
    districts = range(region.share.districts)
    assigned = [
        [model.add_variable(f"x_{i}_{j}", 0, 1, "Integer") for j in districts[: i + 1]]
        for i in range(len(region.units))
    ]
    seats = [
        model.add_variable(f"e_{j}", rules.min_seats, rules.max_seats, "Integer") for j in districts
    ]
    sizes = [model.add_variable(f"m_{j}", 0) for j in districts]
    model += pulp.lpSum(sizes)
    model += pulp.lpSum(seats) == region.share.seats
    for row in assigned:
        model += pulp.lpSum(row) == 1
    for j in districts:
        members = list(zip(region.units[j:], assigned[j:], strict=True))
        people = pulp.lpSum(unit.population * row[j] for unit, row in members)
        gap = people - seats[j] * (region.nation.people / rules.seats)
        model += pulp.lpSum(row[j] for _, row in members) >= 1
        model += sizes[j] >= gap
        model += sizes[j] >= -gap
    return model, assigned
