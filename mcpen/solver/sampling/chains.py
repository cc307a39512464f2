"""Several Markov chains over one region's states, and the draws that they have made."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcpen.model.ensemble import PackedStates, RegionSamples, StateSpace
from mcpen.solver.kernels.arrays import Floats, Labels
from mcpen.solver.kernels.sampling.buffers import Forest, copy_forest, new_merger
from mcpen.solver.kernels.sampling.forest_recom import draw_states
from mcpen.solver.sampling.compiled_space import CompiledSpace

CHAINS = 4


class Draws(NamedTuple):
    """What one chain drew in a task, and where it then stood."""

    chain: Forest
    labels: Labels
    seats: Labels
    ticks: Floats


class Block(NamedTuple):
    """Some draws of all the chains, which take turns."""

    states: PackedStates
    ticks: Floats


@dataclass(frozen=True)
class ChainTask:
    """A stretch of one chain. Its random numbers go with it, so its length changes no draw."""

    compiled: CompiledSpace
    chain: Forest
    draws: int
    thinning: int

    def run(self) -> Draws:
        compiled, chain = self.compiled, copy_forest(self.chain)
        labels = np.empty((self.draws, len(chain.labels)), np.int16)
        seats = np.empty((self.draws, len(chain.seats)), np.int16)
        room = new_merger(compiled.space), copy_forest(chain)
        draw_states(compiled.space, compiled.scoring(), chain, *room, self.thinning, labels, seats)
        return Draws(chain, labels, seats, compiled.ticks(labels, seats))


class RegionChains:
    """The chains of one region. If there are too few starts, chains share them."""

    def __init__(
        self,
        states: StateSpace,
        compiled: CompiledSpace,
        starts: Sequence[Forest],
        random: np.random.Generator,
    ) -> None:
        self.name, self.title, self.compiled = states.problem.region, states.name, compiled
        self.thinning = compiled.space.districts
        self._shared_start = starts[0].labels if len(starts) == 1 else None
        self._chains = [copy_forest(starts[at % len(starts)]) for at in range(CHAINS)]
        for chain in self._chains:
            chain.counters["rng"], chain.counters["work"] = random.integers(2**63), 0

    @property
    def work(self) -> int:
        """About the units of all the trees that the chains have drawn."""
        return sum(int(chain.counters[0]["work"]) for chain in self._chains)

    @property
    def units_per_draw(self) -> int:
        """About the units that a chain merges for one draw, or else writes."""
        units = len(self.compiled.labels)
        return max(units, 2 * units * self.thinning // self.compiled.space.districts)

    def tasks(self, draws: int) -> list[ChainTask]:
        return [ChainTask(self.compiled, chain, draws, self.thinning) for chain in self._chains]

    def advance(self, results: Sequence[Draws], most: int) -> Block:
        """Move the chains on to the ends of their tasks, and give up to `most` of their draws."""
        self._chains = [result.chain for result in results]
        labels, seats, ticks = (
            np.stack(arrays, axis=1).reshape(-1, arrays[0].shape[1])[:most]
            for arrays in list(zip(*results, strict=True))[1:]
        )
        return Block(self.compiled.pack(labels, seats), ticks)

    def samples(self, blocks: Sequence[Block], thinning: int) -> RegionSamples:
        return RegionSamples(
            self.name,
            tuple(block.states for block in blocks),
            self.compiled.by_column([block.ticks for block in blocks]),
            chains=CHAINS,
            thinning=thinning,
            shared_start=self._shared_start is not None,
            stuck=self._keeps_part_of_shared_start(),
        )

    def _keeps_part_of_shared_start(self) -> bool:
        """Tell whether every chain still has some district of the start that they shared."""
        if (start := self._shared_start) is None:
            return False
        districts = (start == label for label in range(self.compiled.space.districts))
        return any(
            all(
                np.array_equal(units, chain.labels == chain.labels[units.argmax()])
                for chain in self._chains
            )
            for units in districts
        )
