"""A stretch of one Markov chain, as a task that any worker can run."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcpen.solver.kernels.arrays import Floats, Labels
from mcpen.solver.kernels.sampling.buffers import Forest, new_merger
from mcpen.solver.kernels.sampling.tempering import Ladder, Replicas, run_chain
from mcpen.solver.sampling.compiled_space import CompiledSpace


class Draws(NamedTuple):
    """What a chain drew in a task, and where it then stood."""

    replicas: Replicas
    labels: Labels
    seats: Labels
    ticks: Floats


def new_replicas(start: Forest, seeds: Sequence[int]) -> Replicas:
    """Begin a chain with a replica for each seed, all in one state."""
    forests = Forest._make(np.stack([np.asarray(array)] * len(seeds)) for array in start)
    forests.counters["rng"][:, 0], forests.counters["work"] = seeds, 0
    return Replicas(forests, np.arange(len(seeds), dtype=np.int64), np.zeros(1, np.int64))


@dataclass(frozen=True)
class ChainTask:
    """Some draws of a chain. Its random numbers go with it, so a task's length changes no draw."""

    compiled: CompiledSpace
    ladder: Ladder
    replicas: Replicas
    draws: int
    sweeps: int
    """For each draw."""

    def run(self) -> Draws:
        compiled, space, replicas = self.compiled, self.compiled.space, deepcopy(self.replicas)
        labels = np.empty((self.draws, len(compiled.labels)), np.int16)
        seats = np.empty((self.draws, len(compiled.seats)), np.int16)
        room = deepcopy(replicas.forests), new_merger(space, len(compiled.seats))
        bounded = compiled.scoring()
        run_chain(space, bounded, self.ladder, replicas, *room, self.sweeps, labels, seats)
        return Draws(replicas, labels, seats, compiled.ticks(labels, seats))
