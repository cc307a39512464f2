"""Parallel tempering over tolerances, for regions whose large units leave a chain few moves.

A replica runs at each of several tolerances, and only the tightest is drawn from. All share the
same weights, so two neighbours exchange states whenever the looser one's fits the tighter
tolerance. That keeps each replica's distribution. Most regions have a single replica.
"""

from typing import NamedTuple

from mcpen.solver.kernels.arrays import Ints, Labels
from mcpen.solver.kernels.jit import inlined, kernel
from mcpen.solver.kernels.sampling.buffers import Forest, Merger, Scoring, SpaceArrays
from mcpen.solver.kernels.sampling.forest_recom import step
from mcpen.solver.kernels.sampling.scoring import excess_people


class Replicas(NamedTuple):
    """The replicas of one chain."""

    forests: Forest
    """Each array has a row for each replica."""
    rows: Ints
    """The replica at each tolerance, from the tightest."""
    sweeps: Ints
    """The number of sweeps made, alone in its array."""


class Ladder(NamedTuple):
    """`SpaceArrays.fewest` and `most`, with a row for each tolerance."""

    fewest: Ints
    most: Ints


@inlined
def _replica(forests: Forest, row: int) -> Forest:
    counters = forests.counters[row]
    return Forest(forests.labels[row], forests.seats[row], forests.parents[row], counters)


@inlined
def _at_level(space: SpaceArrays, ladder: Ladder, level: int) -> SpaceArrays:
    return SpaceArrays(
        space.people,
        space.starts,
        space.tails,
        space.heads,
        space.pairs,
        space.areas,
        space.zones,
        ladder.fewest[level],
        ladder.most[level],
        space.districts,
        space.min_seats,
        space.max_seats,
        space.max_units,
        space.max_ways,
        space.metropolized,
    )


@inlined
def _exchange(space: SpaceArrays, ladder: Ladder, replicas: Replicas, merger: Merger) -> None:
    """Offer exchanges to the even pairs and the odd ones in turn, which carries states furthest."""
    rows = replicas.rows
    replicas.sweeps[0] += 1
    for level in range(replicas.sweeps[0] % 2, len(rows) - 1, 2):
        looser = _replica(replicas.forests, rows[level + 1])
        if excess_people(_at_level(space, ladder, level), looser, merger.people) == 0:
            rows[level], rows[level + 1] = rows[level + 1], rows[level]


@kernel
def run_chain(
    space: SpaceArrays,
    bounded: Scoring,
    ladder: Ladder,
    replicas: Replicas,
    proposals: Forest,
    merger: Merger,
    sweeps: int,
    labels: Labels,
    seats: Labels,
) -> None:
    """Fill each row of `labels` and `seats` after so many sweeps, of a step for each district."""
    for draw in range(len(labels)):
        for _ in range(sweeps):
            for level, row in enumerate(replicas.rows):
                chain, proposal = _replica(replicas.forests, row), _replica(proposals, row)
                for _ in range(space.districts):
                    step(_at_level(space, ladder, level), bounded, chain, merger, proposal)
            _exchange(space, ladder, replicas, merger)
        tightest = _replica(replicas.forests, replicas.rows[0])
        for unit in range(len(tightest.labels)):
            labels[draw, unit] = tightest.labels[unit]
        for district in range(len(tightest.seats)):
            seats[draw, district] = tightest.seats[district]
