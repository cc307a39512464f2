"""Several Markov chains over one region's states, and the draws that they have made."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcpen.model.ensemble import PackedStates, RegionSamples, StateSpace
from mcpen.solver.kernels.arrays import Floats
from mcpen.solver.kernels.sampling.buffers import Forest
from mcpen.solver.kernels.sampling.tempering import Ladder
from mcpen.solver.sampling.chain_task import ChainTask, Draws, new_replicas
from mcpen.solver.sampling.compiled_space import CompiledSpace
from mcpen.solver.sampling.zones import ZoneWatch

CHAINS = 4


class DrawnBlock(NamedTuple):
    """Some draws of all the chains, which take turns."""

    states: PackedStates
    ticks: Floats


class RegionChains:
    """The chains of one region. If there are too few starts, chains share them."""

    def __init__(
        self,
        states: StateSpace,
        compiled: CompiledSpace,
        ladder: Ladder,
        starts: Sequence[Forest],
        random: np.random.Generator,
    ) -> None:
        self.region, self.name, self.compiled = states.problem.region, states.name, compiled
        self.sweeps = 1
        """Between two draws. A sweep is a step for each district."""
        self._ladder = ladder
        self._starts, self._zones = starts, ZoneWatch(states, compiled, CHAINS)
        seeds = random.integers(2**63, size=(CHAINS, len(ladder.most))).tolist()
        self._chains = [new_replicas(starts[at % len(starts)], seeds[at]) for at in range(CHAINS)]

    @property
    def work(self) -> int:
        """About the units of all the trees that the chains have drawn."""
        return sum(int(chain.forests.counters["work"].sum()) for chain in self._chains)

    @property
    def units_per_draw(self) -> int:
        """About the units that a chain merges for one draw."""
        return 2 * len(self.compiled.labels) * self.sweeps * len(self._ladder.most)

    def tasks(self, draws: int) -> list[ChainTask]:
        return [
            ChainTask(self.compiled, self._ladder, chain, draws, self.sweeps)
            for chain in self._chains
        ]

    def advance(self, results: Sequence[Draws], most: int) -> DrawnBlock:
        """Move the chains on to the ends of their tasks, and give up to `most` of their draws."""
        self._chains = [result.replicas for result in results]
        for chain, result in enumerate(results):
            self._zones.note(chain, result.labels, result.seats)
        labels, seats, ticks = (
            np.stack(arrays, axis=1).reshape(-1, arrays[0].shape[1])[:most]
            for arrays in list(zip(*results, strict=True))[1:]
        )
        return DrawnBlock(self.compiled.pack(labels, seats), ticks)

    def samples(self, blocks: Sequence[DrawnBlock], sweeps: int) -> RegionSamples:
        return RegionSamples(
            self.region,
            tuple(block.states for block in blocks),
            self.compiled.by_column([block.ticks for block in blocks]),
            chains=CHAINS,
            thinning=sweeps * self.compiled.space.districts,
            shared_start=len(self._starts) < CHAINS,
            stuck=self._zones.is_frozen or self._keeps_part_of_only_start(),
        )

    def _keeps_part_of_only_start(self) -> bool:
        """Tell whether every chain still has some district of a start that they all shared."""
        if len(self._starts) > 1:
            return False
        start = self._starts[0].labels
        ends = [chain.forests.labels[chain.rows[0]] for chain in self._chains]
        return any(
            all(np.array_equal(units, end == end[units.argmax()]) for end in ends)
            for units in (start == label for label in range(self.compiled.space.districts))
        )
