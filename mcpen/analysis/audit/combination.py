"""Joining the states of independent regions into plans for them all."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mcpen.model.ensemble import PackedStates, RegionSamples
from mcpen.model.whole_ensemble import Ensemble, EnsemblePart

MIN_INDEPENDENT_DRAWS = 10_000
_CELLS_A_BLOCK = 1 << 22


def combine_regions(regions: Sequence[RegionSamples], seed: int, samples: int | None) -> Ensemble:
    """Make plans of one state from each region.

    A region with chains gives its draws in order, and a listed one independent draws by weight.
    If all are listed and only one has a choice, each of its states makes a plan, with its weight.
    """
    if lengths := [len(region) for region in regions if not region.exact]:
        return Ensemble([_beside_chains(region, lengths[0], seed) for region in regions])
    if sum(len(region) > 1 for region in regions) <= 1:
        main = max(regions, key=len)
        only_state = np.zeros(len(main), np.int64)
        return Ensemble([EnsemblePart(r, None if r is main else only_state) for r in regions])
    count = max(samples or 0, MIN_INDEPENDENT_DRAWS)
    return Ensemble([EnsemblePart(region, draw_states(region, count, seed)) for region in regions])


def draw_states(region: RegionSamples, count: int, seed: int) -> NDArray[np.int64]:
    """Draw from a listed region by weight. Each region has random numbers of its own."""
    assert region.weights is not None
    uniform = np.random.default_rng([seed, *region.region.encode()]).random(count)
    cumulative = region.weights.cumsum()
    return np.asarray(np.searchsorted(cumulative[:-1], uniform * cumulative[-1], "right"), np.int64)


def _beside_chains(region: RegionSamples, count: int, seed: int) -> EnsemblePart:
    """Draw from a listed region, and drop its other states, on which no figure will rest."""
    if region.weights is None:
        return EnsemblePart(region)
    kept, draws = np.unique(draw_states(region, count, seed), return_inverse=True)
    ticks = {column: values[kept] for column, values in region.ticks.items()}
    drawn = replace(region, blocks=_select(region, kept), ticks=ticks, weights=region.weights[kept])
    return EnsemblePart(drawn, draws)


def _select(region: RegionSamples, kept: NDArray[np.int64]) -> tuple[PackedStates, ...]:
    """Pack the states with these numbers, which are in rising order."""
    chosen, start = [], 0
    for block in region.blocks:
        if len(rows := kept[(start <= kept) & (kept < start + block.count)] - start):
            chosen.append([table[rows] for table in block.unpack()])
        start += block.count
    assignments, seats = map(np.concatenate, zip(*chosen, strict=True))
    step = max(1, _CELLS_A_BLOCK // assignments.shape[1])
    return tuple(
        PackedStates.of(assignments[at : at + step], seats[at : at + step])
        for at in range(0, len(kept), step)
    )
