"""Seeded random numbers (SplitMix64), the same on every machine and in every thread."""

import math
from typing import Protocol

import numpy as np

from mcpen.solver.kernels.arrays import Records
from mcpen.solver.kernels.jit import inlined


class Seeded(Protocol):
    """Any state whose single record of counters has a field `rng`."""

    @property
    def counters(self) -> Records: ...


@inlined
def uniform(state: Seeded) -> float:
    """Draw a number from 0 up to, but not including, 1."""
    counters = state.counters[0]
    counters["rng"] += np.uint64(0x9E3779B97F4A7C15)
    bits = counters["rng"]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) / 2.0**53


@inlined
def randint(state: Seeded, end: int) -> int:
    """Draw a whole number from 0 up to, but not including, `end`."""
    return int(uniform(state) * end)


@inlined
def metropolis_threshold(state: Seeded, temperature: float) -> float:
    """Draw the rise in energy up to which a move is accepted, by Metropolis's rule."""
    return -temperature * math.log(1.0 - uniform(state))
