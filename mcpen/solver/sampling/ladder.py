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
_MIN_GAIN = 2
"""Failing that, tempering is worth its cost if the loosest replica moves so many times as often."""
_PILOT_SWEEPS = 200
_WIDENINGS = (1.5, 2, 3, 4, 6, 8, 12, 16)
_EXCHANGE_RATE, _MAX_LEVELS = 0.3, 24
_MAX_UNITS = 4_000
"""The most units in all the replicas of a chain."""


def ladder_of(states: StateSpace, widenings: Sequence[float]) -> Ladder:
    """Give the limits on people at these multiples of the tolerance, without repeats."""
    levels = (replace(states, tolerance=states.tolerance * Fraction(times)) for times in widenings)
    seats = range(states.problem.quota.seats + 1)
    limits = np.array([list(map(level.people_range, seats)) for level in levels], np.int64)
    limits = limits[np.sort(np.unique(limits, axis=0, return_index=True)[1])]
    return Ladder(limits[:, :, 0].copy(), limits[:, :, 1].copy())


def choose_ladder(
    states: StateSpace, compiled: CompiledSpace, starts: Sequence[Forest], runner: Runner
) -> Ladder:
    """Reach up to the first tolerance at which pilot runs move freely, if that is affordable."""
    districts, plain = compiled.space.districts, ladder_of(states, [1])
    # The weight within a tolerance grows about as its power of the districts, less one.
    rise = -math.log(_EXCHANGE_RATE) / (districts - 1)
    levels_for = {times: 1 + math.ceil(math.log(times) / rise) for times in _WIDENINGS}
    most = min(_MAX_LEVELS, _MAX_UNITS // len(compiled.labels))
    widenings = [times for times, levels in levels_for.items() if levels <= most]
    # Two districts are redrawn whole by every step.
    if districts == 2 or not widenings:
        return plain
    if (own := _mobility(compiled, plain, starts, runner)) >= _MIN_MOBILITY:
        return plain
    for widest in widenings:
        mobility = _mobility(compiled, ladder_of(states, [widest]), starts, runner)
        if mobility >= _MIN_MOBILITY:
            break
    if mobility < _MIN_MOBILITY and mobility <= _MIN_GAIN * own:
        return plain
    return ladder_of(states, [round(math.exp(rise * at), 3) for at in range(levels_for[widest])])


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
