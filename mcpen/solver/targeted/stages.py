"""The stages of a run: annealing the whole region, and then a few districts at a time.

Most objectives add up over districts. So a stage that redraws a few of them, and is kept only if it
gains, mends one part of a plan without losing what is good in the others.
"""

from collections.abc import Iterator

import numpy as np

from mcpen.solver.kernels.anneal import AnnealParams
from mcpen.solver.kernels.arrays import Flags, Labels, Problem
from mcpen.solver.kernels.targeted.anneal import TargetedParams
from mcpen.solver.targeted.setup import RunSetup, Start

_MIN_DISTRICTS, _MAX_DISTRICTS = 2, 5
_STAGES_PER_DISTRICT = 1, 3
_SWEEPS = 0.35
"""The moves for each unit in a partial stage, relative to those in a whole one."""
_SCRAMBLING_SWEEPS = 20

Stage = tuple[AnnealParams, TargetedParams]


def scrambling(problem: Problem, setup: RunSetup) -> Stage:
    """Make a stage that accepts every move, so that the start is forgotten."""
    moves = _SCRAMBLING_SWEEPS * len(problem.units)
    balance = setup.params.balance._replace(strength=0.0)
    params = setup.params._replace(moves=moves, temperature=1e30, balance=balance)
    return params, setup.run._replace(energy=setup.run.energy.copy())


def stages(
    problem: Problem, setup: RunSetup, best: Labels, random: np.random.Generator
) -> Iterator[Stage]:
    """Yield the stages of a run. Each is to start from `best`, as the last one has left it."""
    params, run = setup.params, setup.run
    most = min(_MAX_DISTRICTS, problem.districts - 1)
    has_parts = most > _MIN_DISTRICTS
    if setup.kind is not Start.POLISHED or not has_parts:
        yield params, run._replace(energy=run.energy.copy())
    count = problem.districts * random.uniform(*_STAGES_PER_DISTRICT) if has_parts else 0
    for _ in range(round(count)):
        size = int(random.integers(_MIN_DISTRICTS, most, endpoint=True))
        inside = _neighbouring_districts(problem, best, size, random)[best]
        borders = inside[problem.borders["unit"]] & inside[problem.borders["neighbour"]]
        moves = max(1, round(_SWEEPS * params.moves * inside.mean()))
        speed = params.moves / moves
        yield (
            params._replace(
                moves=moves, cooling=params.cooling**speed, tightening=params.tightening**speed
            ),
            run._replace(
                energy=run.energy.copy(),
                loosening=run.loosening**speed,
                borders=np.flatnonzero(borders),
            ),
        )


def _neighbouring_districts(
    problem: Problem, labels: Labels, size: int, random: np.random.Generator
) -> Flags:
    """Flag a random connected set of so many districts."""
    here, across = labels[problem.borders["unit"]], labels[problem.borders["neighbour"]]
    chosen = np.zeros(problem.districts, np.bool_)
    chosen[random.integers(problem.districts)] = True
    for _ in range(size - 1):
        outside = across[chosen[here] & ~chosen[across]]
        chosen[outside[random.integers(len(outside))]] = True
    return chosen
