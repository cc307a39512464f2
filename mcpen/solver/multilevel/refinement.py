"""Drawing a partition, and improving one by many V-cycles on a few districts each."""

import math
from collections.abc import Sequence

import numpy as np

from mcpen.solver.kernels.arrays import Labels
from mcpen.solver.kernels.multilevel.graph import Graph
from mcpen.solver.multilevel.annealing import Annealed, Cooling, anneal
from mcpen.solver.multilevel.cycle import Cycle, v_cycle
from mcpen.solver.multilevel.redrawing import Patch, neighbouring_districts
from mcpen.solver.multilevel.spec import Fitness, PartitionSpec
from mcpen.solver.multilevel.starts import balanced_start, connected
from mcpen.solver.region import log_uniform

# Each cycle draws from these ranges, evenly on a log scale.
_COARSEST = 2, 16
_FIRST_TEMPERATURE, _LATER_TEMPERATURE = (0.6, 2.0), (0.4, 1.1)
_ADAPTATION = 0.5, 2
_PATCH = 3, 16  # districts
_MOVES_PER_VERTEX = 15, 80

_LAST_TEMPERATURE, _LAST_TEMPERATURE_FOR_MOVED = 0.18, 0.03
_SMALL_DISTRICT, _HEATING, _MAX_HEAT = 200, 0.3, 2.7
"""Beyond so many vertices a district the finer levels start hotter, to straighten long borders."""
_REBALANCING = Cooling(0.6, 0.3, adaptation=3)
_FROM_DONOR = 0.6
"""The fraction of the patches that start from another partition, where there is one."""
_AFRESH = 0.6
"""The fraction of the others that are drawn anew, where people moved count little."""
_MENDING = 0.75
"""How many patches start at a district outside its window. It may be unable ever to fit."""
_WIDE_PATCH = 40
"""In districts. A map of many more is taken so many at a time, as cutting out a patch is dear."""
_LEVEL = Fitness(0, 0, 0)
_MIN_MOVES = 20_000
"""For a patch. With fewer, setting up a cycle would take longer than running it."""


def draw(graph: Graph, spec: PartitionSpec, moves: int, random: np.random.Generator) -> Labels:
    """Partition a connected graph in about so many moves. It may miss the windows and pairs."""
    return refine(graph, balanced_start(graph, spec, random), spec, moves, random)


def refine(
    graph: Graph, labels: Labels, spec: PartitionSpec, moves: int, random: np.random.Generator
) -> Labels:
    """Run one V-cycle on all of a partition's districts. The result may be worse."""
    last = _LAST_TEMPERATURE_FOR_MOVED if spec.stays_near_baseline(graph) else _LAST_TEMPERATURE
    adaptation = log_uniform(_ADAPTATION, random)
    size = len(labels) / spec.districts
    heat = min(_MAX_HEAT, max(1, size / _SMALL_DISTRICT) ** _HEATING)
    cycle = Cycle(
        log_uniform(_COARSEST, random),
        Cooling(log_uniform(_FIRST_TEMPERATURE, random), last, adaptation=adaptation),
        Cooling(heat * log_uniform(_LATER_TEMPERATURE, random), last, adaptation=adaptation),
    )
    return v_cycle(graph, labels, spec, cycle, moves, random)


def rebalance(
    graph: Graph, labels: Labels, spec: PartitionSpec, moves: int, random: np.random.Generator
) -> Labels:
    """Bring districts into their windows, without coarsening. The result is no worse."""
    return anneal(graph, labels, spec, _REBALANCING, moves, random).best


def improve(
    graph: Graph, labels: Labels, spec: PartitionSpec, moves: int, random: np.random.Generator
) -> Labels:
    """Improve connected districts for about so many moves. The result is no worse."""
    return walk(graph, labels, spec, moves, 0, random).best


def walk(
    graph: Graph,
    labels: Labels,
    spec: PartitionSpec,
    moves: int,
    temperature: float,
    random: np.random.Generator,
    donors: Sequence[Labels] = (),
) -> Annealed:
    """Redraw patches of connected districts, taking a costlier one by Metropolis's rule.

    A patch may start from the way in which one of the `donors` divides it.
    """
    best, lead = labels, _LEVEL  # By how much `labels` is better than `best`.
    while moves > 0 and spec.districts > 1:
        is_wide = spec.districts > 2 * _WIDE_PATCH
        size = _WIDE_PATCH if is_wide else round(log_uniform(_PATCH, random))
        first = _first_district(graph, labels, spec, random)
        patch = Patch.of(
            graph, labels, spec, neighbouring_districts(graph, labels, first, size, random)
        )
        length = round(len(patch.labels) * log_uniform(_MOVES_PER_VERTEX, random))
        length = max(_MIN_MOVES, min(moves, length))
        moves -= length
        if patch.spec.districts == 1:  # Kept districts have cut it off.
            continue
        if is_wide:
            new = improve(patch.graph, patch.labels, patch.spec, length, random)
        elif donors and random.random() < _FROM_DONOR:
            donor = donors[int(random.integers(len(donors)))][patch.inside].astype(np.int64)
            start = connected(patch.graph, donor, patch.spec.districts, random)
            new = refine(patch.graph, start, patch.spec, length, random)
        elif not spec.stays_near_baseline(graph) and random.random() < _AFRESH:
            new = draw(patch.graph, patch.spec, length, random)
        else:
            new = refine(patch.graph, patch.labels, patch.spec, length, random)
        rise = patch.spec.fitness(patch.graph, new).less(
            patch.spec.fitness(patch.graph, patch.labels)
        )
        if rise <= Fitness(0, 0, -temperature * math.log(1 - random.random())):
            labels, lead = patch.pasted(labels, new), lead.less(rise)
            if lead >= _LEVEL:
                best, lead = labels, _LEVEL
    return Annealed(labels, best)


def _first_district(
    graph: Graph, labels: Labels, spec: PartitionSpec, random: np.random.Generator
) -> int:
    """Draw a district to mend: mostly one outside its window, or else one with much to gain."""
    people = spec.people(graph, labels)
    chances = spec.excess(people, spec.apportion(people)).astype(np.float64)
    if not chances.any() or random.random() > _MENDING:
        chances = (
            spec.costs(graph, labels) if spec.stays_near_baseline(graph) else np.ones(len(people))
        )
    return int(random.choice(spec.districts, p=(chances + 1e-9) / (chances + 1e-9).sum()))
