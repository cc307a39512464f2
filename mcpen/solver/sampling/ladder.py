"""Choosing the tolerances at which a region's chains keep replicas."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from mcpen.model.ensemble import StateSpace
from mcpen.solver.kernels.sampling.buffers import Forest
from mcpen.solver.kernels.sampling.tempering import Ladder
from mcpen.solver.runner import Runner
from mcpen.solver.sampling.chain_task import ChainTask, new_replicas
from mcpen.solver.sampling.compiled_space import CompiledSpace

_MIN_MOBILITY = 0.3
"""A chain is free enough where this share of its steps changes the districts."""
_MAX_UNITS_PER_DISTRICT = 50
"""With more, it is not the tolerance that holds a chain back."""
_PILOT_SWEEPS = 200
_WIDENINGS = (1, 1.5, 2, 3, 4, 6, 8, 12, 16)
_EXCHANGE_RATE, _MAX_LEVELS = 0.3, 24


def ladder_of(states: StateSpace, widenings: Sequence[float]) -> Ladder:
    """Give the limits on people at these multiples of the tolerance."""
    levels = (replace(states, tolerance=states.tolerance * Fraction(times)) for times in widenings)
    seats = range(states.problem.quota.seats + 1)
    limits = np.array([list(map(level.people_range, seats)) for level in levels], np.int64)
    return Ladder(limits[:, :, 0].copy(), limits[:, :, 1].copy())


def choose_ladder(
    states: StateSpace, compiled: CompiledSpace, starts: Sequence[Forest], runner: Runner
) -> Ladder:
    """Reach up to the first tolerance at which short pilot runs move freely."""
    districts, widest = compiled.space.districts, 1.0
    # Two districts are redrawn whole by every step.
    if districts > 2 and len(compiled.free_units) <= _MAX_UNITS_PER_DISTRICT * districts:
        for widest in _WIDENINGS:
            if _mobility(compiled, ladder_of(states, [widest]), starts, runner) >= _MIN_MOBILITY:
                break
    # The weight within a tolerance grows about as its power of the districts, less one.
    rise = -math.log(_EXCHANGE_RATE) / (districts - 1)
    levels = min(_MAX_LEVELS, 1 + math.ceil(math.log(widest) / rise))
    return ladder_of(states, [round(math.exp(rise * level), 3) for level in range(levels)])


def _mobility(
    compiled: CompiledSpace, ladder: Ladder, starts: Sequence[Forest], runner: Runner
) -> float:
    """Measure the share of steps that change the districts."""
    tasks = [
        ChainTask(compiled, ladder, new_replicas(start, [at]), draws=1, sweeps=_PILOT_SWEEPS)
        for at, start in enumerate(starts)
    ]
    moves = sum(int(draws.replicas.forests.counters["moves"].sum()) for draws in runner(tasks))
    return moves / (len(tasks) * _PILOT_SWEEPS * compiled.space.districts)
